// Forchheimer's, Brinkman's and the canopy's drag against exact solutions.
#include <doctest/doctest.h>

#include <cmath>

#include "common.hpp"

using namespace support;

namespace {

/// The root of linear u + quadratic u^2 = force.
double speed_under(double force, double linear, double quadratic) {
  return 2 * force / (linear + std::sqrt(linear * linear + 4 * quadratic * force));
}

}  // namespace

TEST_CASE("Forchheimer's column of two layers has its exact flow") {
  for (const Cells cells : {Cells::triangles, Cells::quadrilaterals, Cells::hexahedra}) {
    const Affine tilt = rotation(0.5, dim_of(cells) == 2 ? Point{0, 0, 1} : Point{1, 2, 0.5});
    Handle handle(mapped(distorted(box(cells, 2, 4), dim_of(cells) == 2 ? 0.15 : 0, 1), tilt));
    handle.ok(sdhdg_set_region(handle, tag::stokes, SDHDG_DARCY));
    if (cells == Cells::quadrilaterals) handle.set_option("darcy_face_flux", "constant");
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_PERMEABILITY, tag::stokes, 1e-5);
    handle.set(SDHDG_PERMEABILITY, tag::darcy, 1e-7);
    handle.set(SDHDG_FORCHHEIMER, tag::stokes, 2e5);
    handle.set(SDHDG_FORCHHEIMER, tag::darcy, 2e6);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
    for (const double drop : {1e6, 1e-3, 1e4, -1e4, 0.0}) {
      INFO(std::string(name_of(cells)), " drop ", drop);
      handle.set(SDHDG_BC_PRESSURE, tag::stokes_top, drop);
      handle.solve();
      const double exact = std::copysign(speed_under(std::abs(drop), 5050, 1.1e6), drop);
      CHECK(std::abs(handle.total_flux(tag::darcy_bottom) - exact) <= 1e-10 * std::abs(exact));
      CHECK(handle.statistic("newton_steps") <= 12);
    }
  }
}

TEST_CASE("Forchheimer's law holds in the radial flow to a well") {
  constexpr double rate = 0.05;
  constexpr double linear = 1e4;
  constexpr double quadratic = 2e6;
  constexpr double pi = 3.14159265358979324;
  Handle handle(disc(12, 0), 3);
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1 / linear);
  handle.set(SDHDG_FORCHHEIMER, SDHDG_ALL, quadratic);
  const auto exact = [&](const Point &x) {
    const double r = std::hypot(x[0], x[1]);
    const double flow = rate / (2 * pi);
    return linear * flow * std::log(r) + quadratic * flow * flow * (1 - 1 / r);
  };
  handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL, exact);
  const Point centre{};
  handle.ok(sdhdg_set_well(handle, 1, 1, centre.data()));
  handle.ok(sdhdg_set_well_rate(handle, 1, -rate));
  handle.solve();
  const Point probe = {0.31, 0.17, 0};
  CHECK(std::abs(handle.pressure(probe) / exact(probe) - 1) < 1e-3);
}

TEST_CASE("a pond seeps through gravel by Forchheimer's law, on its old Stokes factors") {
  Handle handle(box(Cells::triangles, 4));
  handle.set_option("keep_stokes_factors", "on");
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-7);
  handle.set(SDHDG_FORCHHEIMER, SDHDG_ALL, 2e6);
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 1e4);
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
  handle.solve();
  CHECK(std::abs(handle.total_flux(tag::interface) / speed_under(1e4, 5e3, 1e6) - 1) < 1e-10);
  CHECK(handle.statistic("factorizations") > 1);
  CHECK(handle.statistic("stokes_factorizations") == 1);
}

TEST_CASE("Brinkman's channel converges to its exact profile") {
  constexpr double permeability = 1e-2;
  constexpr double gradient = 1e-3;
  const auto exact = [](const Point &x) {
    const double root = std::sqrt(permeability);
    const double shape = 1 - std::cosh((x[1] - 0.5) / root) / std::cosh(0.5 / root);
    return Point{gradient * permeability / water_viscosity * shape, 0, 0};
  };
  for (const char *scheme : {"paper", "robust"}) {
    for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
      INFO(std::string(scheme), " ", std::string(name_of(cells)));
      const auto error = [&](int up) {
        // In 3D the walls are the sides, and the floor and the top slip.
        Handle handle(dim_of(cells) == 2 ? water_box(cells, up, up, {1, 1, 0})
                                         : water_box(cells, up, 1, {1, 1, 1.0 / up}),
                      dim_of(cells) == 2 ? 3 : 2);
        handle.set_option("scheme", scheme);
        handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
        handle.set(SDHDG_BRINKMAN_DRAG, SDHDG_ALL, water_viscosity / permeability);
        if (dim_of(cells) == 3) handle.set(SDHDG_BC_SLIP, tag::interface, 0);
        if (dim_of(cells) == 3) handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
        handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_left, gradient);
        handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
        handle.solve();
        CHECK(handle.statistic("newton_steps") == 0);
        return handle.velocity_error(exact) /
               handle.velocity_error([](const Point &) { return Point{}; });
      };
      const double fine = error(16);
      CHECK(fine < (dim_of(cells) == 2 ? 1e-4 : 1e-3));
      CHECK(std::log2(error(8) / fine) > (dim_of(cells) == 2 ? 3.7 : 2.7));
    }
  }
}

TEST_CASE("drags that vary inside cells hold a plug flow") {
  constexpr double speed = 0.2;
  Handle handle(water_box(Cells::triangles, 4, 2, {2, 1, 0}));
  set_water(handle);
  handle.set_scalar_field(SDHDG_BRINKMAN_DRAG, SDHDG_ALL, [](const Point &x) { return 3 * x[0]; });
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_left, 6 * speed);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
  handle.solve();
  CHECK(std::abs(handle.total_flux(tag::stokes_right) / speed - 1) < 1e-11);

  handle.set_scalar_field(SDHDG_CANOPY_DRAG, SDHDG_ALL, [](const Point &x) { return 500 * x[0]; });
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_left, 6 * speed + 1000 * speed * speed);
  handle.solve();
  CHECK(std::abs(handle.total_flux(tag::stokes_right) / speed - 1) < 1e-10);
}
