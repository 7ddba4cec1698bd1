// Point and line sources.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/sites.hpp"

using namespace support;

namespace {

constexpr double rate = -2e-3;
constexpr double mobility = 1e-8;

/// The root mean square error in pressure on a circle round an upright well, over the pressure's
/// scale.
double drawdown_error(Cells cells, int across, const Point &well) {
  const int dim = dim_of(cells);
  Handle handle(box(cells, across));
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
  constexpr double scale = -rate / (2 * std::numbers::pi * mobility);
  const ScalarField exact = [&](const Point &p) {
    return scale * std::log(std::hypot(p[0] - well[0], p[1] - well[1]));
  };
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, mobility);
  handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL, exact);
  if (dim == 3) {
    for (const int end : {tag::stokes_top, tag::darcy_bottom}) handle.set(SDHDG_BC_FLUX, end, 0);
  }
  const std::array path = {well[0], well[1], 0.0, well[0], well[1], 0.4, well[0], well[1], 1.0};
  handle.ok(sdhdg_set_well(handle, 5, dim == 2 ? 1 : 3, path.data()));
  handle.ok(sdhdg_set_well_rate(handle, 5, rate));
  handle.solve();
  CHECK(handle.total_flux(SDHDG_ALL) / rate == doctest::Approx(1).epsilon(1e-12));
  double squares = 0;
  for (int i = 0; i < 200; ++i) {
    const Point p = {well[0] + 0.35 * std::cos(i), well[1] + 0.35 * std::sin(i),
                     dim == 2 ? 0 : i / 200.0};
    squares += std::pow((handle.pressure(p) - exact(p)) / scale, 2);
  }
  return std::sqrt(squares / 200);
}

}  // namespace

TEST_CASE(
    "a well's drawdown converges to the logarithm, inside a cell, on a facet or on a vertex") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    for (const Point &well : {Point{0.47, 0.52, 0}, Point{0.5, 0.47, 0}, Point{0.5, 0.5, 0}}) {
      const int across = cells == Cells::triangles ? 16 : 4;
      const double coarse = drawdown_error(cells, across, well);
      const double fine = drawdown_error(cells, 2 * across, well);
      CHECK(fine < coarse / 3.5);
    }
  }
}

TEST_CASE(
    "a well's rate changes with no factorization, and a well outside the aquifer is refused") {
  Handle handle(box(Cells::hexahedra, 2));
  set_stirred(handle);
  handle.set(SDHDG_SOURCE, SDHDG_ALL, 0);
  const std::array path = {0.1, 0.1, 0.1, 0.9, 0.7, 0.4, 0.9, 0.7, 0.6};
  handle.ok(sdhdg_set_well(handle, 1, 2, path.data()));
  handle.ok(sdhdg_set_well(handle, 2, 1, path.data()));
  for (const double injected : {3.0, -1.0}) {
    handle.ok(sdhdg_set_well_rate(handle, 1, injected));
    handle.ok(sdhdg_set_well_rate(handle, 2, 0.5));
    handle.solve();
    CHECK(handle.total_flux(SDHDG_ALL) == doctest::Approx(injected + 0.5).epsilon(1e-12));
  }
  CHECK(handle.statistic("factorizations") == 1);

  handle.expect(sdhdg_set_well(handle, 1, 3, path.data()), SDHDG_ERROR_OUTSIDE,
                "well 1 is outside the Darcy region at (0.9, 0.7, 0.55");
  handle.expect(sdhdg_set_well_rate(handle, 3, 1), SDHDG_ERROR_ARGUMENT, "there is no well 3");
  handle.expect(sdhdg_set_well_rate(handle, 1, NAN), SDHDG_ERROR_DATA, "must be finite");
  handle.ok(sdhdg_set_well(handle, 2, 0, nullptr));
  handle.solve();
  CHECK(handle.total_flux(SDHDG_ALL) == doctest::Approx(-1).epsilon(1e-12));
}

TEST_CASE("a well where four cells meet gives each a quarter") {
  for (const Cells cells : {Cells::quadrilaterals, Cells::hexahedra}) {
    Handle handle(box(cells, 2));
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1);
    handle.set(SDHDG_BC_PRESSURE, SDHDG_ALL, 0);
    const std::array<double, 6> path = {0.5, 0.5, 0, 0.5, 0.5, 0.5};
    handle.ok(sdhdg_set_well(handle, 1, handle.dim() - 1, path.data()));
    handle.ok(sdhdg_set_well_rate(handle, 1, 1));
    handle.solve();
    std::vector<double> rates(handle.cell_count());
    handle.ok(sdhdg_get_cell_sources(handle, handle.cell_count(), rates.data(), nullptr));
    CHECK(std::ranges::count_if(rates, [](double part) { return std::abs(part - 0.25) < 1e-9; }) ==
          4);
  }
}
