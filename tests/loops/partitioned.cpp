// Interface data: prescribed jumps, and two solvers that each own one region.
#include <doctest/doctest.h>

#include <cmath>

#include "support/sites.hpp"

using namespace support;

namespace {

/// A stream that loses water through its bed.
struct Stream {
  double viscosity, permeability, suction;

  void set_on(Handle &handle) const {
    const auto has = [&](int tag) { return !present_tags(handle, {tag}).empty(); };
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
    if (has(tag::darcy_bottom)) {
      handle.set_scalar_field(SDHDG_BC_PRESSURE, tag::darcy_bottom,
                              [this](const Point &p) { return -suction * (1 + p[0]); });
    }
    if (!has(tag::stokes_top)) return;
    handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_left, 10 * viscosity);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
  }
};

struct Outcome {
  int iterations = 0;
  double error = 0;  // in the interface's fluxes, against the monolithic solve
};

/// The unknown is the stream's pressure on each face. The aquifer turns it into a flux, and the
/// stream sees that flux behind a resistance of about a tenth of a cell.
Outcome couple(const Stream &stream, int across, int method) {
  const TestMesh mesh = box(Cells::triangles, across);
  Handle whole(mesh), free(only(mesh, tag::stokes)), bed(only(mesh, tag::darcy));
  for (Handle *handle : {&whole, &free, &bed}) stream.set_on(*handle);
  whole.solve();
  const double width = 1.0 / across;
  const double resistance = 0.1 * width * stream.viscosity / stream.permeability;
  free.set_constant(SDHDG_BC_POROUS, tag::interface,
                    {0, resistance, stream.viscosity / std::sqrt(stream.permeability)});
  bed.set(SDHDG_BC_PRESSURE, tag::interface, 0);

  sdhdg_accelerator *accelerator = nullptr;
  REQUIRE(sdhdg_accelerator_create(&accelerator, method, across, 1, 50) == SDHDG_OK);
  std::vector<double> pressure(across), behind(across), image(across), upward(across),
      downward(across);
  Outcome outcome;
  for (double residual = 1; residual > 1e-8 && outcome.iterations < 20000; ++outcome.iterations) {
    bed.ok(sdhdg_exchange(bed, tag::interface, across, pressure.data(), upward.data()));
    for (int i = 0; i < across; ++i) behind[i] = pressure[i] + resistance * upward[i] / width;
    free.ok(sdhdg_exchange(free, tag::interface, across, behind.data(), downward.data()));
    for (int i = 0; i < across; ++i) image[i] = behind[i] + resistance * downward[i] / width;
    REQUIRE(sdhdg_accelerator_update(accelerator, across, pressure.data(), image.data(),
                                     &residual) == SDHDG_OK);
    for (Handle *handle : {&free, &bed})
      handle->ok(sdhdg_get_response(*handle, tag::interface, across, nullptr));
  }
  sdhdg_accelerator_destroy(&accelerator);
  CHECK(free.statistic("factorizations") + bed.statistic("factorizations") == 2);

  const std::vector<double> expected = whole.facet_flux(tag::interface);
  double size = 0;
  for (int i = 0; i < across; ++i) {
    outcome.error += std::abs(downward[i] - expected[i]);
    size += std::abs(expected[i]);
  }
  outcome.error /= size;
  return outcome;
}

}  // namespace

TEST_CASE("two coupled solvers converge to the monolithic answer in a few iterations") {
  std::vector<Stream> streams = {{1, 1, 1}};
  for (const double permeability : {1e-8, 1e-10, 1e-12, 1e-14, 1e-16})
    streams.push_back({water_viscosity, permeability, 0.01});
  for (const Stream &stream : streams) {
    const Outcome coarse = couple(stream, 8, SDHDG_ANDERSON);
    const Outcome fine = couple(stream, 32, SDHDG_ANDERSON);
    MESSAGE("K ", stream.permeability, ": plain ", couple(stream, 32, SDHDG_RELAXATION).iterations,
            ", Aitken ", couple(stream, 32, SDHDG_AITKEN).iterations, ", Anderson ",
            fine.iterations, " iterations; error ", coarse.error, " then ", fine.error);
    CHECK(fine.error < coarse.error / 3);
    if (stream.permeability < 1) CHECK(std::max(coarse.iterations, fine.iterations) <= 10);
  }
}

TEST_CASE("with all three jumps and a resistance, the rates are full") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    // The paper's solution, with the Darcy fields doubled and less friction than it needs.
    const int up = dim_of(cells) - 1;
    const Exact matched = manufactured(up + 1);
    constexpr double resistance = 0.7;
    const auto times = [](double factor, const Point &v) {
      return Point{factor * v[0], factor * v[1], factor * v[2]};
    };
    Exact exact = matched;
    exact.friction = 1;
    exact.darcy_velocity = [&](const Point &p) { return times(2, matched.darcy_velocity(p)); };
    exact.darcy_pressure = [&](const Point &p) { return 2 * matched.darcy_pressure(p); };
    exact.source = [&](const Point &p) { return 2 * matched.source(p); };
    const auto errors = [&](int across) {
      Handle handle(box(cells, across));
      exact.set_on(handle);
      handle.set(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, resistance);
      handle.solve();
      handle.set_scalar_field(SDHDG_FLUX_JUMP, tag::interface,
                              [&](const Point &p) { return matched.stokes_velocity(p)[up]; });
      handle.set_scalar_field(SDHDG_NORMAL_STRESS_JUMP, tag::interface, [&](const Point &p) {
        return resistance * matched.stokes_velocity(p)[up] - matched.darcy_pressure(p);
      });
      handle.set_vector_field(SDHDG_TANGENTIAL_STRESS_JUMP, SDHDG_ALL, [&](const Point &p) {
        return times(matched.friction - 1, matched.stokes_velocity(p));
      });
      handle.solve();
      CHECK(handle.statistic("factorizations") == 1);
      return exact.errors(handle);
    };
    const int across = up == 1 ? 16 : 4;
    check_rates(errors(across), errors(2 * across), 2);
  }
}
