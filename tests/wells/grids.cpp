// Bores in field grids, beside unlike ground, and with the other features.
#include <doctest/doctest.h>

#include <span>

#include "wells/site.hpp"

using namespace wells;

TEST_CASE("a bore in a stepped Voronoi grid at map coordinates, by either solver") {
  const Point origin = {5e5, 6e6, 0};
  Plan plan = voronoi_plan(6);
  for (Point &vertex : plan.vertices) vertex = scaling({600, 600, 1}, origin)(vertex);
  const auto top_at = [](const Point &p) { return 300 + 6 * std::sin(p[0] / 50 + p[1] / 70); };
  Layers layers(plan, 2, [&](const Point &p, int level) { return top_at(p) - 4 * level; });
  const std::size_t columns = plan.polygons.size();
  for (std::size_t i = 0; i < layers.tags.size(); ++i) layers.tags[i] = i < columns ? 0 : 1;
  for (const auto &[face_flux, solver] :
       {std::pair("polynomial", "direct"), {"constant", "direct"}, {"polynomial", "iterative"}}) {
    Handle handle;
    handle.set_option("darcy_face_flux", face_flux);
    handle.set_option("solver", solver);
    handle.ok(layers.set_on(handle));
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
    handle.set_constant(SDHDG_MOBILITY, 0, {1e-10, 1e-10, 1e-10});
    handle.set_constant(SDHDG_MOBILITY, 1, {1e-8, 1e-8, 1e-9});
    const Thiem thiem{4.04e-8, 5000, {origin[0] + 270, origin[1] + 340, 293}};
    thiem.hold_sides(handle);
    Point at = thiem.centre;
    sdhdg_index cell = SDHDG_NONE;
    for (; cell == SDHDG_NONE; at[2] += 1)
      handle.ok(sdhdg_locate(handle, SDHDG_ALL, 1, at.data(), &cell));
    const double top = layers.levels[0][cell % columns];
    drill(handle, {{at[0], at[1], top}, {at[0], at[1], top - 8}});
    handle.solve();
    MESSAGE("bore ", error_of(bore_pressure(handle), thiem.at(radius)));
    CHECK(error_of(bore_pressure(handle), thiem.at(radius)) < 0.01);
    CHECK(error_of(layer_rate(handle, 0), rate / 101) < 0.01);
  }
}

TEST_CASE("a bore in thin dipping layers of a corner-point grid, with skew pillars") {
  CornerPoints grid(
      {5, 5, 2},
      [](int i, int j, double z) {
        return Point{100.0 * i + 20 * j + 0.2 * (z - 2000), 80.0 * j, z};
      },
      [](int i, int j, int k, int, int) {
        return 2000 + 0.05 * (100 * i + 20 * j) / 0.99 + 3 * k;
      });
  for (int i = 0; i < 50; ++i) grid.tags[i] = i / 25;
  Handle handle;
  handle.ok(grid.set_on(handle));
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
  handle.set(SDHDG_MOBILITY, 0, 1e-10);
  handle.set(SDHDG_MOBILITY, 1, 1e-12);
  // The layers dip by 1 in 20, and are 2.97 m thick in the vertical.
  const Thiem thiem{2.97 * 1.01e-10, 5000, {290, 190, 0}};
  thiem.hold_sides(handle);
  drill(handle, {{290, 190, 2014.5}, {290, 190, 2014.5 + 5.94}});
  handle.solve();
  MESSAGE("bore ", error_of(bore_pressure(handle), thiem.at(radius)));
  CHECK(error_of(bore_pressure(handle), thiem.at(radius)) < 0.01);
  CHECK(error_of(layer_rate(handle, 1), rate / 101) < 0.01);
}

TEST_CASE("a bore beside gravel, clay or rock has its image") {
  double worst = 0;
  for (const bool is_3d : {false, true}) {
    Handle handle;
    set_layers(handle, planes(6, 20, -60), is_3d ? planes(1, 1, 0) : std::vector<double>());
    for (const double distance : {0.0, 0.4, 2.0, 7.0}) {
      drill(handle, is_3d ? std::vector<Point>{{distance, 7, 1}, {distance, 7, 0}}
                          : std::vector<Point>{{distance, 7, 0}});
      for (const double contrast : {0.0, 0.1, 100.0}) {
        const double image = (1 - contrast) / (1 + contrast);
        const Thiem thiem{1e-8, 1000, {distance, 7, 0}};
        handle.set_scalar_field(SDHDG_MOBILITY, SDHDG_ALL,
                                [=](const Point &p) { return p[0] > 0 ? 1e-8 : 1e-8 * contrast; });
        for (const int side : sides) {
          handle.set_scalar_field(SDHDG_BC_PRESSURE, side, [=](const Point &p) {
            return thiem(p) + image * thiem({-std::abs(p[0]), p[1], 0});
          });
        }
        handle.solve();
        const double error =
            error_of(bore_pressure(handle),
                     thiem.at(radius) + image * thiem.at(std::max(2 * distance, radius)));
        INFO(is_3d, " ", distance, " ", contrast);
        // Beside gravel little drawdown is left, and the error is a larger share of it.
        CHECK(error < (contrast < 1 ? 0.03 : distance == 0.4 ? 0.3 : 0.07));
        if (contrast < 1) worst = std::max(worst, error);
        if (contrast > 1) MESSAGE("bore ", error);
      }
    }
  }
  MESSAGE("beside clay or rock ", worst);
}

TEST_CASE("a bore's index does not depend on the unit of length") {
  const auto drawdown = [](double metre) {
    Handle handle;
    set_layers(handle, planes(3, 20 * metre, -20 * metre), planes(2, 10 * metre, 0));
    handle.set_scalar_field(SDHDG_MOBILITY, SDHDG_ALL, [metre](const Point &p) {
      return (p[0] > 0 && p[2] > 10 * metre ? 1e-8 : 1e-10) * metre * metre;
    });
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0);
    drill(handle, {{metre, 7 * metre, 20 * metre}, {metre, 7 * metre, 0}});
    handle.ok(sdhdg_set_well_bore(handle, 1, radius * metre, 0));
    handle.ok(sdhdg_set_well_rate(handle, 1, rate * std::pow(metre, 3)));
    handle.solve();
    return bore_pressure(handle);
  };
  for (const double metre : {1e-3, 1e3}) CHECK(error_of(drawdown(metre), drawdown(1)) < 1e-6);
}

TEST_CASE("a row of bores between periodic sides, behind a barrier") {
  Handle handle;
  set_layers(handle, planes(6, 20, 0), {});
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-8);
  handle.ok(sdhdg_set_periodic(handle, SDHDG_SIDE_X_MIN, SDHDG_SIDE_X_MAX));
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MIN, 0);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MAX, 0);
  Indices wall;
  const FaceTable faces = handle.faces();
  for (sdhdg_index face = 0; face < handle.face_count(); ++face) {
    if (std::abs(std::abs(faces.centroids[face][1] - 60) - 40) < 1e-6) wall.push_back(face);
  }
  handle.ok(
      sdhdg_tag_faces(handle, std::ssize(wall), wall.data(), std::vector(wall.size(), 30).data()));
  drill(handle, {{0, 60, 0}});
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_UNSUPPORTED, "lies in a periodic side");
  for (const auto &[x, resistance] : {std::pair(27.0, 0.0), {27.0, 1e10}, {7.0, 0.0}}) {
    drill(handle, {{x, 60, 0}});
    handle.set(SDHDG_INTERFACE_RESISTANCE, 30, resistance);
    handle.solve();
    const double exact = rate * ((60 / 1e-8 + resistance) / 240 +
                                 std::log(120 / (two_pi * radius)) / (two_pi * 1e-8));
    // The index of a cell at the side does not know the cells beyond it.
    CHECK(error_of(bore_pressure(handle), exact) < (x > 20 ? 0.005 : 0.03));
  }
}

TEST_CASE("a bore near a closed side, which its index does not know") {
  for (const auto &[distance, bound] :
       {std::pair(0.0, 0.001), {0.2, 0.2}, {2.0, 0.04}, {4.0, 0.005}}) {
    Handle handle;
    set_layers(handle, planes(6, 20, 0), {});
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-8);
    const Thiem thiem{1e-8, 1000, {distance, 67, 0}};
    const auto exact = [&](const Point &p) { return thiem(p) + thiem({-p[0], p[1], 0}); };
    for (const int side : std::span(sides).subspan(1))
      handle.set_scalar_field(SDHDG_BC_PRESSURE, side, exact);
    drill(handle, {thiem.centre});
    handle.solve();
    const double error = error_of(bore_pressure(handle),
                                  thiem.at(radius) + thiem.at(std::max(2 * distance, radius)));
    MESSAGE(distance, " m: bore ", error);
    CHECK(error < bound);
  }
}

TEST_CASE("a screen that stops short of the aquifer's top and bottom") {
  const auto drawdown = [](const std::vector<double> &xy, const std::vector<double> &z,
                           const Point &at) {
    Handle handle;
    set_layers(handle, xy, z);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-8);
    const Thiem thiem{2e-7, 1000, at};
    thiem.hold_sides(handle);
    drill(handle, {{at[0], at[1], 20}, {at[0], at[1], 10}});
    handle.solve();
    return bore_pressure(handle);
  };
  // These cells resolve the screen's end.
  const double fine =
      drawdown({-100, -30, -8, -2, -0.4, 0.4, 2, 8, 30, 100}, {0, 7, 9.5, 10, 10.5, 13, 20}, {});
  for (const Point &place : places(0)) {
    const double error = error_of(
        drawdown(planes(5, 50, -100), planes(4, 5, 0), {50 * place[0], 50 * place[1], 0}), fine);
    MESSAGE(place[0], ", ", place[1], ": bore ", error);
    CHECK(error < (std::abs(place[0] - 0.5) > 0.45 && place[0] > 0 ? 0.08 : 0.03));
  }
}

TEST_CASE("slanted bores in patchy, anisotropic ground are never refused, and keep their rate") {
  Random random(3);
  for (int i = 0; i < 8; ++i) {
    Handle handle;
    handle.set_option("darcy_face_flux", i % 2 == 0 ? "constant" : "polynomial");
    set_layers(handle, planes(3, 20, 0), planes(3, 10, 0));
    std::vector<double> mobility;
    for (int cell = 0; cell < 27; ++cell) {
      const double level = std::pow(10, random.between(-10, -6));
      mobility.insert(mobility.end(), {level, level, level / 100});
    }
    handle.set_array(SDHDG_MOBILITY, SDHDG_ALL, mobility, 3);
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 0);
    const auto at = [&](double z) {
      return Point{random.between(15, 45), random.between(15, 45), z};
    };
    drill(handle, {at(30), at(4)});
    handle.solve();
    CHECK(error_of(handle.total_flux(SDHDG_SIDE_X_MIN), rate) < 1e-10);
    CHECK(bore_pressure(handle) < 0);
  }
}
