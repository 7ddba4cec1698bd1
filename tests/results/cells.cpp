#include <algorithm>

#include "results/leaky_channel.hpp"

using namespace support;

namespace {

double budget(const Handle &handle, int region, int cell_tag, int term) {
  double rate = 0;
  handle.ok(sdhdg_get_budget(handle, region, cell_tag, term, &rate));
  return rate;
}

constexpr double source = 0.8, well_rate = -0.7, flux_jump = 0.25, storage = 2, step = 0.1;

/// Solves a step in which every term of the budget is at work.
void add_every_term(LeakyChannel &flow) {
  Handle &handle = flow.handle;
  const Point well = flow.dim == 2 ? Point{0.4, 0.2} : Point{0.4, 0.6, 0.2};
  handle.ok(sdhdg_set_well(handle, 7, 1, well.data()));
  handle.ok(sdhdg_set_well_rate(handle, 7, well_rate));
  handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL,
                          [](const Point &x) { return 2 * source * x[0]; });
  handle.set_scalar_field(SDHDG_FLUX_JUMP, SDHDG_ALL,
                          [](const Point &x) { return 2 * flux_jump * x[0]; });
  handle.set(SDHDG_STORAGE, SDHDG_ALL, storage);
  handle.ok(sdhdg_begin_step(handle, step));
  handle.solve();
}

}  // namespace

TEST_CASE("cell means are exact") {
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    const LeakyChannel flow(cells);
    const CellTable table = flow.handle.cells();
    const sdhdg_index count = flow.handle.cell_count();
    std::vector<double> velocity(count * flow.dim), pressure(count);
    flow.handle.ok(sdhdg_get_cell_means(flow.handle, count, velocity.data(), nullptr));
    flow.handle.ok(sdhdg_get_cell_means(flow.handle, count, nullptr, pressure.data()));
    double discharge = 0;
    for (sdhdg_index cell = 0; cell < count; ++cell) {
      CHECK(pressure[cell] == exactly(flow.pressure(table.centroids[cell])));
      CHECK(velocity[(cell + 1) * flow.dim - 1] == exactly(-LeakyChannel::seepage));
      if (table.tags[cell] == tag::stokes)
        discharge += table.volumes[cell] * velocity[cell * flow.dim];
    }
    CHECK(discharge == exactly(LeakyChannel::discharge()));
  }
}

TEST_CASE("the budget of each region has its exact flows") {
  using Flow = LeakyChannel;
  for (const Cells cells : {Cells::mixed_2d, Cells::mixed_3d}) {
    const Flow flow(cells);
    const Handle &handle = flow.handle;
    const double underflow = Flow::mobility * Flow::gradient / 2;
    const auto term = [&](int region, int which) {
      return budget(handle, region, SDHDG_ALL, which);
    };
    CHECK(term(SDHDG_STOKES, SDHDG_BUDGET_BOUNDARY_IN) ==
          exactly(Flow::discharge() + Flow::seepage));
    CHECK(term(SDHDG_STOKES, SDHDG_BUDGET_BOUNDARY_OUT) == exactly(Flow::discharge()));
    CHECK(term(SDHDG_STOKES, SDHDG_BUDGET_EXCHANGE_IN) == 0);
    CHECK(term(SDHDG_STOKES, SDHDG_BUDGET_EXCHANGE_OUT) == exactly(Flow::seepage));
    CHECK(term(SDHDG_DARCY, SDHDG_BUDGET_BOUNDARY_OUT) == exactly(underflow + Flow::seepage));
    CHECK(term(SDHDG_ALL, SDHDG_BUDGET_EXCHANGE_OUT) == 0);
    CHECK(budget(handle, SDHDG_ALL, tag::darcy, SDHDG_BUDGET_EXCHANGE_IN) ==
          exactly(Flow::seepage));
    CHECK(budget(handle, SDHDG_STOKES, tag::darcy, SDHDG_BUDGET_BOUNDARY_IN) == 0);
  }
}

TEST_CASE("sources, wells, storage and a flux jump all enter the budget") {
  LeakyChannel flow(Cells::mixed_2d);
  const Handle &handle = flow.handle;
  const CellTable table = handle.cells();
  const auto stored = [&] {
    std::vector<double> pressure(handle.cell_count());
    handle.ok(sdhdg_get_cell_means(handle, handle.cell_count(), nullptr, pressure.data()));
    double water = 0;
    for (std::size_t i = 0; i < pressure.size(); ++i) {
      if (table.tags[i] == tag::darcy) water += storage * table.volumes[i] * pressure[i];
    }
    return water;
  };
  const double before = stored();
  add_every_term(flow);

  const auto term = [&](int region, int which) { return budget(handle, region, SDHDG_ALL, which); };
  CHECK(term(SDHDG_DARCY, SDHDG_BUDGET_SOURCES) == exactly(source / 2));
  CHECK(term(SDHDG_STOKES, SDHDG_BUDGET_SOURCES) == exactly(-flux_jump));
  CHECK(term(SDHDG_ALL, SDHDG_BUDGET_WELLS) == exactly(well_rate));
  CHECK(term(SDHDG_ALL, SDHDG_BUDGET_STORAGE) == exactly((stored() - before) / step));
  for (const int region : std::array<int, 3>{SDHDG_STOKES, SDHDG_DARCY, SDHDG_ALL}) {
    CHECK(std::abs(term(region, SDHDG_BUDGET_IMBALANCE)) < 1e-11);
  }

  double rate = 0;
  handle.ok(sdhdg_set_well_rate(handle, 7, 100));
  handle.ok(sdhdg_get_well_rate(handle, 7, &rate));
  CHECK(rate == well_rate);
  handle.expect(sdhdg_get_well_rate(handle, 8, &rate), SDHDG_ERROR_ARGUMENT, "no well 8");
  handle.expect(sdhdg_get_budget(handle, SDHDG_ALL, SDHDG_ALL, 9, &rate), SDHDG_ERROR_ARGUMENT,
                "term is 9");
  handle.expect(sdhdg_get_budget(handle, SDHDG_ALL, 99, 1, &rate), SDHDG_ERROR_ARGUMENT, "99");
}

TEST_CASE("every cell's face fluxes add up to its injection less its storage") {
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    LeakyChannel flow(cells);
    const Handle &handle = flow.handle;
    add_every_term(flow);
    std::vector<double> excess(handle.cell_count()), stored(handle.cell_count());
    handle.ok(sdhdg_get_cell_sources(handle, handle.cell_count(), excess.data(), stored.data()));
    const FaceTable faces = handle.faces();
    const std::vector<double> flux = handle.face_flux();
    for (std::size_t face = 0; face < flux.size(); ++face) {
      const auto [first, second] = faces.cells[face];
      excess[first] -= flux[face];
      if (second != SDHDG_NONE) excess[second] += flux[face];
    }
    const double tolerance = 1e-11 * std::ranges::max(flux);
    for (std::size_t i = 0; i < excess.size(); ++i)
      CHECK(std::abs(excess[i] - stored[i]) < tolerance);

    // Both norms allow for what is prescribed.
    double defect = 1, jump = 1;
    handle.ok(sdhdg_get_divergence_defect(handle, SDHDG_ALL, &defect));
    handle.ok(sdhdg_get_normal_jump(handle, SDHDG_ALL, &jump));
    CHECK(defect < 1e-10);
    CHECK(jump < 1e-11);
  }
}
