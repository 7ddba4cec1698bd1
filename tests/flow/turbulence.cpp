// The mixing length against the logarithmic law and Colebrook's formula.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "common.hpp"

using namespace support;

namespace {

constexpr double slope = 1e-4;

/// The discharge for each metre of width, by the logarithmic law of a rough bed.
double logarithmic_discharge(double depth, double roughness) {
  const double shear = std::sqrt(water_weight / water_density * slope * depth);
  return depth * shear / 0.41 * (std::log(30 * depth / roughness) - 1);
}

void set_current(Handle &handle, double gradient) {
  set_water(handle);
  handle.set_option("turbulence", "mixing_length");
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {gradient, 0, 0});
  for (const int end : {tag::stokes_left, tag::stokes_right})
    handle.set(SDHDG_BC_OUTLET_PRESSURE, end, 0);
}

void set_river(Handle &handle, double roughness) {
  set_current(handle, water_weight * slope);
  for (const int side : present_tags(handle, {tag::stokes_top, tag::stokes_sides}))
    handle.set(SDHDG_BC_SLIP, side, 0);
  handle.set(SDHDG_ROUGHNESS, SDHDG_ALL, roughness);
}

/// Prisms along x, on the rings of a disc.
TestMesh pipe_mesh(int rings, double radius, double length) {
  const TestMesh section = disc(rings, 0);
  TestMesh mesh;
  mesh.dim = 3;
  const auto count = static_cast<sdhdg_index>(section.vertices.size());
  for (int layer = 0; layer <= 2; ++layer) {
    for (const Point &x : section.vertices)
      mesh.vertices.push_back({length * layer / 2, radius * x[0], radius * x[1]});
    for (Indices cell : section.cells) {
      for (sdhdg_index &vertex : cell) vertex += layer * count;
      if (layer != 1) {
        mesh.facets.push_back(cell);
        mesh.facet_tags.push_back(layer == 0 ? tag::stokes_left : tag::stokes_right);
      }
      for (int i = 0; i < 3; ++i) cell.push_back(cell[i] + count);
      if (layer < 2) mesh.cells.push_back(cell);
    }
  }
  mesh.cell_tags.assign(mesh.cells.size(), tag::stokes);
  return mesh;
}

}  // namespace

TEST_CASE("a periodic river has the discharge of the logarithmic law") {
  for (const double depth : {0.5, 1.5, 5.0}) {
    for (const double roughness : {0.003, 0.02, 0.1}) {
      for (const auto &[order, layers] : {std::pair{1, 10}, {2, 10}, {2, 4}, {3, 6}}) {
        const int degree = order;
        const int cells = layers;
        INFO("depth ", depth, " roughness ", roughness, " order ", degree, " layers ", cells);
        Handle handle(water_box(Cells::triangles, 3, layers, {30 * depth, depth, 0}), order);
        set_river(handle, roughness);
        for (const int end : {tag::stokes_left, tag::stokes_right})
          handle.ok(sdhdg_unset(handle, SDHDG_BC_OUTLET_PRESSURE, end));
        handle.ok(sdhdg_set_periodic(handle, tag::stokes_left, tag::stokes_right));
        handle.set_option("convection", "on");
        handle.solve();
        const double discharge = handle.total_flux(tag::stokes_right);
        CHECK(std::abs(discharge / logarithmic_discharge(depth, roughness) - 1) < 0.1);
        const double weight = water_weight * slope * 30 * depth * depth;
        CHECK(std::abs(force_on(handle, tag::interface)[0] / weight - 1) < 1e-4);
      }
    }
  }
}

TEST_CASE("a river over sand or clay feels its roughness, and not the ground's slip") {
  for (const Cells cells : {Cells::quadrilaterals, Cells::prisms}) {
    const bool is_plane = dim_of(cells) == 2;
    Handle handle(mapped(box(cells, 2, 12), scaling({40, is_plane ? 4.0 : 30.0, 4})));
    set_river(handle, 0.01);
    for (const int end : {tag::darcy_left, tag::darcy_right}) handle.set(SDHDG_BC_PRESSURE, end, 0);
    for (const double permeability : {1e-10, 1e-18, 0.0}) {
      INFO(std::string(name_of(cells)), " K ", permeability);
      handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
      handle.solve();
      const double discharge = handle.total_flux(tag::stokes_right) / (is_plane ? 1 : 30);
      CHECK(std::abs(discharge / logarithmic_discharge(2, 0.01) - 1) < 0.05);
      const double underflow = 2 * permeability / water_viscosity * water_weight * slope;
      if (is_plane && permeability > 0)
        CHECK(std::abs(handle.total_flux(tag::darcy_right) / underflow - 1) < 0.05);
    }
  }
}

TEST_CASE("a thin cell on the bed, under thick ones, leaves the discharge as it is") {
  for (const int order : {1, 2, 3}) {
    for (const double first : {1e-3, 1e-2, 0.1}) {
      INFO("order ", order, " first cell ", first);
      const auto squeeze = [=](const Point &x) {
        return Point{x[0], x[1] < 0.1 ? 0 : first + (1 - first) * (4 * x[1] - 1) / 3, 0};
      };
      Handle handle(mapped(water_box(Cells::triangles, 2, 4, {100, 1, 0}), squeeze), order);
      set_river(handle, 0.02);
      handle.solve();
      CHECK(std::abs(handle.total_flux(tag::stokes_right) / logarithmic_discharge(1, 0.02) - 1) <
            0.1);
    }
  }
}

TEST_CASE("a river that passes a wide pool converges from rest") {
  const std::array x = {0.0, 50.0, 100.0, 150.0, 200.0, 250.0};
  const std::array y = {0.0, 10.0, 30.0};
  const std::array z = {-1.0, 0.0};
  const std::array tags = {1, 1, 1, 1, 1, -1, 1, 1, 1, -1};
  Handle handle;
  handle.ok(sdhdg_set_grid(handle, 6, x.data(), 3, y.data(), 2, z.data(), 10, tags.data()));
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_STOKES));
  handle.set_option("turbulence", "mixing_length");
  handle.set_option("convection", "on");
  set_water(handle);
  handle.set(SDHDG_ROUGHNESS, SDHDG_ALL, 0.02);
  handle.set(SDHDG_BC_SLIP, SDHDG_SIDE_Z_MAX, 0);
  handle.set(SDHDG_BC_STOKES_FLOW_RATE, SDHDG_SIDE_X_MIN, -5);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, 0);
  handle.solve();
  // The logarithmic law would take 260 Pa in the river alone, and the pool eases that.
  const double head = handle.pressure({0, 5, -0.5});
  CHECK(head > 150);
  CHECK(head < 400);
  CHECK(std::abs(handle.total_flux(SDHDG_SIDE_X_MAX) - 5) < 1e-12);
}

TEST_CASE("a river is warned of an outlet for a surface, and of the inertia over dunes") {
  Handle straight(water_box(Cells::triangles, 3, 4, {100, 1, 0}));
  const NewtonLog straight_log(straight);
  set_river(straight, 0.02);
  straight.solve();
  CHECK(straight_log.warnings.empty());
  straight.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 0);
  straight.solve();
  CHECK(straight_log.warnings.find("give a river's surface") != std::string::npos);

  Handle dune(mapped(water_box(Cells::triangles, 8, 4, {2, 1, 0}), [](const Point &x) {
    return Point{x[0], x[1] + 0.05 * (1 - x[1]) * std::sin(std::numbers::pi * x[0]), 0};
  }));
  const NewtonLog dune_log(dune);
  set_river(dune, 0.02);
  dune.solve();
  CHECK(dune_log.warnings.find("set the option convection to on") != std::string::npos);
}

TEST_CASE("a pipe has Colebrook's friction") {
  constexpr double diameter = 1;
  constexpr double gradient = 10;
  constexpr int rings = 4;
  Handle handle(pipe_mesh(rings, diameter / 2, 10));
  set_current(handle, gradient);
  for (const double roughness : {0.0, 1e-3, 0.05}) {
    INFO("roughness ", roughness);
    handle.set(SDHDG_ROUGHNESS, SDHDG_ALL, roughness);
    handle.solve();
    const double scale = std::sqrt(2 * diameter * gradient / water_density);
    const double viscous = 2.51 * water_viscosity / (water_density * diameter * scale);
    const double colebrook = -2 * scale * std::log10(roughness / (3.7 * diameter) + viscous);
    const double area =
        3 * rings * std::sin(std::numbers::pi / (3 * rings)) * diameter * diameter / 4;
    // The friction factor goes with the square of the speed.
    CHECK(std::abs(std::pow(colebrook * area / handle.total_flux(tag::stokes_right), 2) - 1) <
          0.15);
  }
}

TEST_CASE("the host's mixing length replaces the walls'") {
  constexpr double depth = 2;
  constexpr double roughness = 0.01;
  Handle handle(water_box(Cells::triangles, 3, 10, {50, depth, 0}), 3);
  set_river(handle, roughness);
  // Bakhmetev's length gives the logarithm all the way up.
  handle.set_scalar_field(SDHDG_MIXING_LENGTH, SDHDG_ALL, [](const Point &x) {
    return 0.41 * (x[1] + roughness / 30) * std::sqrt(1 - x[1] / depth);
  });
  handle.solve();
  const double shear = std::sqrt(water_weight / water_density * slope * depth);
  for (const double height : {0.3, 0.9, 1.7}) {
    const double exact = shear / 0.41 * std::log(30 * height / roughness);
    CHECK(std::abs(handle.velocity({20, height, 0})[0] / exact - 1) < 0.02);
  }
}

TEST_CASE("Newton's method converges quadratically with every term on a bent bed") {
  const auto bend = [](const Point &x) {
    return Point{20 * x[0], 2 * x[1] + 0.4 * x[1] * (1 - x[1]) * std::sin(6.3 * x[0]), 0};
  };
  Handle handle(mapped(box(Cells::triangles, 12, 8), bend));
  NewtonLog log(handle);
  handle.set_option("newton_reuse", "off");
  handle.set_option("convection", "on");
  set_river(handle, 0.02);
  handle.set_vector(SDHDG_BC_VELOCITY, tag::stokes_left, {0.5, 0, 0});
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-7);
  handle.set(SDHDG_FORCHHEIMER, SDHDG_ALL, 2e6);
  handle.set(SDHDG_CANOPY_DRAG, SDHDG_ALL, 5);
  handle.solve();
  const std::size_t last = log.changes.size() - 1;
  CHECK(log.changes[last] < 1e-6);
  CHECK(log.changes[last] < std::pow(log.changes[last - 1], 1.5));
  CHECK(std::abs(handle.total_flux(tag::stokes_right) / 0.5 - 1) < 1e-3);
}

TEST_CASE("a wall that a callback holds gets a warning, once") {
  Handle handle(water_box(Cells::triangles, 2, 2, {1, 1, 0}));
  NewtonLog log(handle);
  set_river(handle, 0.01);
  handle.solve();
  CHECK(log.warnings.empty());
  handle.set_vector_field(SDHDG_BC_VELOCITY, tag::stokes_top,
                          [](const Point &) { return Point{}; });
  handle.solve();
  CHECK(log.warnings.starts_with("2 facets"));
  log.warnings.clear();
  handle.solve();
  CHECK(log.warnings.empty());
}

TEST_CASE("turbulence refuses what it cannot measure") {
  Handle handle(water_box(Cells::triangles, 2, 2, {1, 1, 0}));
  set_river(handle, 0.01);
  handle.ok(sdhdg_unset(handle, SDHDG_DENSITY, SDHDG_ALL));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "SDHDG_DENSITY");
  set_water(handle);
  handle.set(SDHDG_BC_SLIP, tag::interface, 1);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "SDHDG_MIXING_LENGTH");
  handle.set(SDHDG_ROUGHNESS, tag::stokes_left, 0.01);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "SDHDG_BC_OUTLET_PRESSURE");
  handle.ok(sdhdg_unset(handle, SDHDG_ROUGHNESS, tag::stokes_left));
  handle.set(SDHDG_ROUGHNESS, tag::interface, 0.01);
  handle.solve();
  CHECK(std::abs(handle.total_flux(tag::stokes_right) / logarithmic_discharge(1, 0.01) - 1) < 0.1);
  const double negative = -1;
  handle.expect(sdhdg_set_constant(handle, SDHDG_ROUGHNESS, SDHDG_ALL, 1, &negative),
                SDHDG_ERROR_DATA, "negative");
}
