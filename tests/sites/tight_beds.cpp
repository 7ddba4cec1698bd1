// Water over clay, in SI units.
#include <doctest/doctest.h>

#include <cmath>

#include "support/sites.hpp"

using namespace support;

TEST_CASE("uniform infiltration keeps its velocity for K from 1e-8 to 1e-20") {
  for (const char *name : {"square_624.msh", "cube_468.msh"}) {
    const TestMesh mesh = simplex_mesh(name);
    const Affine tilt = rotation(0.3, mesh.dim == 2 ? Point{0, 0, 1} : Point{1, 2, 0.5});
    const Affine stretch = scaling({100, mesh.dim == 2 ? 1.0 : 50.0, 1});
    for (int shape = 0; shape < 4; ++shape) {
      const Affine turn = shape % 2 == 1 ? tilt : Affine{};
      Handle handle(mapped(mapped(mesh, shape >= 2 ? stretch : Affine{}), turn));
      for (const double permeability : {1e-8, 1e-12, 1e-16, 1e-18, 1e-20}) {
        for (const double datum : {0.0, 2e7}) {
          INFO(std::string(name), " shape ", shape, " K ", permeability, " datum ", datum);
          const Infiltration infiltration{permeability, datum, turn};
          infiltration.set_on(handle);
          handle.solve();
          CHECK(infiltration.error(handle, SDHDG_STOKES) < 2e-10);
          CHECK(infiltration.error(handle, SDHDG_DARCY) < 5e-12);
          CHECK(handle.statistic("residual") < 1e-11);
        }
      }
    }
  }
}

TEST_CASE("a lake over clay is at rest, or drains at the exact rate") {
  for (const char *name : {"square_624.msh", "cube_468.msh"}) {
    for (const double tilt : {0.0, 0.4}) {
      for (const int top : {SDHDG_BC_TRACTION, SDHDG_BC_OUTLET_PRESSURE}) {
        const TestMesh mesh = simplex_mesh(name);
        // Tilting the whole problem, gravity included, leaves no surface level with the axes.
        Lake lake{rotation(tilt, mesh.dim == 2 ? Point{0, 0, 1} : Point{1, 1, 0}), top};
        Handle handle(lake.place(mesh));
        for (const double drawdown : {0.0, Lake::drawdown}) {
          INFO(std::string(name), " tilt ", tilt, " top ", top, " drawdown ", drawdown);
          lake.set_on(handle, drawdown);
          handle.solve();
          CHECK(lake.error(handle, drawdown) < 4e-12);
        }
      }
    }
  }
}

TEST_CASE("a fast closed channel pushes no round-off into its clay bed") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    const int dim = dim_of(cells);
    const double mobility = 1e-20 / water_viscosity;
    const Exact exact = channel(dim, water_viscosity, mobility, water_viscosity / std::sqrt(1e-20));
    Handle handle(distorted(box(cells, 4), 0.2, 1));
    exact.set_on(handle);
    handle.solve();
    const auto errors = exact.errors(handle);
    CHECK(errors[0] < 1e-13 * 0.03 / water_viscosity);
    CHECK(errors[1] < 3e-13);
    CHECK(errors[2] < 1e-12 * mobility);
    CHECK(errors[3] < 2e-13);
  }
}

TEST_CASE(
    "a plug inflow that points into a tight bed forces its way in only in the paper's scheme") {
  Handle handle(mapped(box(Cells::triangles, 4), [](const Point &p) {
    return Point{p[0], p[1] + 0.01 * p[0], 0};
  }));
  std::string warning;
  const sdhdg_log_callback note = [](void *user, int level, const char *message) {
    if (level == SDHDG_LOG_WARNING) *static_cast<std::string *>(user) = message;
  };
  handle.ok(sdhdg_set_log_callback(handle, note, &warning));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-16);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
  handle.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_left, -0.05);
  handle.solve();
  CHECK(warning.empty());
  const auto seepage = [&] {
    return handle.velocity_error([](const Point &) { return Point{}; }, SDHDG_DARCY);
  };
  const double with_flow_rate = seepage();
  handle.set_vector(SDHDG_BC_VELOCITY, tag::stokes_left, {0.1, 0, 0});
  handle.solve();
  CHECK(warning.empty());
  CHECK(seepage() < 2 * with_flow_rate);
  handle.set_option("scheme", "paper");
  handle.solve();
  CHECK(warning.find("through a tight bed") != std::string::npos);
  CHECK(with_flow_rate < 1e-8 * seepage());
}

TEST_CASE("layers with a contrast of 1e10 give the exact series and parallel flow") {
  const std::array layers = {1e-9, 1e-19, 1e-9, 1e-14, 1e-19, 1e-9};
  const auto mobility = [&](double height) {
    return layers[std::min(5, static_cast<int>(height * 12))] / water_viscosity;
  };
  for (const Cells cells : {Cells::triangles, Cells::hexahedra}) {
    const int up = dim_of(cells) - 1;
    const TestMesh mesh = box(cells, up == 1 ? 6 : 2, 12);
    const auto check_layers = [&](const Handle &handle, int axis,
                                  const std::function<double(double)> &expected) {
      for (int layer = 0; layer < 6; ++layer) {
        Point point = {0.37, 0.41, 0};
        point[up] = (layer + 0.43) / 12;
        const Point u = handle.velocity(point);
        for (int i = 0; i < 3; ++i)
          CHECK(std::abs(u[i] / expected(point[up]) - (i == axis ? 1 : 0)) < 4e-12);
      }
    };
    const auto set_layers = [&](Handle &handle) {
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
      handle.set_scalar_field(SDHDG_MOBILITY, tag::darcy,
                              [&](const Point &p) { return mobility(p[up]); });
    };

    Handle series(mesh);
    set_layers(series);
    for (const int side : stokes_side_tags(series)) series.set(SDHDG_BC_SLIP, side, 0);
    series.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 2e7 + 1e5);
    series.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 2e7);
    series.solve();
    double resistance = 0;
    for (const double permeability : layers) resistance += water_viscosity / permeability / 12;
    check_layers(series, up, [&](double) { return -1e5 / resistance; });

    Handle parallel(only(mesh, tag::darcy));
    set_layers(parallel);
    parallel.set(SDHDG_BC_PRESSURE, tag::darcy_left, 2e7 + 1e5);
    parallel.set(SDHDG_BC_PRESSURE, tag::darcy_right, 2e7);
    parallel.solve();
    check_layers(parallel, 0, [&](double height) { return 1e5 * mobility(height); });
  }
}

TEST_CASE(
    "a lens of gravel in clay floats at the right pressure, or the solve says that it cannot") {
  Handle handle(only(box(Cells::triangles, 24), tag::darcy));
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_left, 2e6);
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_right, 0);
  const auto solve_with = [&](double gravel) {
    handle.set_scalar_field(SDHDG_MOBILITY, SDHDG_ALL, [gravel](const Point &p) {
      const bool in_lens = std::abs(p[0] - 0.5) < 0.25 && std::abs(p[1] - 0.25) < 0.125;
      return (in_lens ? gravel : 1e-20) / water_viscosity;
    });
    return sdhdg_solve(handle);
  };
  const auto check_lens = [&] {
    // The mesh and the lens look the same after half a turn.
    CHECK(handle.pressure({0.4, 0.2, 0}) == doctest::Approx(1e6).epsilon(1e-9));
    CHECK(handle.total_flux(tag::darcy_right) / handle.total_flux(tag::darcy_left) ==
          doctest::Approx(-1).epsilon(1e-11));
  };
  for (const double gravel : {1e-10, 1e-7}) {
    handle.ok(solve_with(gravel));
    check_lens();
  }
  handle.expect(solve_with(1e10), SDHDG_ERROR_ACCURACY, "the Darcy mass balance at cell");
  check_lens();
}

TEST_CASE("cells of aspect ratio 1000 converge") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    // The solution of the paper's 6.1 for a wave number a, scaled to a box 1000 long.
    const int dim = dim_of(cells);
    const double a = std::acos(-1.0) / 1000;
    const auto wave = [=](double level, double up) {
      return [=](const Point &p) {
        Point value = {level * std::sin(a * p[0]) * std::exp(p[dim - 1]), 0, 0};
        value[dim - 1] = up * std::cos(a * p[0]) * std::exp(p[dim - 1]);
        return value;
      };
    };
    const auto scalar = [=](double size) {
      return [=](const Point &p) { return size * std::cos(a * p[0]) * std::exp(p[dim - 1]); };
    };
    const Exact exact{1,
                      1,
                      1 + a * a,
                      wave(-1, a),
                      scalar(a),
                      wave(-a * a, a),
                      scalar(-a),
                      wave(1 - 2 * a * a, a * a * a),
                      scalar(a - a * a * a),
                      {1000, dim == 2 ? 1.0 : 1000.0, 1}};
    const auto errors = [&](int across, const char *scheme) {
      Handle handle(mapped(box(cells, across), scaling(exact.far_corner)));
      handle.set_option("scheme", scheme);
      exact.set_on(handle);
      handle.solve();
      return exact.errors(handle);
    };
    const auto coarse = errors(dim == 2 ? 16 : 4, "paper");
    const auto fine = errors(dim == 2 ? 32 : 8, "paper");
    // Here the Stokes pressure's error outweighs the whole pressure, and drives the Darcy one.
    CHECK(coarse[0] / fine[0] > 7);
    for (int field = 1; field < 4; ++field) CHECK(coarse[field] / fine[field] > 3.9);

    // The robust scheme starts with a far smaller error there, so its rates show on finer meshes.
    const auto robust_coarse = errors(dim == 2 ? 16 : 4, "auto");
    const auto robust_fine = errors(dim == 2 ? 64 : 8, "auto");
    CHECK(robust_coarse[1] < coarse[1] / 9);
    CHECK(robust_coarse[0] / robust_fine[0] > (dim == 2 ? 50 : 5));
    for (const int field : {2, 3})
      CHECK(robust_coarse[field] / robust_fine[field] > (dim == 2 ? 16 : 2.4));

    Exact straight = channel(dim, water_viscosity, 1e-9, 1e3);
    straight.far_corner = exact.far_corner;
    Handle handle(mapped(distorted(box(cells, 4), 0.2, 1), scaling(exact.far_corner)));
    straight.set_on(handle);
    handle.solve();
    const VectorField nothing = [](const Point &) { return Point{}; };
    CHECK(straight.errors(handle)[0] < 2e-13 * handle.velocity_error(nothing, SDHDG_STOKES));
    CHECK(straight.errors(handle)[2] < 2e-11 * handle.velocity_error(nothing, SDHDG_DARCY));
  }
}
