// What an order, a mesh or a time step cannot resolve is mended, or gets a warning.
#include <doctest/doctest.h>

#include <cmath>

#include "support/layers.hpp"

using namespace support;

TEST_CASE("a tiny permeability in one direction leaves the flow along the other exact") {
  for (const int dim : {2, 3}) {
    for (const double across : {1e-18, 1e-22, 1e-25, 1e-29, 1e-50}) {
      INFO(dim, "D, across ", across);
      std::vector<Planes> axes = {{0, 50, 100}, {-10, 0}};
      if (dim == 3) axes.insert(axes.begin() + 1, {0, 1});
      Handle handle(layers(axes));
      const Warnings warnings(handle);
      std::vector<double> permeability(dim, 1e-12);
      permeability.back() = across;
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
      handle.set_constant(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
      handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 1e4);
      handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0);
      handle.solve();
      CHECK(std::abs(handle.total_flux(SDHDG_SIDE_X_MAX) / 1e-6 - 1) < 1e-6);
      CHECK(warnings.text == "");

      // Across, the digits are lost, and that must be said.
      handle.ok(sdhdg_unset(handle, SDHDG_BC_PRESSURE, SDHDG_ALL));
      handle.set(SDHDG_BC_PRESSURE, lid_tag(dim), 1e4);
      handle.set(SDHDG_BC_PRESSURE, floor_tag(dim), 0);
      if (sdhdg_solve(handle) != SDHDG_OK) {
        CHECK(handle.error().find("anisotropic") != std::string::npos);
        continue;
      }
      const double error = std::abs(handle.total_flux(floor_tag(dim)) / (across * 1e8) - 1);
      CHECK((error < 1e-6 || warnings.mention("anisotropic")));
    }
  }
}

TEST_CASE("a load across the tight direction does not spoil a later one along it") {
  Handle handle(layers({{0, 50, 100}, {-10, 0}}));
  const Warnings warnings(handle);
  handle.set_constant(SDHDG_MOBILITY, SDHDG_ALL, {1e-9, 1e-24});
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 0);
  handle.set(SDHDG_BC_FLUX, SDHDG_SIDE_Y_MAX, -1e-20);
  handle.solve();
  CHECK(warnings.mention("anisotropic"));
  handle.set(SDHDG_BC_FLUX, SDHDG_SIDE_Y_MAX, 0);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 1e4);
  handle.solve();
  CHECK(std::abs(handle.total_flux(SDHDG_SIDE_X_MAX) / 1e-6 - 1) < 1e-6);
}

TEST_CASE("neither a sliver nor a sealed layer of gravel is made a short circuit") {
  Handle sliver(layers({{0, 50, 50 + 1e-5, 100}, {-10, 0}}));
  const Warnings warnings(sliver);
  sliver.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-9);
  sliver.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MAX, 1e4);
  sliver.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MIN, 0);
  sliver.solve();
  CHECK(std::abs(sliver.total_flux(SDHDG_SIDE_Y_MIN) / 1e-4 - 1) < 1e-10);
  CHECK(warnings.text == "");

  Handle sealed(layers({{0, 10}, planes(-30, 0, 3)}));
  sealed.set_array(SDHDG_MOBILITY, SDHDG_ALL, {1e-17, 1e-17, 1e-5, 1e-17, 1e-17, 1e-17}, 2);
  sealed.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MAX, 3e4);
  sealed.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MIN, 0);
  sealed.solve();
  CHECK(std::abs(sealed.total_flux(SDHDG_SIDE_Y_MIN) / 1e-13 - 1) < 1e-6);
}

TEST_CASE("at order 1 the pressure at points has its slope under gravity") {
  for (const int dim : {2, 3}) {
    for (const double drainage : {0.0, 0.5, 1.0}) {
      INFO(dim, "D, drainage ", drainage);
      std::vector<Planes> axes(dim - 1, planes(0, 100, 2));
      axes.push_back(planes(-50, 50, 4));
      Handle handle(layers(axes), 1);
      Point weight{};
      weight[dim - 1] = -water_weight;
      const ScalarField exact = [&](const Point &p) {
        return water_weight * (50 - p[dim - 1] + drainage * std::min(p[dim - 1], 0.0));
      };
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
      handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-12);
      handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, weight);
      handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
      handle.set(SDHDG_BC_OUTLET_PRESSURE, lid_tag(dim), 0);
      handle.set_scalar_field(SDHDG_BC_PRESSURE, floor_tag(dim), exact);
      handle.solve();
      for (const double height : {-49.0, -30.0, -1.0, 3.0, 48.0}) {
        Point point = {31, 17, 0};
        point[dim - 1] = height;
        CHECK(std::abs(handle.pressure(point) - exact(point)) / water_weight < 1e-11);
      }
    }
  }
}

TEST_CASE("a conduit with too few cells across gets a warning, and any other its right flow") {
  struct Case {
    int dim, across, order;
    bool is_in_rock;
    const char *warning;
  };
  for (const Case &c : {Case{2, 1, 1, true, "only 1 cell across"},
                        {2, 1, 1, false, "only 1 cell across"},
                        {2, 2, 1, true, "only 2 cells across"},
                        {2, 1, 2, true, ""},
                        {2, 8, 1, true, ""},
                        {3, 1, 2, false, "only 1 cell across"},
                        {3, 1, 2, true, "only 1 cell across"},
                        {3, 2, 2, false, ""},
                        {3, 1, 4, false, ""}}) {
    INFO(c.dim, "D, ", c.across, " across, order ", c.order, ", in rock ", c.is_in_rock);
    Planes section = planes(0, 0.1, c.across);
    if (c.is_in_rock) {
      section.insert(section.begin(), -5);
      section.push_back(5);
    }
    std::vector<Planes> axes(c.dim, section);
    axes[0] = planes(0, 1000, 5);
    const auto tag_of = [](const Point &p) {
      return std::min(p[1], p[2]) >= 0 && std::max(p[1], p[2]) < 0.1 ? tag::stokes : tag::darcy;
    };
    Handle handle(layers(axes, tag_of), c.order);
    const Warnings warnings(handle);
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-14);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MIN, 1);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, 0);
    handle.solve();
    // The flow through a square duct is 0.035144 a^4 times the slope over the viscosity.
    const double exact = (c.dim == 2 ? 1e-3 / 12 : 0.035144e-4) / 1000 / water_viscosity;
    const double ratio = handle.total_flux(SDHDG_SIDE_X_MAX) / exact;
    if (*c.warning == '\0') {
      CHECK(warnings.text == "");
      CHECK(std::abs(ratio - 1) < 0.03);
    } else {
      CHECK(warnings.mention(c.warning));
      CHECK(warnings.mention("order " + std::to_string(c.order)));
    }
  }
}

TEST_CASE("a step too short to cross a drained cell gets a warning") {
  for (const int order : {2, 3}) {
    for (const double reach : {0.01, 0.11, 0.31}) {
      INFO("order ", order, ", kappa dt / (S h^2) ", reach);
      Handle handle(layers({{0, 1}, planes(-10, 0, 10)}), order);
      const Warnings warnings(handle);
      handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-14);
      handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-7);
      handle.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, 1e5);
      handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MAX, 0);
      take_step(handle, reach * 1e7);
      double highest = 0;
      for (int i = 0; i < 2100; ++i)
        highest = std::max(highest, handle.pressure({i % 21 / 20.0, -0.03 * (i - i % 21) / 21, 0}));
      CHECK(warnings.mention("too short") == (highest > 1.02e5));
    }
  }
}
