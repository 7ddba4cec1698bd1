// Flow across a corner-point grid along i, against a two-point scheme on the same cells.
//
//   benchmark_reservoir [mesh=REEK.EGRID] [option=value ...]
//
// With no file it takes a generated reservoir. The order is 1 unless given.
#include "measure.hpp"
#include "support/grids.hpp"

using namespace support;

namespace {

void flow_across(benchmark::State &state, const measure::Subject &subject, const Point &mobility) {
  const CornerPoints grid =
      subject.mesh.empty() ? faulted_reservoir(24, 10, 1) : CornerPoints(subject.mesh);
  measure::reset_peak_memory();
  Handle handle;
  handle.set_option("order", "1");
  for (const auto &[key, value] : subject.options) handle.set_option(key, value);
  for (auto _ : state) {
    state.counters["meshing"] = measure::seconds_of([&] { handle.ok(grid.set_on(handle)); });
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
    handle.set_vector(SDHDG_MOBILITY, SDHDG_ALL, mobility);
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 1e5);
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0);
    handle.solve();
  }
  state.counters["peak_MiB"] = measure::peak_mib();
  state.counters["cells"] = static_cast<double>(handle.cell_count());
  state.counters["faces"] = static_cast<double>(handle.face_count());
  state.counters["unknowns"] = handle.statistic("unknowns");
  state.counters["cell_balance"] = worst_cell_balance(handle);
  state.counters["flux"] = handle.total_flux(SDHDG_SIDE_X_MAX);
  state.counters["two_point_flux"] = 1e5 * two_point_flux(handle, mobility);
}

}  // namespace

int main(int argc, char **argv) {
  benchmark::Initialize(&argc, argv);
  const auto subject = measure::Subject::from_arguments(argc, argv);
  // 100 millidarcy with water, and the same or a tenth of it vertically.
  for (const auto &[name, vertical] : {std::pair("isotropic", 1e-10), {"layered", 1e-11}}) {
    benchmark::RegisterBenchmark(name, flow_across, subject, Point{1e-10, 1e-10, vertical})
        ->Iterations(1)
        ->Unit(benchmark::kSecond);
  }
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
