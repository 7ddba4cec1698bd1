// Ground with no permeability, in a cell or in one direction.
#include <algorithm>

#include "sites/ground.hpp"
#include "support/grids.hpp"

using namespace support;

namespace {

int layer_tag(double /*x*/, double height) { return 10 + static_cast<int>(-height / 3); }

/// Each layer has a head of its own at the left end.
void set_heads(Handle &handle, const Ground &ground) {
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, ground.upward(0, -water_weight));
  for (const int side : {SDHDG_SIDE_X_MIN, SDHDG_SIDE_X_MAX}) {
    handle.set_scalar_field(SDHDG_BC_PRESSURE, side, [=](const Point &p) {
      const double height = p[ground.dim - 1];
      return 1e6 * (layer_tag(0, height) - 9) - water_weight * height +
             (side == SDHDG_SIDE_X_MIN ? 6e4 : 0);
    });
  }
}

constexpr double layer_flux = 3 * 100 * Ground::sand_mobility;

}  // namespace

TEST_CASE("aquifers at different heads pass their exact flux beside an impermeable layer") {
  Ground::for_each([](const Ground &ground) {
    Handle handle;
    Warnings warnings(handle);
    ground.set_on(handle, layer_tag);
    handle.ok(sdhdg_tag_between(handle, 10, 11, 30));
    set_heads(handle, ground);
    handle.set(SDHDG_PERMEABILITY, 11, 0);
    handle.set(SDHDG_PERMEABILITY, 12, 0);
    handle.solve();
    const std::vector<double> out = handle.facet_flux(SDHDG_SIDE_X_MAX);
    CHECK(std::ranges::count(out, 0) == 2);
    CHECK(std::ranges::count_if(
              out, [](double flux) { return relative_error(flux, layer_flux) < 1e-11; }) == 2);
    CHECK(handle.total_flux(30) == 0);
    // The seal is reported at rest, at the mean head of the two aquifers.
    CHECK(relative_error(handle.pressure(ground.at(40, -5)), 2.53e6 + 5 * water_weight) < 1e-12);
    CHECK(warnings.text == "");
  });
}

TEST_CASE("layers with no vertical permeability each pass their exact flux") {
  Ground::for_each([](const Ground &ground) {
    Handle handle;
    Warnings warnings(handle);
    ground.set_on(handle, layer_tag);
    set_heads(handle, ground);
    handle.set_vector(SDHDG_PERMEABILITY, SDHDG_ALL, ground.upward(Ground::sand, 0));
    handle.set(SDHDG_BC_PRESSURE, lid_tag(ground.dim), 0);
    handle.solve();
    for (const double flux : handle.facet_flux(SDHDG_SIDE_X_MAX))
      CHECK(relative_error(flux, layer_flux) < 1e-10);
    CHECK(handle.total_flux(lid_tag(ground.dim)) == 0);
    CHECK(warnings.text == "");
  });
}

TEST_CASE("dipping beds are sealed by a tensor, on simplices too") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra, Cells::hexahedra}) {
    const int dim = dim_of(cells);
    const Affine turn = dim == 2 ? rotation(0.4) : rotation(0.4, {1, 2, 0.5});
    const Affine stretch = scaling(dim == 2 ? Point{100, 20, 1} : Point{100, 1, 20});
    Handle handle(mapped(box(cells, 4), [&](const Point &p) { return turn(stretch(p)); }));
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
    const Point normal = turn.turn(dim == 2 ? Point{0, 1} : Point{0, 0, 1});
    std::vector<double> tensor(dim * dim);
    for (int i = 0; i < dim * dim; ++i)
      tensor[i] = 1e-9 * ((i / dim == i % dim ? 1 : 0) - normal[i / dim] * normal[i % dim]);
    handle.set_constant(SDHDG_MOBILITY, SDHDG_ALL, tensor);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_left, 1.1e6);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_right, 1e6);
    handle.set(SDHDG_BC_PRESSURE, tag::stokes_left, 2e5);
    handle.set(SDHDG_BC_PRESSURE, tag::stokes_right, 0);
    handle.solve();
    CHECK(relative_error(handle.total_flux(tag::darcy_right), 1e-5) < 1e-10);
    CHECK(relative_error(handle.total_flux(tag::stokes_right), 2e-5) < 1e-10);
    CHECK(handle.total_flux(tag::interface) == 0);
  }
}

TEST_CASE("the offset layers of a layered grid are sealed by a zero vertical permeability") {
  for (const char *flux : {"polynomial", "constant"}) {
    Plan plan = voronoi_plan(4);
    for (Point &p : plan.vertices) p = {5e5 + 800 * p[0], 5e6 + 800 * p[1]};
    Layers grid(plan, 2, [](const Point &p, int level) {
      return 20 * std::sin(p[0] / 200 + p[1] / 300) - 5 * level;
    });
    std::ranges::fill(grid.tags.begin() + 16, grid.tags.end(), 7);
    Handle handle;
    handle.set_option("darcy_face_flux", flux);
    handle.ok(grid.set_on(handle));
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
    handle.ok(sdhdg_tag_between(handle, tag::darcy, 7, 30));
    handle.set_vector(SDHDG_MOBILITY, SDHDG_ALL, {1e-9, 1e-9, 0});
    handle.set_field(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 1,
                     [](const Point &, sdhdg_index, double, double *p) { *p = 8e4; });
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0);
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Z_MAX, 1e6);
    handle.solve();
    CHECK(handle.total_flux(30) == 0);
    CHECK(relative_error(handle.total_flux(SDHDG_SIDE_X_MAX), 1e-7 * 8000) < 1e-10);
  }
}

TEST_CASE("what impermeable ground encloses is a piece of its own") {
  Ground::for_each([](const Ground &ground) {
    Handle handle;
    ground.set_on(handle, [](double x, double) { return 10 + static_cast<int>(x / 200); });
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 1e5);
    handle.set(SDHDG_SOURCE, 12, 1e-9);
    handle.solve();
    const double before = handle.total_flux(SDHDG_SIDE_X_MIN);
    handle.set(SDHDG_PERMEABILITY, 11, 0);
    handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "the data do not balance");
    CHECK(handle.total_flux(SDHDG_SIDE_X_MIN) == before);

    handle.set(SDHDG_SOURCE, 11, 3e-9);
    handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED,
                  "has no permeability and stores none");
    handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-9);
    handle.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, 1e5);
    handle.ok(sdhdg_begin_step(handle, 1e4));
    handle.solve();
    for (const auto &[x, pressure] : {std::pair(190, 1e5), {210, 1.3e5}, {410, 1.1e5}})
      CHECK(relative_error(handle.pressure(ground.at(x, -5)), pressure) < 1e-12);
  });
}

TEST_CASE("water forced into ground that cannot take it is refused") {
  const Ground ground{2, 2, "polynomial"};
  Handle handle;
  ground.set_on(handle, layer_tag);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 0);
  handle.set_vector(SDHDG_PERMEABILITY, 10, {Ground::sand, 0});
  handle.set(SDHDG_BC_FLUX, lid_tag(2), -1e-8);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED,
                "the permeability across that face is zero");
  handle.set(SDHDG_BC_DARCY_FLOW_RATE, lid_tag(2), -1e-8);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "across all its facets is zero");
  handle.set(SDHDG_BC_FLUX, lid_tag(2), 0);
  handle.set_scalar_field(SDHDG_PERMEABILITY, 10,
                          [](const Point &p) { return p[0] < 150 ? 0 : Ground::sand; });
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "zero in only a part of cell");

  // A screen that spans a seal takes its water from the rest.
  handle.set(SDHDG_PERMEABILITY, 10, 0);
  handle.set(SDHDG_BC_DARCY_FLOW_RATE, SDHDG_SIDE_X_MAX, 9e-6);
  handle.solve();
  CHECK(relative_error(handle.velocity({300, -7})[0], 1e-6) < 1e-12);
  handle.ok(sdhdg_set_well(handle, 1, 1, ground.at(250, -1).data()));
  handle.ok(sdhdg_set_well_rate(handle, 1, 1e-6));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "a well moves water in cell");
}

TEST_CASE("bedrock under a stream is a wall, and a pond seeps through the gap in its liner") {
  Ground::for_each([](const Ground &ground) {
    if (ground.order == 1) return;
    for (const char *scheme : {"paper", "robust"}) {
      INFO(std::string(scheme));
      Handle stream;
      stream.set_option("scheme", scheme);
      ground.set_on(stream, layer_tag, 0.01);
      stream.set(SDHDG_PERMEABILITY, SDHDG_ALL, 0);
      stream.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
      stream.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MIN, 6);
      stream.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, 0);
      stream.solve();
      CHECK(relative_error(stream.total_flux(SDHDG_SIDE_X_MAX),
                           0.01 * 1e-6 / (3 * water_viscosity)) < 1e-9);
    }

    Handle pond;
    ground.set_on(
        pond, [](double x, double) { return x < 200 ? 10 : 11; }, 2);
    pond.ok(sdhdg_tag_between(pond, tag::stokes, 11, 30));
    pond.set(SDHDG_PERMEABILITY, 11, 0);
    pond.set(SDHDG_BC_OUTLET_PRESSURE, lid_tag(ground.dim), 1.2e4);
    pond.set(SDHDG_BC_PRESSURE, floor_tag(ground.dim), 0);
    pond.solve();
    CHECK(relative_error(pond.total_flux(floor_tag(ground.dim)),
                         200 * 1e3 * Ground::sand_mobility) < 1e-6);
    CHECK(pond.total_flux(30) == 0);
    pond.set(SDHDG_PERMEABILITY, 10, 0);
    pond.set_vector(SDHDG_BC_VELOCITY, lid_tag(ground.dim), ground.upward(0, -1e-8));
    pond.expect(sdhdg_solve(pond), SDHDG_ERROR_ILL_POSED, "the data do not balance");
  });
}
