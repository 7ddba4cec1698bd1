// Solutions that the scheme must reproduce, and its rates of convergence.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "support/cases.hpp"

using namespace support;

namespace {

/// Shiue's second example in DuMux's convergence tests, on (0, 1) x (0, 2).
Exact polynomial() {
  Exact exact;
  exact.stokes_velocity = [](const Point &p) {
    const double x = p[0], y = p[1] - 1;
    return Point{y * y + x * y + 3 * x - 1, x * (x - 1) - y * y / 2 - 3 * p[1] + 1, 0};
  };
  exact.stokes_pressure = [](const Point &p) { return 2 * p[0] + p[1] - 1; };
  exact.darcy_velocity = [](const Point &p) {
    const double x = p[0], y = p[1] - 1;
    return Point{-(1 - 2 * x) * y - 2, -x * (1 - x) - y * y - 2, 0};
  };
  exact.darcy_pressure = [](const Point &p) {
    const double x = p[0], y = p[1] - 1;
    return x * (1 - x) * y + y * y * y / 3 + 2 * x + 2 * p[1] + 4;
  };
  return exact;
}

/// After Chen, Gunzburger, Hua and Wang, on (0, pi) x (-1, 1).
Exact any_parameters(double mu, double kappa, double gamma) {
  const double c = kappa / 2 - gamma / (4 * mu * mu);
  const auto v = [=](double y) { return -kappa - y / (2 * mu) + c * y * y; };
  const auto slope = [=](double y) { return -1 / (2 * mu) + 2 * c * y; };
  return {
      mu,
      kappa,
      gamma,
      [=](const Point &p) {
        return Point{slope(p[1]) * std::cos(p[0]), v(p[1]) * std::sin(p[0]), 0};
      },
      [](const Point &) { return 0.0; },
      [=](const Point &p) {
        return Point{-kappa * std::exp(p[1]) * std::cos(p[0]),
                     -kappa * std::exp(p[1]) * std::sin(p[0]), 0};
      },
      [](const Point &p) { return std::exp(p[1]) * std::sin(p[0]); },
      [=](const Point &p) {
        return Point{mu * slope(p[1]) * std::cos(p[0]), mu * (v(p[1]) - 2 * c) * std::sin(p[0]), 0};
      },
      {},
      {std::numbers::pi, 1, 1}};
}

std::array<double, 4> errors_on(const TestMesh &mesh, int order, const Exact &exact) {
  Handle handle(mesh, order);
  exact.set_on(handle);
  handle.solve();
  return exact.errors(handle);
}

}  // namespace

TEST_CASE("degree 4 and above reproduce the polynomial solution, and degree 3 does not") {
  const TestMesh mesh = mapped(distorted(box(Cells::triangles, 4), 0.2, 1), scaling({1, 2, 1}));
  for (int order = 4; order <= 6; ++order) {
    for (const double error : errors_on(mesh, order, polynomial())) CHECK(error < 1e-10);
  }
  CHECK(errors_on(mesh, 3, polynomial())[3] > 1e-5);
}

TEST_CASE("degree 2 reproduces the Beavers-Joseph channel") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    const Exact exact = channel(dim_of(cells), 0.3, 0.02, 4);
    for (const double error : errors_on(distorted(box(cells, 4), 0.2, 2), 2, exact))
      CHECK(error < 6e-13);
  }
}

TEST_CASE("the solution for any parameters converges at the full rate") {
  const TestMesh mesh =
      mapped(box(Cells::triangles, 32), scaling({std::numbers::pi, 2, 1}, {0, -1, 0}));
  for (const auto &[mu, kappa, gamma] :
       {std::array{1.0, 1.0, 1.0}, {0.2, 0.05, 0.3}, {20.0, 50.0, 0.1}}) {
    const Exact exact = any_parameters(mu, kappa, gamma);
    check_rates(errors_on(mesh, 2, exact), errors_on(refined(mesh), 2, exact), 2);
  }
}

TEST_CASE("rates are k + 1 for the velocity and k for the pressure in 2D") {
  for (int order = 1; order <= 6; ++order) {
    CAPTURE(order);
    // The Stokes pressure nears its rate from below; at high orders round-off comes early.
    const TestMesh mesh =
        order <= 3 ? refined(refined(simplex_mesh("square_170.msh"))) : box(Cells::triangles, 4);
    check_rates(errors_on(mesh, order, manufactured(2)),
                errors_on(refined(mesh), order, manufactured(2)), order);
  }
}

TEST_CASE("rates are k + 1 for the velocity and k for the pressure in 3D") {
  for (int order = 1; order <= 4; ++order) {
    CAPTURE(order);
    const int across = std::array{6, 4, 2, 2}[order - 1];
    check_rates(errors_on(box(Cells::tetrahedra, across), order, manufactured(3)),
                errors_on(box(Cells::tetrahedra, 2 * across), order, manufactured(3)), order);
  }
}

TEST_CASE("the gradient of a large polynomial in the force moves only the pressure") {
  constexpr double size = 1e6;
  const auto potential = [](const Point &p) {
    return size * (std::pow(p[0], 4) * p[1] - p[1] * p[1] + p[0] * p[2]);
  };
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    for (int order = 1; order <= 3; ++order) {
      const int dim = dim_of(cells);
      const Exact exact = manufactured(dim);
      Handle handle(distorted(box(cells, dim == 2 ? 6 : 2), 0.2, 3), order);
      exact.set_on(handle);
      handle.solve();
      const Probes before(handle);
      const auto gradient = [](const Point &p) {
        return Point{size * (4 * std::pow(p[0], 3) * p[1] + p[2]),
                     size * (std::pow(p[0], 4) - 2 * p[1]), size * p[0]};
      };
      handle.set_vector_field(SDHDG_BODY_FORCE, tag::darcy, gradient);
      handle.set_vector_field(SDHDG_BODY_FORCE, tag::stokes, [&](const Point &p) {
        const Point f = exact.force(p), g = gradient(p);
        return Point{f[0] + g[0], f[1] + g[1], f[2] + g[2]};
      });
      handle.set_scalar_field(SDHDG_BC_PRESSURE, tag::darcy_bottom, [&](const Point &p) {
        return exact.darcy_pressure(p) + potential(p);
      });
      handle.solve();
      const Probes after(handle);
      CHECK(relative_difference(after.velocity, before.velocity) < 1e-14 * size);
      CHECK(relative_difference(after.pressure, before.pressure) > 1e-2 * size);
      CHECK(handle.pressure_error(potential) < 0.2 * size);
    }
  }
}

TEST_CASE("viscosity and mobility that vary inside cells keep the full rate") {
  // Shear flow with u' = 1 / mu above, and uniform flow across a varying mobility below.
  const auto errors = [](int across, int order) {
    Exact exact;
    exact.friction = 2;
    exact.stokes_velocity = [](const Point &p) {
      return Point{0.5 + std::exp(-0.5) - std::exp(-p[1]), -1, 0};
    };
    exact.stokes_pressure = [](const Point &p) { return std::sin(3 * p[1] - 1.5); };
    exact.darcy_velocity = [](const Point &) { return Point{0, -1, 0}; };
    exact.darcy_pressure = [](const Point &p) { return std::exp(2 * p[1]) / 2 - std::exp(1) / 2; };
    exact.force = [](const Point &p) { return Point{0, 3 * std::cos(3 * p[1] - 1.5), 0}; };
    Handle handle(box(Cells::triangles, across), order);
    exact.set_on(handle);
    handle.set_scalar_field(SDHDG_VISCOSITY, tag::stokes,
                            [](const Point &p) { return std::exp(p[1]); });
    handle.set_scalar_field(SDHDG_MOBILITY, tag::darcy,
                            [](const Point &p) { return std::exp(-2 * p[1]); });
    handle.solve();
    return exact.errors(handle);
  };
  for (int order = 1; order <= 3; ++order) check_rates(errors(8, order), errors(16, order), order);
}

TEST_CASE("a callback that is constant but for round-off gives the constant's answer") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    Handle handle(distorted(box(cells, 2), 0.2, 4), 3);
    set_stirred(handle);
    handle.solve();
    const Probes constant(handle);
    handle.set_scalar_field(SDHDG_VISCOSITY, SDHDG_ALL,
                            [](const Point &p) { return 0.1 * (1 + 1e-13 * p[0]); });
    handle.set_scalar_field(SDHDG_MOBILITY, SDHDG_ALL,
                            [](const Point &p) { return 0.01 * (1 + 1e-13 * p[1]); });
    handle.solve();
    CHECK(Probes(handle).difference(constant) < 2e-12);
  }
}

TEST_CASE("meshes of one region, and the tiniest meshes, solve") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    const Exact exact = channel(dim_of(cells), 1, 1, 1);
    const TestMesh whole = box(cells, 1, 2);
    for (const double error : errors_on(whole, 2, exact)) CHECK(error < 1e-12);

    for (const bool one_cell : {false, true}) {
      TestMesh free = only(whole, tag::stokes);
      TestMesh porous = only(whole, tag::darcy);
      for (TestMesh *mesh : {&free, &porous}) {
        if (one_cell)
          *mesh = {mesh->dim, mesh->vertices, {mesh->cells[0]}, {mesh->cell_tags[0]}, {}, {}};
      }
      Handle stokes(free, 2);
      stokes.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
      stokes.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, exact.stokes_velocity);
      stokes.solve();
      CHECK(stokes.velocity_error(exact.stokes_velocity) < 1e-13);

      Handle darcy(porous, 2);
      darcy.set(SDHDG_MOBILITY, SDHDG_ALL, 1);
      darcy.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL, exact.darcy_pressure);
      darcy.solve();
      CHECK(darcy.velocity_error(exact.darcy_velocity) < 1e-13);
      CHECK(darcy.pressure_error(exact.darcy_pressure) < 1e-13);
    }
  }
}

TEST_CASE("the penalty options change the scheme, and a penalty that is too small is refused") {
  for (const char *name : {"square_170.msh", "cube_468.msh"}) {
    for (int order = 1; order <= 3; ++order) {
      INFO(name, " order ", order);
      Handle handle(name, order);
      const Exact exact = manufactured(handle.dim());
      exact.set_on(handle);
      handle.solve();
      const double by_height = exact.errors(handle)[0];
      handle.set_option("penalty_length", "diameter");
      handle.solve();
      const double by_diameter = exact.errors(handle)[0];
      CHECK(by_diameter != by_height);
      CHECK(by_diameter < 1.5 * by_height);
      handle.set_option("penalty", "0.1");
      handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED,
                    "penalty is too small for the shape of cell");
      CHECK(exact.errors(handle)[0] == by_diameter);
    }
  }
}
