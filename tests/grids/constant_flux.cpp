// The option darcy_face_flux=constant.
#include "grids/common.hpp"

using namespace support;

namespace {

void use_constant_flux(Handle &handle) { handle.set_option("darcy_face_flux", "constant"); }

/// Of up to four decades, by cell.
void set_patchy_ground(Handle &handle) {
  Random random(5);
  std::vector<double> mobility(handle.cell_count());
  for (double &value : mobility) value = sand_mobility * std::pow(10, random.between(-3, 1));
  handle.set_array(SDHDG_MOBILITY, SDHDG_ALL, mobility);
}

}  // namespace

TEST_CASE("a rectilinear aquifer has one unknown for each face between two cells") {
  for (const int order : {1, 2}) {
    Handle handle(layers({planes(0, 700, 7), planes(0, 500, 5), planes(-30, 0, 3)}));
    set_sand(handle, order);
    use_constant_flux(handle);
    CHECK(std::abs(flux_across(handle, SDHDG_SIDE_X_MIN, 700) / (sand_mobility * 15000) - 1) <
          1e-12);
    CHECK(handle.statistic("unknowns") == 6 * 5 * 3 + 7 * 4 * 3 + 7 * 5 * 2);
  }
}

TEST_CASE("the normal velocity is one number on both sides of a planar face") {
  Handle handle;
  handle.ok(prisms_over(voronoi_plan(3), 2).set_on(handle));
  set_sand(handle, 2);
  use_constant_flux(handle);
  set_patchy_ground(handle);
  const double total = flux_across(handle, SDHDG_SIDE_X_MIN, 1);
  const FaceTable faces = handle.faces();
  const std::vector<double> flux = handle.face_flux();
  const std::vector<Point> vertices = handle.vertices();
  double worst = 0;
  for (std::size_t face = 0; face < flux.size(); ++face) {
    if (std::ranges::count(faces.cells[face], SDHDG_NONE) > 0) continue;
    for (const sdhdg_index corner : faces.vertices[face]) {
      Point point{};
      for (int i = 0; i < 3; ++i)
        point[i] = 0.3 * faces.centroids[face][i] + 0.7 * vertices[corner][i];
      worst = std::max(
          worst, std::abs(dot(handle.velocity(point), faces.normals[face]) * faces.areas[face] -
                          flux[face]));
    }
  }
  CHECK(worst < 1e-11 * total);
  double jump = 1;
  handle.ok(sdhdg_get_normal_jump(handle, SDHDG_ALL, &jump));
  CHECK(jump < 1e-11 * total);
}

TEST_CASE("constant fluxes balance a patchy faulted reservoir, and pass a little less water") {
  Handle handle;
  handle.ok(faulted_reservoir(6, 6, 2).set_on(handle));
  set_sand(handle);
  set_patchy_ground(handle);
  const double full = flux_across(handle, SDHDG_SIDE_X_MIN, 1e5);
  const double unknowns = handle.statistic("unknowns");
  use_constant_flux(handle);
  const double cheap = flux_across(handle, SDHDG_SIDE_X_MIN, 1e5);
  CHECK(worst_cell_balance(handle) < 1e-12);
  CHECK(handle.statistic("unknowns") < unknowns / 5);
  // Fewer fluxes to choose from can only raise the least dissipation.
  CHECK(cheap < full);
  CHECK(cheap > 0.7 * full);
}

TEST_CASE("constant fluxes take every Darcy boundary, storage, and cells that stand alone") {
  for (const bool is_3d : {false, true}) {
    const Planes x = planes(0, 300, 3);
    const Planes z = planes(-10, 0, 2);
    const TestMesh mesh = is_3d ? layers({x, {0, 1}, z}) : layers({x, z});
    Handle handle(mesh, 2);
    use_constant_flux(handle);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, sand_mobility);
    const double rate = 1e-6;
    const double drop = rate / 10 * 300 / sand_mobility;
    handle.set_constant(SDHDG_BC_LEAKY, SDHDG_SIDE_X_MAX, {1e5, 1e11});
    for (const auto &[quantity, value] :
         {std::pair(SDHDG_BC_FLUX, -rate / 10), {SDHDG_BC_DARCY_FLOW_RATE, -rate}}) {
      handle.set(quantity, SDHDG_SIDE_X_MIN, value);
      handle.solve();
      CHECK(handle.pressure_error([&](const Point &p) {
        return 1e5 + 1e10 * rate + drop * (1 - p[0] / 300);
      }) < 1e-11 * drop * 55);
    }

    Handle apart(only(is_3d ? layers({x, {0, 1}, {-10, 0}},
                                     [](const Point &p) { return p[0] == 150 ? -1 : tag::darcy; })
                            : layers({x, {-10, 0}},
                                     [](const Point &p) { return p[0] == 150 ? -1 : tag::darcy; }),
                      tag::darcy),
                 2);
    use_constant_flux(apart);
    apart.set(SDHDG_MOBILITY, SDHDG_ALL, sand_mobility);
    apart.set(SDHDG_BC_FLUX, SDHDG_SIDE_X_MIN, -1e-7);
    apart.set_array(SDHDG_SOURCE, SDHDG_ALL, {-1e-9, 0});
    apart.solve();
    CHECK(std::abs(apart.velocity({25, is_3d ? 0.5 : -5, -5})[0] / 0.75e-7 - 1) < 1e-12);
    apart.set(SDHDG_STORAGE, SDHDG_ALL, 1e-9);
    apart.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, 1e5);
    apart.set_array(SDHDG_SOURCE, SDHDG_ALL, {-1e-9, 2e-9});
    apart.ok(sdhdg_begin_step(apart, 500));
    apart.solve();
    CHECK(std::abs(apart.pressure({250, is_3d ? 0.5 : -5, -5}) - 101000) < 1e-8);
  }
}

TEST_CASE("a river over constant fluxes keeps its discharge, and a lake its seepage") {
  Handle river(mapped(River::flat_mesh(), River::bend));
  River::set_on(river);
  river.solve();
  const double discharge = river.total_flux(SDHDG_SIDE_X_MAX);
  use_constant_flux(river);
  river.solve();
  CHECK(std::abs(river.total_flux(SDHDG_SIDE_X_MAX) / discharge - 1) < 1e-9);

  for (const Cells cells : {Cells::mixed_2d, Cells::mixed_3d}) {
    const Lake lake{rotation(0.3)};
    Handle handle(lake.place(box(cells, 4)));
    use_constant_flux(handle);
    lake.set_on(handle, Lake::drawdown);
    handle.solve();
    CHECK(lake.error(handle, Lake::drawdown) < 1e-9);
  }
}

TEST_CASE("a cell with too many facets for constant fluxes is refused") {
  Plan plan{{}, {Indices(150)}};
  std::iota(plan.polygons[0].begin(), plan.polygons[0].end(), 0);
  for (int i = 0; i < 150; ++i) plan.vertices.push_back({std::cos(i / 23.9), std::sin(i / 23.9)});
  Handle handle;
  handle.ok(prisms_over(plan, 1).set_on(handle));
  set_sand(handle, 2);
  use_constant_flux(handle);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_LIMIT, "past the limit of 6000");
}

TEST_CASE("warped cells are warned of where the anisotropy would choke their flow") {
  const auto pillar = [](int i, int j, double z) { return Point{10.0 * i, 10.0 * j, z}; };
  const auto level = [](int i, int j, int k, int, int) { return 5.0 * k + (i + j + k) % 2; };
  Handle handle;
  const Warnings warnings(handle);
  handle.ok(CornerPoints({3, 3, 2}, pillar, level).set_on(handle));
  handle.set_option("darcy_face_flux", "constant");
  for (const double vertical : {0.1, 1e-4}) {
    CHECK(warnings.text.empty());
    set_sand(handle, 1, {sand_mobility, sand_mobility, vertical * sand_mobility});
    flux_across(handle, SDHDG_SIDE_X_MIN, 1e4);
  }
  CHECK(warnings.mention("so warped for the permeability's anisotropy"));
}
