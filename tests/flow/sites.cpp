// Convection in SI units: over clay, through open boundaries, and its energy.
#include <doctest/doctest.h>

#include <cmath>

#include "common.hpp"

using namespace support;

namespace {

void set_convection(Handle &handle) {
  handle.set_option("convection", "on");
  handle.set(SDHDG_DENSITY, SDHDG_ALL, water_density);
}

double size_of_velocity(const Handle &handle) {
  return handle.velocity_error([](const Point &) { return Point{}; });
}

}  // namespace

TEST_CASE("with convection, infiltration keeps its velocity for K down to 1e-20") {
  for (const char *name : {"square_624.msh", "cube_468.msh"}) {
    const TestMesh mesh = simplex_mesh(name);
    const Affine tilt = rotation(0.3, mesh.dim == 2 ? Point{0, 0, 1} : Point{1, 2, 0.5});
    for (const Affine &stretch : {Affine{}, scaling({100, mesh.dim == 2 ? 1.0 : 50.0, 1})}) {
      Handle handle(mapped(mapped(mesh, stretch), tilt));
      set_convection(handle);
      for (const double permeability : {1e-12, 1e-16, 1e-20}) {
        INFO(std::string(name), " length ", stretch.matrix[0][0], " K ", permeability);
        const Infiltration infiltration{permeability, 2e7, tilt};
        infiltration.set_on(handle);
        handle.solve();
        CHECK(infiltration.error(handle, SDHDG_STOKES) < 2e-10);
        CHECK(infiltration.error(handle, SDHDG_DARCY) < 5e-12);
      }
    }
  }
}

TEST_CASE("with convection, a lake over clay is at rest, or drains at the exact rate") {
  for (const char *name : {"square_624.msh", "cube_468.msh"}) {
    const TestMesh mesh = simplex_mesh(name);
    const Lake lake{rotation(0.4, mesh.dim == 2 ? Point{0, 0, 1} : Point{1, 1, 0})};
    Handle handle(lake.place(mesh));
    set_convection(handle);
    for (const double drawdown : {0.0, Lake::drawdown, 0.0}) {
      INFO(std::string(name), " drawdown ", drawdown);
      lake.set_on(handle, drawdown);
      handle.solve();
      CHECK(lake.error(handle, drawdown) < 4e-12);
    }
  }
}

TEST_CASE("a channel at Re = 1000 pushes no round-off into its clay bed") {
  constexpr double depth = 0.5;
  const double mobility = 1e-20 / water_viscosity;
  const Exact exact = channel(2, water_viscosity, mobility, water_viscosity / std::sqrt(1e-20));
  Handle handle(distorted(box(Cells::triangles, 6), 0.2, 1));
  exact.set_on(handle);
  handle.set_option("convection", "on");
  const double speed = exact.stokes_velocity({0, 1, 0})[0] + exact.stokes_velocity({0, 0.75, 0})[0];
  handle.set(SDHDG_DENSITY, SDHDG_ALL, 1000 * water_viscosity / (std::abs(speed) * depth));
  handle.solve();
  const auto errors = exact.errors(handle);
  CHECK(errors[0] < 1e-11 * std::abs(speed));
  CHECK(errors[2] < 1e-9 * mobility);
}

TEST_CASE("water that enters through an opening comes from rest, unless backflow is free") {
  // Without friction, Bernoulli's law gives the speed from a reservoir; a slight drag holds it.
  constexpr double drop = 500;
  constexpr double drag = 10;
  Handle handle(water_box(Cells::triangles, 4, 2, {2, 1, 0}));
  NewtonLog log(handle);
  set_water(handle);
  set_convection(handle);
  handle.set(SDHDG_BRINKMAN_DRAG, SDHDG_ALL, drag);
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_left, drop);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
  handle.solve();
  const double speed = handle.total_flux(tag::stokes_right);
  CHECK(std::abs((water_density * speed * speed / 2 + 2 * drag * speed) / drop - 1) < 1e-10);
  CHECK(std::abs(force_on(handle, tag::stokes_left)[0] / (-2 * drag * speed) - 1) < 1e-8);
  CHECK(log.warnings.find("backflow") != std::string::npos);

  handle.set_option("backflow", "free");
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_left, 0.1);
  handle.solve();
  CHECK(std::abs(handle.total_flux(tag::stokes_right) * 2 * drag / 0.1 - 1) < 1e-10);
}

TEST_CASE("an eddy that crosses open boundaries only loses energy") {
  for (const int kind : {SDHDG_BC_TRACTION, SDHDG_BC_OUTLET_PRESSURE}) {
    Handle handle(distorted(water_box(Cells::triangles, 6, 6, {1, 1, 0}), 0.1, 2));
    set_water(handle);
    set_convection(handle);
    for (const int side : {tag::stokes_left, tag::stokes_right})
      handle.set_constant(kind, side, std::vector<double>(kind == SDHDG_BC_TRACTION ? 2 : 1));
    handle.set_vector_field(SDHDG_INITIAL_VELOCITY, SDHDG_ALL, [](const Point &x) {
      const double y = x[1];
      return Point{(1 + x[0]) * y * (1 - y) * (1 - 2 * y) * 4, -2 * y * y * (1 - y) * (1 - y), 0};
    });
    double before = HUGE_VAL;
    for (int step = 0; step < 12; ++step) {
      INFO("kind ", kind, " step ", step);
      take_step(handle, 0.4);
      CHECK(size_of_velocity(handle) < before);
      before = size_of_velocity(handle);
    }
    CHECK(before > 0.02);
  }
}
