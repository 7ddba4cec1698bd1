// Navier-Stokes flow against exact solutions and published figures.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "common.hpp"

using namespace support;

namespace {

constexpr double pi = std::numbers::pi;

/// The errors in velocity and pressure at Re = 40. In 3D it runs along (cos 30, sin 30, 0).
std::array<double, 2> kovasznay(Cells cells, int divisions, int order, const char *scheme) {
  const int up = dim_of(cells) - 1;
  const double lambda = 20 - std::sqrt(400 + 4 * pi * pi);
  const Point along = up == 1 ? Point{1, 0, 0} : Point{std::cos(pi / 6), std::sin(pi / 6), 0};
  const auto decay = [=](const Point &x) {
    return std::exp(lambda * (along[0] * x[0] + along[1] * x[1] - 0.25));
  };
  const auto velocity = [=](const Point &x) {
    const double level = 1 - decay(x) * std::cos(2 * pi * x[up]);
    Point u = {level * along[0], level * along[1], 0};
    u[up] = lambda / (2 * pi) * decay(x) * std::sin(2 * pi * x[up]);
    return u;
  };
  const double side = up == 1 ? 1 : 0.4;
  Handle handle(water_box(cells, divisions, divisions, {side, side, side}), order);
  handle.set_option("scheme", scheme);
  handle.set_option("convection", "on");
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1.0 / 40);
  handle.set(SDHDG_DENSITY, SDHDG_ALL, 1);
  handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, velocity);
  handle.solve();
  double mean = std::exp(-lambda / 2);
  for (int i = 0; i < up; ++i)
    mean *= std::expm1(2 * lambda * along[i] * side) / (2 * lambda * along[i] * side);
  return {handle.velocity_error(velocity),
          handle.pressure_error([&](const Point &x) { return (mean - decay(x) * decay(x)) / 2; })};
}

/// The paper's solution plus a channel flow, without which its convection would be a gradient.
Exact coupled_flow(int dim, double density) {
  const Exact wave = manufactured(dim);
  const Exact stream = channel(dim, wave.viscosity, wave.mobility, wave.friction);
  const auto vectors = [](const VectorField &a, const VectorField &b) -> VectorField {
    return [=](const Point &x) { return Point{a(x)[0] + 8 * b(x)[0], a(x)[1], a(x)[2]}; };
  };
  const auto scalars = [](const ScalarField &a, const ScalarField &b) -> ScalarField {
    return [=](const Point &x) { return a(x) + 8 * b(x); };
  };
  Exact sum = wave;
  sum.stokes_velocity = vectors(wave.stokes_velocity, stream.stokes_velocity);
  sum.darcy_velocity = vectors(wave.darcy_velocity, stream.darcy_velocity);
  sum.stokes_pressure = scalars(wave.stokes_pressure, stream.stokes_pressure);
  sum.darcy_pressure = scalars(wave.darcy_pressure, stream.darcy_pressure);
  sum.force = [=, u = sum.stokes_velocity](const Point &x) {
    constexpr double step = 1e-5;
    const Point here = u(x);
    const auto moved = [&](double by) {
      return u({x[0] + by * here[0], x[1] + by * here[1], x[2] + by * here[2]});
    };
    const Point ahead = moved(step);
    const Point behind = moved(-step);
    Point force = wave.force(x);
    for (int i = 0; i < 3; ++i) force[i] += density * (ahead[i] - behind[i]) / (2 * step);
    return force;
  };
  return sum;
}

void set_coupled_flow(Handle &handle, const Exact &exact, double density) {
  handle.set_option("convection", "on");
  exact.set_on(handle);
  handle.set(SDHDG_DENSITY, SDHDG_ALL, density);
}

/// Schaefer and Turek's channel: rings of quadrilaterals round the cylinder, and a block behind.
TestMesh cylinder_mesh(int quarter, int rings, int behind, int cylinder_tag) {
  TestMesh mesh;
  const int around = 4 * quarter;
  const std::array<Point, 4> corners = {{{0.4, 0, 0}, {0.4, 0.41, 0}, {0, 0.41, 0}, {0, 0, 0}}};
  const auto add_facet = [&](int a, int b, int tag) {
    mesh.facets.push_back({a, b});
    mesh.facet_tags.push_back(tag);
  };
  const auto at = [&](int ring, int i) { return ring * around + i % around; };
  for (int ring = 0; ring <= rings; ++ring) {
    const double share = (std::pow(5, 1.0 * ring / rings) - 1) / 4;
    for (int i = 0; i < around; ++i) {
      const double angle = 2 * pi * i / around - pi / 4;
      const Point circle = {0.2 + 0.05 * std::cos(angle), 0.2 + 0.05 * std::sin(angle), 0};
      const double along = 1.0 * (i % quarter) / quarter;
      Point &x = mesh.vertices.emplace_back();
      for (int c = 0; c < 2; ++c) {
        const double edge =
            std::lerp(corners[i / quarter][c], corners[(i / quarter + 1) % 4][c], along);
        x[c] = std::lerp(circle[c], edge, share);
      }
      if (ring == 0) add_facet(at(0, i), at(0, i + 1), cylinder_tag);
      if (ring == rings && i / quarter == 2)
        add_facet(at(ring, i), at(ring, i + 1), tag::stokes_left);
      if (ring < rings)
        mesh.cells.push_back({at(ring, i), at(ring + 1, i), at(ring + 1, i + 1), at(ring, i + 1)});
    }
  }
  const auto in_wake = [&](int column, int j) {
    return column == 0 ? at(rings, j) : (rings + 1) * around + (column - 1) * (quarter + 1) + j;
  };
  for (int column = 1; column <= behind; ++column) {
    for (int j = 0; j <= quarter; ++j) {
      mesh.vertices.push_back(
          {0.4 + 1.8 * std::pow(1.0 * column / behind, 1.6), 0.41 * j / quarter, 0});
      if (j == quarter) continue;
      mesh.cells.push_back({in_wake(column - 1, j), in_wake(column, j), in_wake(column, j + 1),
                            in_wake(column - 1, j + 1)});
      if (column == behind)
        add_facet(in_wake(column, j), in_wake(column, j + 1), tag::stokes_right);
    }
  }
  mesh.cell_tags.assign(mesh.cells.size(), tag::stokes);
  return mesh;
}

}  // namespace

TEST_CASE("Kovasznay's flow converges at the full rate") {
  struct Trial {
    Cells cells;
    int divisions;
    int order;
  };
  for (const char *scheme : {"paper", "robust"}) {
    for (const Trial &trial : {Trial{Cells::triangles, 12, 1}, Trial{Cells::triangles, 10, 2},
                               Trial{Cells::triangles, 6, 3}, Trial{Cells::tetrahedra, 2, 2}}) {
      INFO(std::string(scheme), " ", std::string(name_of(trial.cells)), " order ", trial.order);
      const auto coarse = kovasznay(trial.cells, trial.divisions, trial.order, scheme);
      const auto fine = kovasznay(trial.cells, 2 * trial.divisions, trial.order, scheme);
      CHECK(std::log2(coarse[0] / fine[0]) > trial.order + 0.8);
      CHECK(std::log2(coarse[1] / fine[1]) > trial.order - 0.2);
    }
  }
}

TEST_CASE("a manufactured coupled flow converges at the full rate") {
  for (const char *scheme : {"paper", "robust"}) {
    for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
      const int dim = dim_of(cells);
      // The meshes in 3D are too coarse for the layers of a faster flow.
      const double density = dim == 2 ? 100 : 20;
      const Exact exact = coupled_flow(dim, density);
      for (int order = 2; order <= (dim == 2 ? 3 : 2); ++order) {
        INFO(std::string(scheme), " in ", dim, "D, order ", order);
        const auto errors = [&](int divisions) {
          Handle handle(box(cells, divisions, dim == 2 ? divisions : 2 * divisions / 3), order);
          handle.set_option("scheme", scheme);
          set_coupled_flow(handle, exact, density);
          handle.solve();
          return exact.errors(handle);
        };
        check_rates(errors(dim == 2 ? 8 : 3), errors(dim == 2 ? 16 : 6), order);
      }
    }
  }
}

TEST_CASE("each Newton step conserves mass, and the last ones converge quadratically") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    Handle handle(distorted(box(cells, dim_of(cells) == 2 ? 8 : 2), 0.1, 3));
    NewtonLog log(handle);
    handle.set_option("newton_reuse", "off");
    set_coupled_flow(handle, coupled_flow(dim_of(cells), 300), 300);
    handle.solve();
    const std::size_t last = log.changes.size() - 1;
    REQUIRE(last >= 3);
    for (const double balance : log.mass_balances) CHECK(balance < 4e-12);
    CHECK(log.changes[last] < 1e-5);
    for (const std::size_t step : {last - 1, last})
      CHECK(log.changes[step] < 5 * log.changes[step - 1] * log.changes[step - 1]);
    CHECK(handle.statistic("newton_error") < 1e-11);
  }
}

TEST_CASE("the velocity does not depend on the pressure") {
  Handle handle(cavity_mesh(6));
  set_cavity(handle, 400);
  handle.solve();
  const Probes plain(handle);
  handle.set_vector_field(SDHDG_BODY_FORCE, SDHDG_ALL, [](const Point &x) {
    return Point{3e3 * x[0] * x[0] * x[1], 1e3 * x[0] * x[0] * x[0], 0};
  });
  handle.solve();
  CHECK(relative_difference(Probes(handle).velocity, plain.velocity) < 1e-10);
}

TEST_CASE("the driven cavity at Re = 1000 has Botella and Peyret's least velocity") {
  for (const char *scheme : {"paper", "robust"}) {
    INFO(std::string(scheme));
    Handle handle(cavity_mesh(20), 3);
    handle.set_option("scheme", scheme);
    set_cavity(handle, 1000);
    handle.solve();
    double least = 0;
    for (int i = 100; i < 250; ++i) least = std::min(least, handle.velocity({0.5, i * 1e-3, 0})[0]);
    CHECK(std::abs(least / -0.38857 - 1) < 0.01);
    CHECK(handle.statistic("factorizations") <= 8);
  }
}

TEST_CASE("continuation reaches the cavity at Re = 20000") {
  Handle handle(cavity_mesh(12));
  set_cavity(handle, 20000);
  handle.solve();
  CHECK(handle.statistic("newton_error") < 1e-11);
  CHECK(handle.velocity({0.5, 0.1, 0})[0] < -0.3);
}

TEST_CASE("Schaefer and Turek's cylinder 2D-1 has its drag") {
  constexpr int cylinder = 30;
  for (const char *scheme : {"paper", "robust"}) {
    INFO(std::string(scheme));
    Handle handle(cylinder_mesh(12, 10, 12, cylinder));
    handle.set_option("scheme", scheme);
    handle.set_option("convection", "on");
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1e-3);
    handle.set(SDHDG_DENSITY, SDHDG_ALL, 1);
    handle.set_vector_field(SDHDG_BC_VELOCITY, tag::stokes_left, [](const Point &x) {
      return Point{1.2 * x[1] * (0.41 - x[1]) / (0.41 * 0.41), 0, 0};
    });
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
    handle.solve();
    CHECK(std::abs(2 * force_on(handle, cylinder)[0] / (0.2 * 0.2 * 0.1) / 5.5795 - 1) < 0.01);
  }
}
