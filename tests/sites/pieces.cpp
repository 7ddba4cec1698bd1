// Pressure levels, balance and rigid motions, piece by piece.
#include <doctest/doctest.h>

#include <cmath>

#include "support/sites.hpp"

using namespace support;

namespace {

constexpr int second = 100;  // added to the tags of the second piece

/// A box, and a copy of it moved by 2 along x.
TestMesh two_pieces(const TestMesh &one) {
  TestMesh both = one;
  const auto append = [&](const std::vector<Indices> &rows, const std::vector<int> &tags,
                          std::vector<Indices> &to, std::vector<int> &to_tags) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (sdhdg_index &vertex : to.emplace_back(rows[i])) vertex += std::ssize(one.vertices);
      to_tags.push_back(tags[i] + second);
    }
  };
  for (const Point &p : one.vertices) both.vertices.push_back({p[0] + 2, p[1], p[2]});
  append(one.cells, one.cell_tags, both.cells, both.cell_tags);
  append(one.facets, one.facet_tags, both.facets, both.facet_tags);
  return both;
}

struct TwoPieces {
  Handle handle{two_pieces(box(Cells::triangles, 4))};

  /// Water sinks at speed 1 through both. Only the first has a pressure level.
  TwoPieces() {
    handle.ok(sdhdg_set_region(handle, second + tag::stokes, SDHDG_STOKES));
    handle.ok(sdhdg_set_region(handle, second + tag::darcy, SDHDG_DARCY));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1);
    handle.set_vector(SDHDG_BC_VELOCITY, SDHDG_ALL, {0, -1, 0});
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 7);
    handle.set(SDHDG_BC_FLUX, second + tag::darcy_bottom, 1);
    handle.solve();
  }
  void check() const {
    CHECK(handle.velocity_error([](const Point &) { return Point{0, -1, 0}; }) < 1e-12);
    CHECK(handle.pressure_error([](const Point &p) {
      return std::min(p[1], 0.5) + (p[0] < 1.5 ? 7 : -0.375);
    }) < 1e-11);
  }
};

}  // namespace

TEST_CASE_FIXTURE(TwoPieces, "a piece with no pressure level has zero mean, and must balance") {
  check();
  handle.set(SDHDG_BC_FLUX, second + tag::darcy_bottom, 0.75);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED,
                "(tag 102): inflow and sources less outflow come to 0.25,");
  check();
  handle.set(SDHDG_BC_FLUX, second + tag::darcy_bottom, 1 - 1e-5);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "do not balance");
  handle.set(SDHDG_SOURCE, second + tag::darcy, -2e-5);
  handle.solve();
  CHECK(handle.statistic("factorizations") == 1);
}

TEST_CASE_FIXTURE(TwoPieces, "a free rigid motion is refused by name") {
  for (const int side : {tag::stokes_left, tag::stokes_right, tag::stokes_top})
    handle.set_vector(SDHDG_BC_TRACTION, second + side, {});
  handle.set(SDHDG_SLIP_FRICTION, second + tag::interface, 0);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "(tag 101) can translate along");
  check();
  handle.set(SDHDG_SLIP_FRICTION, second + tag::interface, 1e-3);
  handle.solve();
}

TEST_CASE("a duct with free slip, a free body and a round basin are refused") {
  Handle duct(mapped(only(box(Cells::tetrahedra, 2), tag::stokes), rotation(0.5, {1, 2, 3})));
  duct.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
  duct.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  for (const int end : {tag::stokes_left, tag::stokes_right})
    duct.set(SDHDG_BC_OUTLET_PRESSURE, end, 0);
  duct.expect(sdhdg_solve(duct), SDHDG_ERROR_ILL_POSED, "can translate along");
  duct.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_left, -1);
  duct.solve();
  CHECK(duct.total_flux(tag::stokes_right) == doctest::Approx(1).epsilon(1e-12));
  duct.set_vector(SDHDG_BC_TRACTION, SDHDG_ALL, {});
  duct.expect(sdhdg_solve(duct), SDHDG_ERROR_ILL_POSED, "a rigid motion is free");

  Handle basin(disc(3, 0));
  basin.ok(sdhdg_set_region(basin, SDHDG_ALL, SDHDG_STOKES));
  basin.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
  basin.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  basin.expect(sdhdg_solve(basin), SDHDG_ERROR_ILL_POSED, "can rotate");
}

TEST_CASE("a mismatch of quadrature size is spread out, and a real one is refused") {
  for (const int region : {SDHDG_STOKES, SDHDG_DARCY}) {
    // The flow of the stream function sin(9x + 14y), on a mesh too coarse for it.
    Handle handle(distorted(box(Cells::triangles, 4), 0.25, 1), 1);
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, region));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
    double leak = 0;
    const VectorField flow = [&leak](const Point &p) {
      return Point{14 * std::cos(9 * p[0] + 14 * p[1]) + leak * p[0],
                   -9 * std::cos(9 * p[0] + 14 * p[1]), 0};
    };
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1);
    handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, flow);
    handle.set_scalar_field(SDHDG_BC_FLUX, SDHDG_ALL, [&](const Point &p) {
      const int axis = p[0] == 0 || p[0] == 1 ? 0 : 1;
      return (2 * p[axis] - 1) * flow(p)[axis];
    });
    handle.set_option("balance_tolerance", "0");
    handle.solve();
    double jump = 1;
    handle.ok(sdhdg_get_normal_jump(handle, SDHDG_ALL, &jump));
    CHECK(jump < 3e-13);
    CHECK(std::abs(handle.total_flux(SDHDG_ALL)) < 1e-14);
    leak = 0.01;
    handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "come to -0.0");
  }
}

TEST_CASE("many vugs in tight rock each find their own level") {
  // Slabs of free fluid carry the flow at no loss, so only the rock between them resists.
  TestMesh mesh = box(Cells::quadrilaterals, 2, 14);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    double height = 0;
    for (const sdhdg_index vertex : mesh.cells[cell]) height += mesh.vertices[vertex][1] / 4;
    mesh.cell_tags[cell] = static_cast<int>(height * 7) % 2 == 1 ? tag::stokes : tag::darcy;
  }
  for (const char *split : {"on", "off"}) {
    Handle handle(mesh);
    handle.set_option("keep_stokes_factors", split);
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-19);
    handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
    handle.set(SDHDG_BC_PRESSURE, tag::stokes_top, 2e7 + 4e5);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 2e7);
    handle.solve();
    const double speed = 1e-19 / water_viscosity * 7e5;
    CHECK(handle.velocity_error([&](const Point &) {
      return Point{0, -speed, 0};
    }) < 3e-13 * speed);
    CHECK(handle.pressure({0.3, 0.5, 0}) == doctest::Approx(2e7 + 2e5).epsilon(1e-14));
  }
}
