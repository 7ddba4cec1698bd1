// Layered grids, in which each cell has its own top and bottom.
#include "grids/common.hpp"

using namespace support;

namespace {

/// 1000 by 600 m, at map coordinates.
Plan on_map(Plan plan) {
  for (Point &x : plan.vertices) x = {5e5 + 1000 * x[0], 5e6 + 600 * x[1], 0};
  return plan;
}

/// From 0 to 1, and at random from one column to the next.
double noise(const Point &centre, int level = 0) {
  return Random(static_cast<unsigned>(centre[0] + 7 * centre[1]) + 1000 * level).between(0, 1);
}

/// Layers from 1 to 10 m thick, under a top that jumps by up to 40 m.
double rough(const Point &centre, int level) {
  double z = 300 + 40 * noise(centre);
  for (int layer = 1; layer <= level; ++layer) z -= 1 + 9 * noise(centre, layer);
  return z;
}

std::vector<Plan> plans() {
  return {on_map(square_plan(5, 4)), on_map(voronoi_plan(4)), on_map(quadtree_plan(3))};
}

double area_of(const Plan &plan, std::size_t column) {
  const Indices &ring = plan.polygons[column];
  double area = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point &a = plan.vertices[ring[i]];
    const Point &b = plan.vertices[ring[(i + 1) % ring.size()]];
    area += (a[0] - b[0]) * ((a[1] - 5e6) + (b[1] - 5e6)) / 2;
  }
  return area;
}

bool are_joined(const Handle &handle, sdhdg_index first, sdhdg_index second) {
  Indices cells(2 * handle.face_count());
  handle.ok(sdhdg_get_face_numbers(handle, handle.face_count(), nullptr, cells.data()));
  for (std::size_t i = 0; i < cells.size(); i += 2) {
    if (cells[i] == first && cells[i + 1] == second) return true;
  }
  return false;
}

}  // namespace

TEST_CASE("layers pass their stated flow however far their cells are offset") {
  for (const Plan &plan : plans()) {
    Handle handle;
    handle.ok(Layers(plan, 3, [](const Point &x, int level) {
                return rough(x, 0) - 4 * level;
              }).set_on(handle));
    set_sand(handle, 1, {sand_mobility, 2 * sand_mobility, sand_mobility / 100});
    CHECK(std::abs(flux_across(handle, SDHDG_SIDE_X_MIN, 1000) / (sand_mobility * 12 * 600) - 1) <
          1e-12);
    CHECK(std::abs(flux_across(handle, SDHDG_SIDE_Y_MIN, 600) / (2 * sand_mobility * 12 * 1000) -
                   1) < 1e-12);
    CHECK(std::abs(flux_across(handle, SDHDG_SIDE_Z_MIN, 12) / (sand_mobility / 100 * 6e5) - 1) <
          1e-12);
  }
}

TEST_CASE("cells of different thickness conduct in series, and leak side by side") {
  const Layers grid(on_map(square_plan(8, 1)), 1, rough);
  double resistance = 0;
  double leakance = 0;
  for (int column = 0; column < 8; ++column) {
    const double thickness = grid.levels[0][column] - grid.levels[1][column];
    resistance += 125 / (600 * thickness);
    leakance += 125 * 600 / thickness;
  }
  Handle handle;
  handle.ok(grid.set_on(handle));
  set_sand(handle, 1, {sand_mobility, sand_mobility, sand_mobility});
  CHECK(std::abs(flux_across(handle, SDHDG_SIDE_X_MIN, 1) * resistance / sand_mobility - 1) <
        1e-12);
  CHECK(std::abs(flux_across(handle, SDHDG_SIDE_Z_MIN, 1) / leakance / sand_mobility - 1) < 1e-12);
  // A callback that was read before is not mapped a second time.
  handle.set_scalar_field(SDHDG_MOBILITY, SDHDG_ALL, [](const Point &) { return sand_mobility; });
  handle.solve();
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1);
  handle.ok(sdhdg_unset(handle, SDHDG_PERMEABILITY, SDHDG_ALL));
  CHECK(std::abs(flux_across(handle, SDHDG_SIDE_Z_MIN, 1) / leakance / sand_mobility - 1) < 1e-12);
}

TEST_CASE("each cell stores and is given the water of its stated volume") {
  for (const Plan &plan : plans()) {
    Layers grid(plan, 4, rough);
    const std::size_t columns = plan.polygons.size();
    for (const std::size_t column : {2, 5, 6}) grid.levels[2][column] = grid.levels[1][column];
    grid.tags[3] = grid.tags[2 * columns + 7] = -1;
    std::vector<double> volumes;
    for (std::size_t cell = 0; cell < grid.tags.size(); ++cell) {
      const double thickness = grid.levels[cell / columns][cell % columns] -
                               grid.levels[cell / columns + 1][cell % columns];
      if (grid.tags[cell] >= 0 && thickness > 0)
        volumes.push_back(thickness * area_of(plan, cell % columns));
    }
    Handle handle;
    handle.ok(grid.set_on(handle));
    REQUIRE(handle.cell_count() == std::ssize(volumes));
    CHECK(relative_difference(handle.cells().volumes, volumes) < 1e-14);

    set_sand(handle);
    handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-8);
    handle.set(SDHDG_SOURCE, SDHDG_ALL, 1e-9);
    handle.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, 0);
    handle.ok(sdhdg_begin_step(handle, 1e4));
    handle.solve();
    std::vector<double> given(volumes.size()), stored(volumes.size()), pressure(volumes.size());
    handle.ok(sdhdg_get_cell_sources(handle, handle.cell_count(), given.data(), stored.data()));
    handle.ok(sdhdg_get_cell_means(handle, handle.cell_count(), nullptr, pressure.data()));
    for (double &volume : volumes) volume *= 1e-9;
    CHECK(relative_difference(given, volumes) < 1e-14);
    CHECK(relative_difference(stored, volumes) < 1e-14);
    CHECK(relative_difference(pressure, std::vector(volumes.size(), 1000.0)) < 1e-14);
  }
}

TEST_CASE("water passes a cell with no thickness, and not an inactive one") {
  Layers grid(on_map(square_plan(3, 1)), 3, [](const Point &, int level) { return -5.0 * level; });
  grid.levels[2][1] = grid.levels[1][1];
  Handle handle;
  handle.ok(grid.set_on(handle));
  CHECK(cell_numbers(handle) == Indices{0, 1, 2, 3, 5, 6, 7, 8});
  CHECK(are_joined(handle, 1, 7));
  grid.levels[2] = grid.levels[1];
  handle.ok(grid.set_on(handle));
  set_sand(handle);
  CHECK(std::abs(flux_across(handle, SDHDG_SIDE_Z_MIN, 15) / (sand_mobility / 10 * 6e5) - 1) <
        1e-12);
  grid.tags[4] = -1;
  handle.ok(grid.set_on(handle));
  CHECK(are_joined(handle, 0, 5));
  CHECK(!are_joined(handle, 1, 6));
}

TEST_CASE("still water stays still in a rough layered grid") {
  Handle handle;
  handle.ok(Layers(on_map(voronoi_plan(4)), 3, rough).set_on(handle));
  set_sand(handle);
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, 0, -9810});
  handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_SIDE_Z_MAX,
                          [](const Point &x) { return 9810 * (350 - x[2]); });
  handle.solve();
  for (const double flux : handle.face_flux()) CHECK(std::abs(flux) < 1e-15);
}

TEST_CASE("smooth flow converges in layers that are offset from cell to cell") {
  // Over a thickness exp(x), the flux through a unit square is 1 / (1 - 1/e).
  std::array<double, 2> errors{};
  for (const int level : {0, 1}) {
    const int across = 4 << level;
    Handle handle;
    handle.ok(Layers(square_plan(across, 2), 2, [](const Point &x, int k) {
                return std::sin(9 * x[0] + x[1]) - 0.005 * k * std::exp(x[0]);
              }).set_on(handle));
    set_sand(handle, 1, {100, 100, 100});
    errors[level] = std::abs(flux_across(handle, SDHDG_SIDE_X_MIN, 1) * (1 - std::exp(-1)) - 1);
  }
  CHECK(std::log2(errors[0] / errors[1]) > 1.8);
}

TEST_CASE("a faulty layered grid is refused by column and layer") {
  const Layers good(quadtree_plan(2), 2, [](const Point &, int level) { return -1.0 * level; });
  Handle handle;
  const auto refused = [&](const std::function<void(Layers &)> &spoil, const std::string &words) {
    Layers grid = good;
    spoil(grid);
    handle.expect(grid.set_on(handle), SDHDG_ERROR_MESH, words);
  };
  refused([](Layers &g) { g.levels[2][3] = 0; },
          "column 3, layer 1 has the top -1 and the bottom 0");
  refused([](Layers &g) { g.levels[0][2] = std::nan(""); }, "column 2, layer 0 has the top nan");
  refused([](Layers &g) { g.plan.polygons[4].pop_back(); }, "is a hanging node");
  refused([](Layers &g) { g.plan.polygons[1][0] = 99; },
          "in the plan, whose cells are the columns, cell 1 has vertex 99");
  refused(
      [](Layers &g) {
        g.plan.polygons[1] = {0, 1, 1, 0};
      },
      "cell 1 has fewer than 3 different vertices");
  refused([](Layers &g) { std::ranges::fill(g.tags, -1); }, "no cells with any volume");

  // MODFLOW's rings go clockwise, and may end as they begin.
  Layers grid = good;
  for (Indices &ring : grid.plan.polygons) {
    std::ranges::reverse(ring);
    ring.push_back(ring[0]);
  }
  handle.ok(grid.set_on(handle));
  CHECK(uniform_flow_error(handle) < 1e-12);
}

TEST_CASE("rows of different thickness pass their own flow through a wall, with either face flux") {
  constexpr std::array thickness = {2.0, 20.0, 5.0};
  Layers grid(on_map(square_plan(4, 3)), 1, [&](const Point &centre, int level) {
    return -level * thickness[static_cast<int>((centre[1] - 5e6) / 200)];
  });
  grid.tags = {2, 2, 3, 3, 2, 2, 3, 3, 2, 2, 3, 3};
  Handle handle;
  handle.ok(grid.set_on(handle));
  constexpr int wall = 20;
  handle.ok(sdhdg_tag_between(handle, 2, 3, wall));
  for (const char *face_flux : {"polynomial", "constant"}) {
    for (const auto &[vertical, resistance] : {std::pair{1e-3, 0.0}, {0, 0}, {0.1, 1e13}}) {
      INFO(std::string(face_flux));
      set_sand(handle, 1, {sand_mobility, sand_mobility, vertical * sand_mobility});
      handle.set_option("darcy_face_flux", face_flux);
      handle.set(SDHDG_INTERFACE_RESISTANCE, wall, resistance);
      flux_across(handle, SDHDG_SIDE_X_MIN, 1e4);
      const std::vector<double> flux = handle.facet_flux(wall);
      const double speed = 1e4 / (resistance + 1000 / sand_mobility);
      for (int row = 0; row < 3; ++row)
        CHECK(std::abs(flux[row] / (200 * thickness[row] * speed) - 1) < 1e-10);
    }
  }
}
