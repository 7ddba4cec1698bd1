// Each boundary and interface condition, against an exact solution.
#include <doctest/doctest.h>

#include <cmath>

#include "support/sites.hpp"

using namespace support;

namespace {

constexpr std::array both = {Cells::triangles, Cells::tetrahedra};

Affine any_turn(int dim) { return rotation(0.7, dim == 2 ? Point{0, 0, 1} : Point{1, -2, 3}); }

void check_fields(const Handle &handle, int region, const Affine &turn, const VectorField &velocity,
                  const ScalarField &pressure) {
  const auto unturned = [&](const Point &x) {
    Point p{};
    for (int i = 0; i < 9; ++i) p[i % 3] += turn.matrix[i / 3][i % 3] * x[i / 3];
    return p;
  };
  CHECK(handle.velocity_error([&](const Point &x) { return turn.turn(velocity(unturned(x))); },
                              region) < 1e-12);
  CHECK(handle.pressure_error([&](const Point &x) { return pressure(unturned(x)); }, region) <
        3e-11);
}

}  // namespace

TEST_CASE("a flow rate through a tilted duct with friction gives the Navier profile") {
  for (const Cells cells : both) {
    const int up = dim_of(cells) - 1;
    const Affine turn = any_turn(up + 1);
    Handle handle(mapped(distorted(box(cells, 2), 0.2, 1), turn));
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_STOKES));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 2);
    handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
    for (const int wall : {tag::stokes_top, tag::darcy_bottom}) handle.set(SDHDG_BC_SLIP, wall, 5);
    // With p = 3 - 4x, u = z (1 - z) + 2 / 5. Its shear at the ends is what an outlet leaves free.
    const double half_rate = (1.0 / 6 + 0.4) / 2;
    for (const int end : {tag::stokes_left, tag::darcy_left})
      handle.set(SDHDG_BC_STOKES_FLOW_RATE, end, -half_rate);
    for (const int end : {tag::stokes_right, tag::darcy_right})
      handle.set(SDHDG_BC_OUTLET_PRESSURE, end, -1);
    handle.solve();
    check_fields(
        handle, SDHDG_ALL, turn,
        [&](const Point &p) {
          return Point{p[up] * (1 - p[up]) + 0.4, 0, 0};
        },
        [](const Point &p) { return 3 - 4 * p[0]; });
    CHECK(handle.total_flux(tag::stokes_left) == doctest::Approx(-half_rate).epsilon(1e-13));
  }
}

TEST_CASE("resistance, leakage and a flow rate add up in series under gravity") {
  for (const Cells cells : both) {
    const int up = dim_of(cells) - 1;
    const Affine turn = any_turn(up + 1);
    Point down{};
    down[up] = -1;
    Handle handle(mapped(distorted(box(cells, 2), 0.2, 2), turn));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 0.5);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 0.125);
    handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, turn.turn(down));
    handle.set(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, 3);
    handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 10);
    const auto check = [&] {
      handle.solve();
      check_fields(
          handle, SDHDG_STOKES, turn, [&](const Point &) { return down; },
          [&](const Point &p) { return 11 - p[up]; });
      check_fields(
          handle, SDHDG_DARCY, turn, [&](const Point &) { return down; },
          [&](const Point &p) { return 6 + 3 * p[up]; });
    };
    handle.set_constant(SDHDG_BC_LEAKY, tag::darcy_bottom, {4, 2});
    check();
    handle.set_constant(SDHDG_BC_LEAKY, tag::darcy_bottom, {6, 0});
    check();
    handle.set(SDHDG_BC_DARCY_FLOW_RATE, tag::darcy_bottom, 1);
    check();

    Handle lake(mapped(only(box(cells, 2), tag::stokes), turn));
    lake.set(SDHDG_VISCOSITY, SDHDG_ALL, 0.5);
    lake.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
    lake.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 10);
    lake.set_constant(SDHDG_BC_POROUS, tag::interface, {3, 7, 1});
    lake.solve();
    check_fields(
        lake, SDHDG_STOKES, turn, [&](const Point &) { return down; },
        [](const Point &) { return 10.0; });
  }
}

TEST_CASE("a flow rate through an upright boundary is at one head") {
  Handle handle(only(box(Cells::quadrilaterals, 4), tag::darcy));
  handle.set_scalar_field(SDHDG_MOBILITY, SDHDG_ALL,
                          [](const Point &p) { return p[1] < 0.25 ? 1 : 3; });
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, -10, 0});
  handle.set(SDHDG_BC_DARCY_FLOW_RATE, tag::darcy_left, -2);
  // One value for each face, which holds at its centroid.
  handle.set_option("face_pressure", "hydrostatic");
  std::vector<double> pressures;
  const FaceTable faces = handle.faces();
  for (const sdhdg_index face : handle.facet_faces(tag::darcy_right))
    pressures.push_back(-10 * faces.centroids[face][1]);
  handle.set_array(SDHDG_BC_PRESSURE, tag::darcy_right, pressures);
  handle.solve();
  check_fields(
      handle, SDHDG_ALL, {},
      [](const Point &p) {
        return Point{p[1] < 0.25 ? 2.0 : 6.0, 0, 0};
      },
      [](const Point &p) { return 2 * (1 - p[0]) - 10 * p[1]; });
}

TEST_CASE("a tensor permeability turns the flow, and sets the friction along the interface") {
  // K = A A^T for a symmetric root A of its part in the plane, so the friction is alpha mu A^-1.
  const std::vector<double> k = {5, 4, 1, 4, 5, -1, 1, -1, 7};  // A = [2 1; 1 2]
  constexpr double mu = 0.5, alpha = 3;
  const Point slip = {1, -2, 0};
  const Point shear = {alpha * (2 * slip[0] - slip[1]) / 3, alpha * (2 * slip[1] - slip[0]) / 3, 0};
  const Point seepage = {-k[2] / mu, -k[5] / mu, -k[8] / mu};
  const VectorField stokes = [&](const Point &p) {
    return Point{slip[0] + shear[0] * (p[2] - 0.5), slip[1] + shear[1] * (p[2] - 0.5), seepage[2]};
  };
  const ScalarField darcy_pressure = [](const Point &p) { return p[2] - 0.5; };
  Handle handle(distorted(box(Cells::tetrahedra, 2), 0.2, 3));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, mu);
  handle.set_constant(SDHDG_PERMEABILITY, SDHDG_ALL, k);
  handle.set(SDHDG_SLIP_COEFFICIENT, SDHDG_ALL, alpha);
  handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, stokes);
  handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL, darcy_pressure);
  handle.solve();
  check_fields(handle, SDHDG_STOKES, {}, stokes, [](const Point &) { return 0.0; });
  check_fields(
      handle, SDHDG_DARCY, {}, [&](const Point &) { return seepage; }, darcy_pressure);
}

TEST_CASE("slip along a faceted curve converges, and corners hold still") {
  // Between a wall at r = 1 that turns and a free-slip wall at r = 2, the fluid turns rigidly.
  const auto error = [](int across) {
    Handle handle(
        mapped(only(box(Cells::triangles, across, across / 2), tag::darcy), [](const Point &p) {
          return Point{(1 + 2 * p[1]) * std::cos(2 * p[0]), (1 + 2 * p[1]) * std::sin(2 * p[0]), 0};
        }));
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_STOKES));
    const VectorField turning = [](const Point &p) { return Point{-p[1], p[0], 0}; };
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
    handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, turning);
    handle.set(SDHDG_BC_SLIP, tag::interface, 0);
    handle.solve();
    for (const double flux : handle.facet_flux(tag::interface)) CHECK(flux == 0);
    return handle.velocity_error(turning);
  };
  CHECK(error(64) < 0.5 * error(32));
  CHECK(error(64) < 0.01);

  // A cell of flow in a box with free slip all round.
  const double pi = std::acos(-1.0);
  const VectorField cell = [pi](const Point &p) {
    return Point{std::sin(pi * p[0]) * std::cos(pi * p[1]),
                 -std::cos(pi * p[0]) * std::sin(pi * p[1]), 0};
  };
  Handle handle(box(Cells::triangles, 8), 4);
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_STOKES));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1 / (2 * pi * pi));
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  handle.set_vector_field(SDHDG_BODY_FORCE, SDHDG_ALL, cell);
  handle.solve();
  CHECK(handle.velocity_error(cell) < 3e-6);
}

TEST_CASE("the forces on a body of fluid add up to its load") {
  for (const Cells cells : both) {
    Handle handle(distorted(box(cells, 4), 0.2, 4));
    set_stirred(handle);
    handle.set_scalar_field(SDHDG_VISCOSITY, SDHDG_ALL, [](const Point &p) { return 1 + p[0]; });
    handle.solve();
    std::vector<int> walls = stokes_side_tags(handle);
    walls.insert(walls.end(), {tag::stokes_top, tag::interface});
    Point left = handle.dim() == 2 ? Point{0.375, -0.5, 0} : Point{0.375, -0.25, 0.5};
    for (const int wall : walls) {
      Point force{};
      handle.ok(sdhdg_get_force(handle, wall, handle.dim(), force.data()));
      for (int i = 0; i < 3; ++i) left[i] -= force[i];
    }
    CHECK(std::hypot(left[0], left[1], left[2]) < 1e-12);
  }
}
