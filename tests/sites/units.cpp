// A stream over a bed, in several units and places, and over fields of high contrast.
#include <doctest/doctest.h>

#include <cmath>
#include <fstream>
#include <sstream>

#include "support/sites.hpp"

using namespace support;

namespace {

/// How many of a system's units make a metre, a second and a pascal.
struct Units {
  double length, time, pressure;
};

/// A reach 40 m long and 4 m high, with a well. Returns the solution in SI units.
Probes solve_reach(const TestMesh &unit_box, const Units &units, const Point &shift) {
  const auto [m, s, pa] = units;
  const int up = unit_box.dim - 1;
  const Affine place = scaling({40 * m, (up == 1 ? 4 : 8) * m, 4 * m}, shift);
  Handle handle(mapped(unit_box, place));
  const auto height = [&, m = m](const Point &x) { return (x[up] - shift[up]) / m; };
  Point gravity{};
  gravity[up] = -water_weight * pa / m;
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity * pa * s);
  std::vector<double> permeability(up + 1, 1e-11 * m * m);
  permeability[up] /= 10;
  handle.set_constant(SDHDG_PERMEABILITY, tag::darcy, permeability);
  handle.set(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, 1e8 * pa * s / m);
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, gravity);
  handle.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_left, -0.01 * std::pow(m, up + 1) / s);
  handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
  handle.set_scalar_field(
      SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right,
      [&, pa = pa](const Point &x) { return (atmosphere + water_weight * (4 - height(x))) * pa; });
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, (atmosphere + water_weight * 3.9) * pa);
  const Point well = place({0.61, 0.27, 0.27});
  handle.ok(sdhdg_set_well(handle, 1, 1, well.data()));
  handle.ok(sdhdg_set_well_rate(handle, 1, -1e-5 * std::pow(m, up + 1) / s));
  handle.solve();

  Probes probes(handle, place);
  for (double &velocity : probes.velocity) velocity *= s / m;
  for (double &pressure : probes.pressure) pressure /= pa;
  return probes;
}

/// A stream 10 ft deep over 100 x 20 cells of 25 x 2.5 ft, whose permeabilities in millidarcy are
/// given from the top down.
void check_stream_over(const std::vector<double> &millidarcy) {
  constexpr double foot = 0.3048;
  std::vector<double> x, y, permeability;
  std::vector<int> tags(2400, tag::darcy);
  for (int i = 0; i <= 100; ++i) x.push_back(25 * foot * i);
  for (int j = 0; j <= 24; ++j) y.push_back((10 - 2.5 * j) * foot);
  std::fill_n(tags.begin(), 400, tag::stokes);
  for (int cell = 0; cell < 2000; ++cell)
    permeability.push_back(millidarcy.at(cell) * 9.869233e-16);
  Handle handle;
  handle.ok(sdhdg_set_grid(handle, 101, x.data(), 25, y.data(), 0, nullptr, 2400, tags.data()));
  handle.set_regions();
  handle.ok(sdhdg_tag_between(handle, tag::stokes, tag::darcy, tag::interface));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set_array(SDHDG_PERMEABILITY, tag::darcy, permeability);
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, -water_weight, 0});
  handle.set(SDHDG_BC_STOKES_FLOW_RATE, SDHDG_SIDE_X_MIN, -1);
  handle.set(SDHDG_BC_SLIP, SDHDG_SIDE_Y_MIN, 0);
  handle.set_scalar_field(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, [&](const Point &p) {
    return atmosphere + water_weight * (y[0] - p[1]);
  });
  handle.solve();

  // The bed is closed, so the stream's own pressure drop drives all the exchange.
  double exchange = 0;
  for (const double flux : handle.facet_flux(tag::interface)) exchange += std::abs(flux) / 2;
  CHECK(exchange > 0);
  CHECK(exchange < 1e-10);
  const FaceTable faces = handle.faces();
  const std::vector<double> flux = handle.face_flux();
  std::vector<double> outflow(2400);
  for (std::size_t face = 0; face < flux.size(); ++face) {
    outflow[faces.cells[face][0]] += flux[face];
    if (faces.cells[face][1] != SDHDG_NONE) outflow[faces.cells[face][1]] -= flux[face];
  }
  double worst = std::abs(handle.total_flux(tag::interface));
  for (int cell = 400; cell < 2400; ++cell) worst = std::max(worst, std::abs(outflow[cell]));
  CHECK(worst < 2e-14 * exchange);
}

}  // namespace

TEST_CASE("units and map coordinates do not change the answer") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    const TestMesh mesh = distorted(box(cells, 4), 0.2, 1);
    const Probes si = solve_reach(mesh, {1, 1, 1}, {});
    CHECK(solve_reach(mesh, {1 / 0.3048, 1 / 86400.0, 1 / 6894.757}, {}).difference(si) < 1e-12);
    CHECK(solve_reach(mesh, {1000, 1, 1e-3}, {}).difference(si) < 1e-12);
    // The coordinates themselves are then rounded to 1e-9 m.
    CHECK(solve_reach(mesh, {1, 1, 1}, {5e5, 5e6, mesh.dim == 2 ? 0.0 : 300.0}).difference(si) <
          5e-9);
  }
}

TEST_CASE(
    "a stream over a generated field of contrast 1e6 balances mass to round-off of the exchange") {
  Random random(10);
  std::vector<double> millidarcy;
  for (int layer = 0; layer < 20; ++layer) {
    double exponent = random.between(-3, 3);
    for (int i = 0; i < 100; ++i) {
      exponent = std::clamp(exponent + random.between(-1, 1), -3.0, 3.0);
      millidarcy.push_back(std::pow(10, exponent));
    }
  }
  check_stream_over(millidarcy);
}

TEST_CASE("so does a stream over SPE10 model 1" * doctest::test_suite("sites.spe10") *
          doctest::skip(public_data_path("PERM_SPE10MODEL1.INC").empty())) {
  std::ifstream file(public_data_path("PERM_SPE10MODEL1.INC"));
  std::vector<double> millidarcy;
  for (std::string line; std::getline(file, line);) {
    std::istringstream numbers(line);
    for (double value = 0; numbers >> value;) millidarcy.push_back(value);
  }
  check_stream_over(millidarcy);
}
