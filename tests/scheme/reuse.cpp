// A solve redoes only what has changed, and gives what a new solver would.
#include <doctest/doctest.h>

#include <cmath>

#include "support/cases.hpp"

using namespace support;

namespace {

using Change = std::function<void(Handle &)>;
using Counts = std::array<double, 3>;

Counts counts_of(const Handle &handle) {
  return {handle.statistic("analyses"), handle.statistic("factorizations"),
          handle.statistic("stokes_factorizations")};
}

}  // namespace

TEST_CASE("each change costs what it must, and no more") {
  struct Step {
    Change change;
    Counts cost;
  };
  const std::vector<Step> steps = {
      {set_stirred, {1, 1, 1}},
      {[](Handle &) {}, {0, 0, 0}},
      {set_stirred, {0, 0, 0}},
      {[](Handle &h) { h.set(SDHDG_SOURCE, tag::darcy, -2); }, {0, 0, 0}},
      {[](Handle &h) {
         h.set_vector(SDHDG_BC_VELOCITY, tag::stokes_left, {1, 0, 0});
       },
       {0, 0, 0}},
      {[](Handle &h) { h.set(SDHDG_NORMAL_STRESS_JUMP, SDHDG_ALL, 3); }, {0, 0, 0}},
      {[](Handle &h) {
         h.set_scalar_field(SDHDG_VISCOSITY, SDHDG_ALL, [](const Point &) { return 0.1; });
       },
       {0, 0, 0}},
      {[](Handle &h) { h.set(SDHDG_MOBILITY, tag::darcy, 0.5); }, {0, 1, 0}},
      {[](Handle &h) { h.set(SDHDG_SLIP_COEFFICIENT, tag::interface, 2); }, {0, 1, 0}},
      {[](Handle &h) { h.set(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, 2); }, {0, 1, 0}},
      {[](Handle &h) { h.set(SDHDG_VISCOSITY, tag::darcy, 7); }, {0, 0, 0}},
      {[](Handle &h) { h.set(SDHDG_PERMEABILITY, tag::darcy, 0.5); }, {0, 1, 0}},
      {[](Handle &h) { h.set(SDHDG_VISCOSITY, tag::stokes, 3); }, {0, 1, 1}},
      {[](Handle &h) { h.set_option("penalty", "100"); }, {0, 1, 1}},
      {[](Handle &h) {
         h.set_constant(SDHDG_BC_LEAKY, tag::darcy_right, {1, 2});
       },
       {1, 1, 1}},
      {[](Handle &h) {
         h.set_constant(SDHDG_BC_LEAKY, tag::darcy_right, {5, 2});
       },
       {0, 0, 0}},
      {[](Handle &h) {
         h.set_constant(SDHDG_BC_LEAKY, tag::darcy_right, {5, 0});
       },
       {0, 1, 0}},
      {[](Handle &h) { h.ok(sdhdg_unset(h, SDHDG_BC_LEAKY, tag::darcy_right)); }, {1, 1, 1}},
      {[](Handle &h) { h.set_option("order", "3"); }, {1, 1, 1}}};

  Handle kept("square_170.msh");
  kept.set_option("keep_stokes_factors", "on");
  for (std::size_t n = 0; n < steps.size(); ++n) {
    CAPTURE(n);
    const Counts before = counts_of(kept);
    steps[n].change(kept);
    kept.solve();
    for (int i = 0; i < 3; ++i) CHECK(counts_of(kept)[i] - before[i] == steps[n].cost[i]);

    Handle fresh("square_170.msh");
    fresh.set_option("keep_stokes_factors", "on");
    for (std::size_t i = 0; i <= n; ++i) steps[i].change(fresh);
    fresh.solve();
    CHECK(kept.face_flux() == fresh.face_flux());
  }
}

TEST_CASE("loads are read at every solve, and a coefficient when it is set") {
  Handle handle("square_170.msh");
  set_stirred(handle);
  double source = 1;
  double mobility = 1;
  const auto set_mobility = [&] {
    handle.set_scalar_field(SDHDG_MOBILITY, tag::darcy, [&](const Point &) { return mobility; });
  };
  handle.set_scalar_field(SDHDG_SOURCE, tag::darcy, [&](const Point &) { return source; });
  set_mobility();
  handle.solve();
  const double first = handle.total_flux(tag::interface);

  mobility = 5;
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 0.1);
  handle.solve();
  CHECK(handle.total_flux(tag::interface) == first);
  set_mobility();
  handle.solve();
  CHECK(handle.total_flux(tag::interface) != first);

  source = 4;
  handle.solve();
  CHECK(handle.total_flux(SDHDG_ALL) == doctest::Approx(2).epsilon(1e-12));
  CHECK(handle.statistic("factorizations") == 2);
}

TEST_CASE("constants, arrays and callbacks agree, and the later setting wins") {
  const TestMesh mesh = renumbered(box(Cells::triangles, 4), 5);
  const auto by_cell = [](sdhdg_index cell) { return 1 + static_cast<double>(cell % 7); };
  const auto by_facet = [](sdhdg_index facet) { return static_cast<double>(facet % 5); };
  std::vector<double> every_cell;
  std::vector<double> darcy_cells;
  std::vector<double> bottom;
  for (sdhdg_index i = 0; i < std::ssize(mesh.cells); ++i) {
    every_cell.push_back(mesh.cell_tags[i] == tag::darcy ? by_cell(i) : -1);
    if (mesh.cell_tags[i] == tag::darcy) darcy_cells.push_back(by_cell(i));
  }
  for (sdhdg_index i = 0; i < std::ssize(mesh.facets); ++i) {
    if (mesh.facet_tags[i] == tag::darcy_bottom) bottom.push_back(by_facet(i));
  }
  const auto solve_with = [&](int base, const Change &change) {
    Handle handle;
    handle.set_option("index_base", std::to_string(base));
    handle.set_mesh(mesh, base);
    handle.set_regions();
    set_stirred(handle);
    handle.set_array(SDHDG_BC_PRESSURE, tag::darcy_bottom, bottom);
    change(handle);
    handle.solve();
    return handle.face_flux();
  };
  const auto expected =
      solve_with(0, [&](Handle &h) { h.set_array(SDHDG_MOBILITY, tag::darcy, darcy_cells); });
  CHECK(solve_with(0, [&](Handle &h) { h.set_array(SDHDG_MOBILITY, SDHDG_ALL, every_cell); }) ==
        expected);
  CHECK(solve_with(0, [&](Handle &h) {
          h.set(SDHDG_PERMEABILITY, tag::darcy, 9);
          h.set_array(SDHDG_MOBILITY, SDHDG_ALL, darcy_cells);
        }) == expected);
  for (const int base : {0, 1}) {
    CHECK(solve_with(base, [&](Handle &h) {
            h.set_field(SDHDG_MOBILITY, SDHDG_ALL, 1,
                        [&](const Point &, sdhdg_index cell, double, double *v) {
                          *v = by_cell(cell - base);
                        });
            h.set_field(SDHDG_BC_PRESSURE, tag::darcy_bottom, 1,
                        [&](const Point &, sdhdg_index facet, double, double *v) {
                          *v = by_facet(facet - base);
                        });
          }) == expected);
  }
}

TEST_CASE("the memory estimate comes before the factors, and a limit refuses at once") {
  Handle handle("cube_468.msh", 2);
  set_stirred(handle);
  const double bytes = handle.estimate_memory();
  handle.set_option("memory_limit", std::to_string(bytes / 2));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_MEMORY,
                std::to_string(std::llround(bytes)) + " bytes");
  CHECK(counts_of(handle) == Counts{1, 0, 0});
  handle.set_option("memory_limit", std::to_string(bytes + 1));
  handle.solve();
  CHECK(counts_of(handle) == Counts{1, 1, 1});
  CHECK(bytes > 8 * handle.statistic("factor_entries"));
}
