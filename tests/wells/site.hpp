// Wells with bores in SI units, against Thiem's solution.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/grids.hpp"
#include "support/sites.hpp"

namespace wells {

using namespace support;

inline constexpr double radius = 0.1;
inline constexpr double rate = -2e-3;
inline constexpr double two_pi = 2 * std::numbers::pi;
inline constexpr std::array sides = {SDHDG_SIDE_X_MIN, SDHDG_SIDE_X_MAX, SDHDG_SIDE_Y_MIN,
                                     SDHDG_SIDE_Y_MAX};

inline std::vector<double> planes(int cells, double size, double first) {
  std::vector<double> all;
  for (int i = 0; i <= cells; ++i) all.push_back(first + i * size);
  return all;
}

/// Each layer's tag is its number, from the first z. Without z it is 2D.
inline void set_layers(Handle &handle, const std::vector<double> &xy,
                       const std::vector<double> &z) {
  const std::size_t in_layer = (xy.size() - 1) * (xy.size() - 1);
  std::vector<int> tags(in_layer * (z.empty() ? 1 : z.size() - 1));
  for (std::size_t i = 0; i < tags.size(); ++i) tags[i] = static_cast<int>(i / in_layer);
  handle.ok(sdhdg_set_grid(handle, std::ssize(xy), xy.data(), std::ssize(xy), xy.data(),
                           std::ssize(z), z.data(), std::ssize(tags), tags.data()));
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
}

inline void drill(Handle &handle, const std::vector<Point> &path, double skin = 0, int well = 1) {
  handle.ok(sdhdg_set_well(handle, well, std::ssize(path), flat(path, handle.dim()).data()));
  handle.ok(sdhdg_set_well_bore(handle, well, radius, skin));
  handle.ok(sdhdg_set_well_rate(handle, well, rate));
}

inline double bore_pressure(const Handle &handle, int well = 1) {
  double pressure = 0;
  handle.ok(sdhdg_get_well_pressure(handle, well, &pressure));
  return pressure;
}

inline double bore_rate(const Handle &handle, int well = 1) {
  double found = 0;
  handle.ok(sdhdg_get_well_rate(handle, well, &found));
  return found;
}

/// What a well gives the cells with a tag.
inline double layer_rate(const Handle &handle, int cell_tag, int well = 1) {
  std::vector<double> rates(handle.cell_count());
  handle.ok(sdhdg_get_well_cell_rates(handle, well, std::ssize(rates), rates.data()));
  const std::vector<int> tags = handle.cells().tags;
  double sum = 0;
  for (std::size_t i = 0; i < rates.size(); ++i) sum += tags[i] == cell_tag ? rates[i] : 0;
  return sum;
}

inline double error_of(double found, double exact) { return std::abs(found / exact - 1); }

/// An upright well, whose pressure is zero at `reach`. Set it before the handle solves.
struct Thiem {
  double transmissivity = 0;  // mobility times thickness
  double reach = 0;
  Point centre{};

  [[nodiscard]] double at(double distance) const {
    return rate / (two_pi * transmissivity) * std::log(reach / distance);
  }
  [[nodiscard]] double operator()(const Point &p) const {
    return at(std::hypot(p[0] - centre[0], p[1] - centre[1]));
  }
  /// The sides follow any later change.
  void hold_sides(Handle &handle) const {
    for (const int side : sides)
      handle.set_scalar_field(SDHDG_BC_PRESSURE, side,
                              [this](const Point &p) { return (*this)(p); });
  }
};

/// In a cell of unit size: its centre, a corner, the middle of a side, a point on its diagonal, one
/// just off either end of that, and then random ones.
inline std::vector<Point> places(int random_count) {
  std::vector<Point> all = {{0.5, 0.5, 0}, {0, 0, 0},       {0.5, 0, 0},
                            {0.3, 0.3, 0}, {0.01, 0.02, 0}, {0.98, 0.99, 0}};
  Random random(7);
  for (int i = 0; i < random_count; ++i)
    all.push_back({random.between(0, 1), random.between(0, 1), 0});
  return all;
}

}  // namespace wells
