// What the tests of grids share.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ostream>

#include "support/compare.hpp"
#include "support/grids.hpp"
#include "support/layers.hpp"

namespace support {

inline constexpr double sand_mobility = 1e-9;  // 1 darcy, with water

inline double dot(const Point &a, const Point &b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double sum_of(const std::vector<double> &values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Takes the unit cube to a folded site of 1000 by 800 by 20 m at map coordinates.
inline Point folded_site(const Point &x) {
  return {5e5 + 1000 * x[0], 5e6 + 800 * x[1],
          20 * x[2] + 15 * std::sin(4 * x[0]) * std::cos(3 * x[1])};
}

/// Makes all cells Darcy.
void set_sand(Handle &handle, int order = 1,
              const Point &mobility = {sand_mobility, sand_mobility, sand_mobility / 10});
/// Solves with a pressure on one side, and 0 on the opposite one. Returns the flux there.
double flux_across(Handle &handle, int first_side, double pressure);
/// Solves with a linear pressure on the whole boundary. Returns the worst error in a cell's mean
/// velocity, over the speed, with either face flux.
double uniform_flow_error(Handle &handle, int order = 1);
/// The L2 errors of velocity and pressure, for a smooth Darcy flow in about the unit cube.
std::array<double, 2> smooth_flow_errors(Handle &handle, int order);
/// Checks that the errors fall with the powers k + 1 and k of the cells' size, and with the first
/// power under constant face fluxes.
void check_convergence(const std::function<void(Handle &, int across)> &set_mesh);

}  // namespace support
