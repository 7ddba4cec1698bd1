// The exchange through beds that are bent, patchy, walled or thin, with default options.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "support/layers.hpp"

using namespace support;

namespace {

constexpr double mu = water_viscosity;

/// Planes along x, across y in 3D only, and up.
std::vector<Planes> axes(int dim, const Planes &along, const Planes &across, const Planes &up) {
  return dim == 2 ? std::vector{along, up} : std::vector{along, across, up};
}

/// The greatest error of a tag's face fluxes, over the largest of them.
double flux_error(const Handle &handle, int facet_tag, const ScalarField &exact_velocity) {
  const FaceTable faces = handle.faces();
  std::vector<double> exact;
  for (const sdhdg_index face : handle.facet_faces(facet_tag))
    exact.push_back(exact_velocity(faces.centroids[face]) * faces.areas[face]);
  return relative_difference(handle.facet_flux(facet_tag), exact);
}

double budget(const Handle &handle, int term) {
  double rate = 0;
  handle.ok(sdhdg_get_budget(handle, SDHDG_DARCY, SDHDG_ALL, term, &rate));
  return rate;
}

/// The inflow to the river's bed alone, under the pressure of lubrication theory.
double lubrication_exchange() {
  // The pressure falls as the integral of depth^-3, and the depth is linear in each column.
  const double width = 1000.0 / River::columns;
  const auto drop_to = [&](double x) {
    double sum = 0;
    for (int column = 0; column * width < x; ++column) {
      const double start = -River::bed(column * width);
      const double length = std::min(width, x - column * width);
      const double end = start + (-River::bed((column + 1) * width) - start) * length / width;
      sum += length * (start + end) / (2 * start * start * end * end);
    }
    return sum;
  };
  Handle handle(mapped(only(River::flat_mesh(), tag::darcy), River::bend), 4);
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, River::permeability / mu);
  handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL,
                          [&](const Point &p) { return 1 - drop_to(p[0]) / drop_to(1000); });
  for (const int side : {SDHDG_SIDE_X_MIN, SDHDG_SIDE_X_MAX, SDHDG_SIDE_Y_MIN})
    handle.set(SDHDG_BC_FLUX, side, 0);
  handle.solve();
  return budget(handle, SDHDG_BUDGET_BOUNDARY_IN);
}

}  // namespace

TEST_CASE("an undulating river has the exchange of lubrication theory") {
  Handle handle(mapped(River::flat_mesh(), River::bend));
  const Warnings warnings(handle);
  River::set_on(handle);
  handle.solve();
  const double ratio = budget(handle, SDHDG_BUDGET_EXCHANGE_IN) / lubrication_exchange();
  MESSAGE("over the right exchange: ", ratio);
  CHECK(std::abs(ratio - 1) < 0.1);
  CHECK(warnings.text == "");
}

TEST_CASE("the river's exchange is the same in 3D, at every order, and under any inflow") {
  const double exact = lubrication_exchange();
  const Planes up = {-1, -0.75, -0.5, -0.25, 0, 1.0 / 3, 2.0 / 3, 1};
  Handle wide(mapped(layers({planes(0, 1000, River::columns), {0, 20}, up}), [](const Point &p) {
    return Point{p[0], p[1], River::bend({p[0], p[2], 0})[1]};
  }));
  River::set_on(wide);
  for (const int side : {SDHDG_SIDE_Y_MIN, SDHDG_SIDE_Z_MAX}) wide.set(SDHDG_BC_SLIP, side, 0);
  wide.solve();
  CHECK(std::abs(budget(wide, SDHDG_BUDGET_EXCHANGE_IN) / (20 * exact) - 1) < 0.1);

  for (const int order : {1, 2, 3}) {
    CAPTURE(order);
    Handle handle(
        mapped(mapped(River::flat_mesh(), River::bend), scaling({1, 1, 1}, {5e5, 300, 0})), order);
    River::set_on(handle);
    const auto error = [&] {
      handle.solve();
      return std::abs(budget(handle, SDHDG_BUDGET_EXCHANGE_IN) / exact - 1);
    };
    CHECK(error() < 0.1);
    const double discharge = handle.total_flux(SDHDG_SIDE_X_MAX);
    handle.set(SDHDG_BC_STOKES_FLOW_RATE, SDHDG_SIDE_X_MIN, -discharge);
    CHECK(error() < 0.1);
    handle.set_vector(SDHDG_BC_VELOCITY, SDHDG_SIDE_X_MIN, {discharge, 0, 0});
    CHECK(error() < 0.1);
  }
}

TEST_CASE("a pond seeps through each patch of sand and clay at its own rate") {
  for (const int dim : {2, 3}) {
    for (const int order : {1, 2, 3}) {
      INFO(dim, "D, order ", order);
      const auto permeability = [dim](const Point &p) {
        return std::abs(p[0] - 15) < 5 && (dim == 2 || std::abs(p[1] - 15) < 5) ? 1e-11 : 1e-15;
      };
      Handle handle(layers(axes(dim, planes(0, 30, 3), planes(0, 30, 3), {-1, 0, 1})), order);
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, mu);
      handle.set_scalar_field(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
      handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
      handle.set(SDHDG_BC_OUTLET_PRESSURE, lid_tag(dim), 1000);
      handle.set(SDHDG_BC_PRESSURE, floor_tag(dim), 0);
      handle.solve();
      const double error = flux_error(handle, floor_tag(dim),
                                      [&](const Point &p) { return permeability(p) * 1000 / mu; });
      CHECK(error < 2e-10);
    }
  }
}

TEST_CASE("only the face of a porous floor that the host draws on takes water") {
  for (const int dim : {2, 3}) {
    for (const int order : {1, 2, 3}) {
      INFO(dim, "D, order ", order);
      Handle handle(layers(axes(dim, planes(0, 50, 5), {0, 10}, {0, 1})), order);
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, mu);
      handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
      handle.set(SDHDG_BC_OUTLET_PRESSURE, lid_tag(dim), 0);
      handle.set_array(SDHDG_BC_POROUS, floor_tag(dim),
                       {0, 1e8, 100, 0, 1e8, 100, -1000, 1e8, 100, 0, 1e8, 100, 0, 1e8, 100}, 3);
      handle.solve();
      const double error = flux_error(handle, floor_tag(dim), [](const Point &p) {
        return std::abs(p[0] - 25) < 5 ? 1e-5 : 0;
      });
      CHECK(error < 1e-10);
    }
  }
}

TEST_CASE("a membrane between walls passes water up to its edge") {
  for (const int dim : {2, 3}) {
    for (const int order : {1, 2, 3}) {
      INFO(dim, "D, order ", order);
      const Planes across = planes(0, 0.01, 2);
      const auto tag_of = [](const Point &p) {
        return p[0] > 0 && p[0] < 1e-4 ? tag::darcy : tag::stokes;
      };
      Handle handle(
          layers(axes(dim, {-0.01, -0.005, 0, 1e-4, 0.005, 0.01}, across, across), tag_of), order);
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, mu);
      handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-14);
      handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MIN, 1e5);
      handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, 0);
      handle.solve();
      const double exact = 1e-14 * std::pow(0.01, dim - 1) * 1e5 / (mu * 1e-4);
      const double error = std::abs(handle.total_flux(SDHDG_SIDE_X_MAX) / exact - 1);
      CHECK(error < 1e-5);
    }
  }
}

TEST_CASE("a porous floor or bank leaks evenly up to its walls and its lid") {
  constexpr double resistance = 5e9;
  const ScalarField even = [](const Point &) { return 1000 / resistance; };
  const auto check = [&](Handle &handle, int leaking) {
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, mu);
    handle.solve();
    CHECK(flux_error(handle, leaking, even) < 2e-11);
  };
  for (const int order : {1, 2, 3}) {
    CAPTURE(order);
    Handle river(layers({planes(0, 1000, 5), planes(0, 10, 2), {0, 1}}), order);
    river.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_Z_MAX, 1000);
    river.set_constant(SDHDG_BC_POROUS, SDHDG_SIDE_Z_MIN, {0, resistance, 100});
    check(river, SDHDG_SIDE_Z_MIN);

    Handle pond(layers({planes(0, 20, 2), planes(0, 20, 2), planes(0, 2, 2)}), order);
    pond.set_constant(SDHDG_BC_POROUS, SDHDG_ALL, {0, resistance, 100});
    pond.set(SDHDG_BC_STOKES_FLOW_RATE, SDHDG_SIDE_Z_MAX, -(400 + 4 * 40) * even({}));
    for (int side = SDHDG_SIDE_X_MIN; side <= SDHDG_SIDE_Z_MIN; ++side) check(pond, side);

    const auto pond_or_ditch = [](const Point &p) {
      return p[0] < 20 || std::abs(p[1] - 10.5) < 0.5 ? tag::stokes : -1;
    };
    Handle ditch(layers({planes(0, 60, 6), {0, 10, 11, 21}, {0, 1}}, pond_or_ditch), order);
    ditch.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_Z_MAX, 1000);
    ditch.set_constant(SDHDG_BC_POROUS, SDHDG_SIDE_Z_MIN, {0, resistance, 100});
    check(ditch, SDHDG_SIDE_Z_MIN);
  }
}

TEST_CASE("a thin slot that zigzags or dips follows the cubic law") {
  const auto over_cubic_law = [](int columns, double slope, bool zigzags) {
    const auto tilt = [=](const Point &p) {
      const double run = zigzags ? 1 - std::abs(std::fmod(p[0], 2) - 1) : p[0];
      return Point{p[0], p[1] + slope * run, 0};
    };
    Handle handle(mapped(layers({planes(0, 10, columns), planes(0, 1e-3, 2)}), tilt));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, mu);
    if (zigzags) {
      handle.set_vector(SDHDG_BC_TRACTION, SDHDG_SIDE_X_MIN, {1, 0, 0});
      handle.set_vector(SDHDG_BC_TRACTION, SDHDG_SIDE_X_MAX, {});
    } else {
      handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MIN, 1);
      handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, 0);
    }
    handle.solve();
    const double stretch = std::hypot(1, slope);
    const double ratio =
        handle.total_flux(SDHDG_SIDE_X_MAX) * 12 * mu * 10 * stretch / std::pow(1e-3 / stretch, 3);
    MESSAGE("over the cubic law: ", ratio);
    return ratio;
  };
  CHECK(std::abs(over_cubic_law(20, 0.3, true) - 1) < 0.03);
  CHECK(std::abs(over_cubic_law(10, std::tan(std::numbers::pi / 6), false) - 1) < 0.03);
}

TEST_CASE("a flat tight bed follows the stream's own pressure") {
  // The stream function is f(Y) sin(m x), with Y the height over the bed and
  // f = (a + Y) exp(m Y) + d exp(-m Y). Below, p = amplitude exp(m Y) cos(m x).
  constexpr double m = std::numbers::pi, permeability = 1e-12, kappa = permeability / mu;
  const double gamma = mu / std::sqrt(permeability), c = 2 * mu * m, seepage = m * kappa * c;
  const double slip = c * (1 - seepage) / (gamma - c * seepage), amplitude = c * (slip - 1);
  const double a = (kappa * amplitude + (slip - 1) / m) / 2, d = kappa * amplitude - a;
  const auto f = [=](int n, double y) {
    return std::pow(m, n) * (a + y + n / m) * std::exp(m * y) +
           std::pow(-m, n) * d * std::exp(-m * y);
  };
  const auto error_in_bed = [&](const char *name, int order, const char *scheme) {
    Handle handle(name, order);
    const int up = handle.dim() - 1;
    const auto vector = [up](double along, double upward) {
      Point value = {along, 0, 0};
      value[up] = upward;
      return value;
    };
    handle.set_option("scheme", scheme);
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, mu);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
    handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
    handle.set_vector_field(SDHDG_BC_TRACTION, tag::stokes_top, [&](const Point &p) {
      return vector(mu * (f(2, 0.5) + m * m * f(0, 0.5)) * std::sin(m * p[0]),
                    c * (std::exp(m / 2) - f(1, 0.5)) * std::cos(m * p[0]));
    });
    handle.set_scalar_field(SDHDG_BC_PRESSURE, tag::darcy_bottom, [&](const Point &p) {
      return amplitude * std::exp(-m / 2) * std::cos(m * p[0]);
    });
    handle.solve();
    const VectorField exact = [&](const Point &p) {
      const double size = kappa * amplitude * m * std::exp(m * (p[up] - 0.5));
      return vector(size * std::sin(m * p[0]), -size * std::cos(m * p[0]));
    };
    const double size = std::abs(kappa * amplitude) * std::sqrt(m * (1 - std::exp(-m)) / 2);
    return handle.velocity_error(exact, SDHDG_DARCY) / size;
  };
  for (const char *name : {"square_170.msh", "square_624.msh", "cube_468.msh", "cube_2741.msh"}) {
    for (const int order : {1, 2, 3}) {
      if (order != 2 && name[0] == 'c') continue;
      const double paper = error_in_bed(name, order, "paper");
      const double robust = error_in_bed(name, order, "auto");
      MESSAGE(std::string(name), ", order ", order, ": paper ", paper, ", robust ", robust);
      CHECK(robust < (name[0] == 'c' ? 0.2 : 0.6) * paper);
    }
  }
}
