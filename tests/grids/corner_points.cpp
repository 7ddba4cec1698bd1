// Corner-point grids with faults.
#include <filesystem>
#include <map>

#include "grids/common.hpp"
#include "support/sites.hpp"

using namespace support;

namespace {

/// A box 400 by 300 by 12 m with a plane fault, which dips unless `lean` is 0, halfway along x.
/// Beyond it the layers are thrown by `drop` + `scissor` y / 300 m, and cut off by the box.
CornerPoints box_with_fault(double drop, double scissor, double lean, const Point &corner) {
  const auto pillar = [=](int i, int j, double z) {
    return Point{corner[0] + 100 * i + (i == 2 ? lean * (z - corner[2]) : 0), corner[1] + 100 * j,
                 z};
  };
  const auto level = [=](int, int j, int k, int column_i, int) {
    const double z = 3 * k + (column_i >= 2 && k % 4 != 0 ? drop + scissor * j / 3 : 0);
    return corner[2] + std::clamp(z, 0.0, 12.0);
  };
  return {{4, 3, 4}, pillar, level};
}

Point upright(int i, int j, double z) { return {10.0 * i, 20.0 * j, z}; }

/// Two columns of three cells 4 m thick.
CornerPoints step(double drop) {
  return {
      {2, 1, 3}, upright, [=](int, int, int k, int column, int) { return 4 * k + column * drop; }};
}

/// The area between each pair of cells.
std::map<std::array<sdhdg_index, 2>, double> overlaps(const Handle &handle) {
  const FaceTable faces = handle.faces();
  std::map<std::array<sdhdg_index, 2>, double> areas;
  for (std::size_t face = 0; face < faces.cells.size(); ++face) {
    if (faces.cells[face][1] != SDHDG_NONE)
      CHECK(areas.emplace(faces.cells[face], faces.areas[face]).second);
  }
  return areas;
}

double area_of(const Handle &handle, int tag) {
  const FaceTable faces = handle.faces();
  double area = 0;
  for (const sdhdg_index face : handle.facet_faces(tag)) area += faces.areas[face];
  return area;
}

}  // namespace

TEST_CASE("uniform flow is exact along and across a plane fault with any throw") {
  for (const double drop : {0.0, 1e-9, 1e-6, 3e-5, 1e-3, 1.0, 3.0, -4.4, 3 + 1e-5, 20.0}) {
    for (const double scissor : {0.0, -7.0}) {
      INFO("throw ", drop, " and ", scissor);
      Handle handle;
      handle.ok(box_with_fault(drop, scissor, 0.6, {5e5, 5e6, 2000}).set_on(handle));
      set_sand(handle);
      for (const char *flux : {"polynomial", "constant"}) {
        handle.set_option("darcy_face_flux", flux);
        CHECK(std::abs(flux_across(handle, SDHDG_SIDE_X_MIN, 1e5) / (sand_mobility * 1e5 * 9) - 1) <
              1e-9);
        CHECK(std::abs(flux_across(handle, SDHDG_SIDE_Y_MIN, 1e5) / (sand_mobility * 1e5 * 16) -
                       1) < 1e-9);
      }
      handle.ok(box_with_fault(drop, scissor, 0.6, {}).set_on(handle));
      CHECK(uniform_flow_error(handle) < 1e-10);
    }
  }
}

TEST_CASE("each overlap on a fault is one face, and the rest of the fault is open") {
  Handle handle;
  handle.ok(step(5).set_on(handle));
  const std::map<std::array<sdhdg_index, 2>, double> expected{
      {{0, 2}, 200}, {{2, 4}, 200}, {{1, 3}, 200}, {{3, 5}, 200},
      {{1, 2}, 60},  {{1, 4}, 20},  {{3, 4}, 60}};
  CHECK(overlaps(handle) == expected);
  CHECK(area_of(handle, SDHDG_SIDE_INACTIVE) == 200);
  CHECK(area_of(handle, SDHDG_SIDE_X_MAX) == 240);
  const FaceTable faces = handle.faces();
  for (const sdhdg_index face : handle.facet_faces(SDHDG_SIDE_Z_MIN))
    CHECK(faces.cells[face][0] < 2);
  CHECK(std::ranges::is_sorted(faces.cells, {}, [](const auto &cells) { return cells[0]; }));

  // The throw goes from -4 m to 4 m along the fault.
  handle.ok(CornerPoints({2, 1, 2}, upright, [](int, int j, int k, int column, int) {
              return 4 * k + column * (8 * j - 4);
            }).set_on(handle));
  const auto crossed = overlaps(handle);
  for (const auto &[pair, area] :
       decltype(crossed){{{0, 1}, 40}, {{2, 3}, 40}, {{0, 3}, 20}, {{1, 2}, 20}})
    CHECK(std::abs(crossed.at(pair) - area) < 1e-13);

  handle.ok(step(12).set_on(handle));
  set_sand(handle);
  CHECK(std::abs(flux_across(handle, SDHDG_SIDE_X_MIN, 1e5)) < 1e-18);
}

TEST_CASE("a fault does not carry water along its plane") {
  // The two sands, on either side, miss each other by 1 mm. All else is clay.
  Handle handle;
  handle.ok(step(1e-3).set_on(handle));
  set_sand(handle);
  constexpr double clay = 1e-9 * sand_mobility;
  handle.set_array(SDHDG_MOBILITY, SDHDG_ALL,
                   {sand_mobility, clay, clay, sand_mobility, clay, clay});
  CHECK(flux_across(handle, SDHDG_SIDE_X_MIN, 1) < 1e3 * clay);
}

TEST_CASE("uniform flow is exact in a faulted and pinched reservoir with skew pillars") {
  for (unsigned seed = 1; seed <= 3; ++seed) {
    CornerPoints grid = faulted_reservoir(6, 6, seed);
    if (seed == 2) {  // z as an elevation, which turns the grid's hand
      for (double &z : grid.zcorn) z = -z;
      for (std::size_t i = 2; i < grid.coord.size(); i += 3) grid.coord[i] *= -1;
    }
    Handle handle;
    handle.ok(grid.set_on(handle));
    CHECK(handle.cell_count() < 6 * 6 * 6 - 2);
    CHECK(uniform_flow_error(handle) < 1e-10);
    const double flux = flux_across(handle, SDHDG_SIDE_X_MIN, 1e5);
    CHECK(worst_cell_balance(handle) < 1e-13);
    CHECK(std::abs(flux / 1e5 /
                       two_point_flux(handle, {sand_mobility, sand_mobility, sand_mobility / 10}) -
                   1) < 0.2);
  }
  for (unsigned seed = 4; seed <= 10; ++seed) {
    const Handle handle;
    CHECK(faulted_reservoir(8, 24, seed).set_on(handle) == SDHDG_OK);
  }
}

TEST_CASE("layers a fraction of a millimetre thick may cross on a fault") {
  const auto pillar = [](int i, int j, double z) {
    return Point{5e5 + 100 * i + 0.1 * j * (z - 2000), 7e6 + 100 * j, z};
  };
  for (const bool fault_turns : {false, true}) {
    const auto level = [=](int i, int j, int k, int column_i, int column_j) {
      const bool is_thrown = column_i == 0 && (column_j == 1 || !fault_turns);
      return 2000 + 7 * i + (is_thrown ? 17 * ((i + j) % 2) - 9 : 0) +
             std::array{0.0, 3.0, 3.0003, 6.0}[k];
    };
    Handle handle;
    Warnings warnings(handle);
    handle.ok(CornerPoints({2, 2, 3}, pillar, level).set_on(handle));
    CHECK(warnings.mention("too thin to solve on, the first at i = 0, j = 1, k = 1") ==
          fault_turns);
    CHECK(uniform_flow_error(handle) < 1e-9);
  }
}

TEST_CASE("smooth flow converges across a fault whose throw changes sign") {
  check_convergence([](Handle &handle, int n) {
    const auto pillar = [n](int i, int j, double z) {
      return Point{(i + 0.3 * z * j) / n, 1.0 * j / n, z};
    };
    const auto level = [n](int, int j, int k, int column_i, int) {
      return (k + (3 * column_i >= n ? 0.8 * j - 0.33 * n : 0)) / n;
    };
    handle.ok(CornerPoints({n, n, n}, pillar, level).set_on(handle));
  });
}

TEST_CASE("a conduit's interface may lie on a fault") {
  // Open water on one side of the fault, and sand on the other.
  CornerPoints grid = box_with_fault(1, -7, 0, {});
  for (int cell = 0; cell < 48; ++cell) grid.tags[cell] = cell % 4 < 2 ? tag::stokes : tag::darcy;
  Handle handle;
  handle.ok(grid.set_on(handle));
  handle.set_regions();
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, sand_mobility);
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MIN, 1e4);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0);
  handle.solve();
  const double speed = sand_mobility * 1e4 / 200;
  CHECK(std::abs(handle.total_flux(SDHDG_SIDE_X_MAX) / (3600 * speed) - 1) < 1e-10);
  CHECK(std::abs(handle.velocity({199, 140, 5})[0] / speed - 1) < 1e-10);
}

TEST_CASE("a faulted grid takes wells, time steps, snapshots and files") {
  const CornerPoints grid = faulted_reservoir(4, 4, 1);
  const auto set_up = [&grid](Handle &handle) {
    handle.ok(grid.set_on(handle));
    set_sand(handle);
    handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-9);
    const std::vector<Point> centroids = handle.cells().centroids;
    handle.ok(sdhdg_set_well(handle, 1, 1, centroids[centroids.size() / 2].data()));
    handle.ok(sdhdg_set_well_rate(handle, 1, 1e-3));
  };
  const auto take_step = [](Handle &handle) {
    handle.ok(sdhdg_begin_step(handle, 3600));
    handle.solve();
    handle.ok(sdhdg_accept_step(handle));
  };
  Handle first;
  set_up(first);
  first.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, 0);
  take_step(first);
  double stored = 0;
  first.ok(sdhdg_get_budget(first, SDHDG_ALL, SDHDG_ALL, SDHDG_BUDGET_STORAGE, &stored));
  CHECK(std::abs(stored / 1e-3 - 1) < 1e-11);

  const std::filesystem::path folder = std::filesystem::current_path() / "faulted_grid";
  std::filesystem::create_directory(folder);
  first.ok(sdhdg_write_snapshot(first, (folder / "state").c_str()));
  first.ok(sdhdg_write_vtu(first, (folder / "grid.vtu").c_str()));
  Handle second;
  set_up(second);
  second.ok(sdhdg_read_snapshot(second, (folder / "state").c_str()));
  std::filesystem::remove_all(folder);
  take_step(first);
  take_step(second);
  CHECK(second.face_flux() == first.face_flux());
}

TEST_CASE("columns may be concave or triangular, and a radial grid closes") {
  const auto level = [](int, int, int k, int, int) { return 2.0 * k; };
  Handle handle;
  handle.ok(CornerPoints(
                {2, 2, 2},
                [](int i, int j, double z) {
                  return i == 1 && j == 1 ? Point{3, 34, z} : upright(i, j, z);
                },
                level)
                .set_on(handle));
  CHECK(std::abs(sum_of(handle.cells().volumes) - 3200) < 1e-11);
  CHECK(uniform_flow_error(handle) < 1e-12);

  // The middle column is a triangle. Its layers cross those of its three neighbours.
  const auto fan = [](int i, int j, double z) { return upright(i == 2 && j == 1 ? 1 : i, j, z); };
  handle.ok(CornerPoints({3, 3, 2}, fan, [](int i, int j, int k, int column_i, int column_j) {
              return 2.0 * k + (column_i == 1 && column_j == 1 ? (j == 1 ? 0.3 : 7 * i - 10.4) : 0);
            }).set_on(handle));
  CHECK(uniform_flow_error(handle) < 1e-11);

  const std::array<Point, 4> spokes{{{5, 0}, {0, 5}, {-5, 0}, {0, -5}}};
  handle.ok(CornerPoints(
                {2, 4, 1},
                [&](int i, int j, double z) {
                  return Point{i * spokes[j % 4][0], i * spokes[j % 4][1], z};
                },
                level)
                .set_on(handle));
  CHECK(overlaps(handle).size() == 12);
  CHECK(uniform_flow_error(handle) < 1e-12);
}

TEST_CASE("round-off between layers is closed, and a gap is warned of") {
  CornerPoints grid = step(0);
  Handle handle;
  Warnings warnings(handle);
  grid.z(0, 0, 2) += 1e-4;
  grid.z(1, 1, 2) -= 1e-4;
  handle.ok(grid.set_on(handle));
  CHECK(overlaps(handle).size() == 7);
  CHECK(warnings.text.empty());
  for (int corner = 0; corner < 4; ++corner) grid.z(corner % 2, corner / 2, 2) = 4.5;
  handle.ok(grid.set_on(handle));
  CHECK(!overlaps(handle).contains({0, 2}));
  CHECK(warnings.mention("1 in all, and the first lies above cell 2 (i = 0, j = 0, k = 1)"));
}

TEST_CASE("a faulty corner-point grid is refused by i, j and k, and the last solution stays") {
  Handle handle;
  handle.ok(step(1).set_on(handle));
  set_sand(handle);
  const double flux = flux_across(handle, SDHDG_SIDE_X_MIN, 1);
  const auto refused = [&](const std::function<void(CornerPoints &)> &spoil,
                           const std::string &words) {
    CornerPoints grid = step(1);
    spoil(grid);
    handle.expect(grid.set_on(handle), SDHDG_ERROR_MESH, words);
    CHECK(handle.total_flux(SDHDG_SIDE_X_MAX) == flux);
  };
  refused([](CornerPoints &g) { g.z(3, 0, 5) = 8; }, "cell 5 (i = 1, j = 0, k = 2) is inside out");
  refused([](CornerPoints &g) { g.z(0, 1, 2) = 3; },
          "(i = 0, j = 0, k = 1) overlaps cell 0 (i = 0, j = 0, k = 0) by 1");
  refused([](CornerPoints &g) { g.z(2, 1, 0) = HUGE_VAL; },
          "zcorn holds inf at a corner of cell 1");
  refused([](CornerPoints &g) { g.coord[13] = std::nan(""); }, "for a pillar of cell 1");
  refused([](CornerPoints &g) { g.coord[12] = g.coord[15] = g.coord[30] = g.coord[33] = 7; },
          "cell 1 (i = 1, j = 0, k = 0) is tangled");
  refused([](CornerPoints &g) { std::ranges::fill(g.tags, -1); }, "every cell is inactive");
  refused([](CornerPoints &g) { std::ranges::fill(g.zcorn, 2); }, "no cells with any volume");

  CornerPoints grid = step(1);
  const auto set = [&](sdhdg_index nx, const double *zcorn) {
    return sdhdg_set_corner_point_grid(handle, nx, 1, 3, grid.coord.data(), zcorn, nullptr);
  };
  handle.expect(set(0, grid.zcorn.data()), SDHDG_ERROR_ARGUMENT, "nx is 0");
  handle.expect(set(2, nullptr), SDHDG_ERROR_ARGUMENT, "zcorn is null");
  handle.expect(set(400'000'000, grid.zcorn.data()), SDHDG_ERROR_LIMIT, "the limit is");
  grid.z(3, 0, 5) = std::nan("");
  grid.tag(1, 0, 2) = -1;
  CHECK(grid.set_on(handle) == SDHDG_OK);
}

// benchmarks/reservoir.cpp solves the whole of it.
TEST_CASE("Reek loads as it is and solves, and uniform flow is exact in a part of it" *
          doctest::test_suite("grids.reek") *
          doctest::skip(public_data_path("REEK.EGRID").empty())) {
  CornerPoints grid(public_data_path("REEK.EGRID"));
  Handle handle;
  handle.ok(grid.set_on(handle));
  CHECK(handle.cell_count() == 35838);
#ifndef __SANITIZE_ADDRESS__  // under which it takes minutes
  set_sand(handle, 1);
  handle.set_option("darcy_face_flux", "constant");
  const double flux = flux_across(handle, SDHDG_SIDE_X_MIN, 1e5);
  CHECK(worst_cell_balance(handle) < 1e-13);
  const Point mobility{sand_mobility, sand_mobility, sand_mobility / 10};
  CHECK(std::abs(flux / (1e5 * two_point_flux(handle, mobility)) - 1) < 0.1);
#endif
  for (int cell = 0; cell < std::ssize(grid.tags); ++cell) {
    if (cell / 40 % 64 / 2 != 16) grid.tags[cell] = -1;
  }
  handle.ok(grid.set_on(handle));
  CHECK(uniform_flow_error(handle) < 1e-10);
  CHECK(worst_cell_balance(handle) < 1e-13);
}
