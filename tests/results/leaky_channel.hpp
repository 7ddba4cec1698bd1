// The Beavers-Joseph channel on a unit box, with water seeping down through both regions.
#pragma once

#include <doctest/doctest.h>

#include <cmath>

#include "support/handle.hpp"

/// Degree 2 reproduces it, so every result has an exact value.
struct LeakyChannel {
  static constexpr double viscosity = 0.5, mobility = 0.2, friction = 3;
  static constexpr double gradient = 2;  // -dp/dx
  static constexpr double datum = 7;     // p on the interface at x = 0
  static constexpr double slip = 0.9;    // u_x of the free fluid on the interface
  static constexpr double seepage = 0.3;

  int dim;
  support::Handle handle;

  explicit LeakyChannel(const support::TestMesh &mesh) : dim(mesh.dim), handle(mesh) {
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, mobility);
    handle.set(SDHDG_SLIP_FRICTION, SDHDG_ALL, friction);
    handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL,
                            [this](const auto &x) { return velocity(x, SDHDG_STOKES); });
    handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL,
                            [this](const auto &x) { return pressure(x); });
    handle.solve();
  }
  explicit LeakyChannel(support::Cells cells)
      : LeakyChannel(support::renumbered(support::distorted(support::box(cells, 4), 0.15, 1), 2)) {}

  /// The vector with these parts along x and upward.
  [[nodiscard]] support::Point vector(double along, double up) const {
    return dim == 2 ? support::Point{along, up, 0} : support::Point{along, 0, up};
  }
  [[nodiscard]] double height(const support::Point &x) const { return x[dim - 1] - 0.5; }
  [[nodiscard]] int region(const support::Point &x) const {
    return height(x) < 0 ? SDHDG_DARCY : SDHDG_STOKES;
  }
  [[nodiscard]] support::Point velocity(const support::Point &x, int side) const {
    const double y = height(x);
    const double free = slip + (friction * slip - gradient * y / 2) * y / viscosity;
    return vector(side == SDHDG_STOKES ? free : mobility * gradient, -seepage);
  }
  [[nodiscard]] double pressure(const support::Point &x) const {
    return datum - gradient * x[0] + seepage * std::fmin(height(x), 0) / mobility;
  }
  /// du_x/dy in the free fluid.
  static double shear(double y) { return (friction * slip - gradient * y) / viscosity; }
  /// The flow along x in the free fluid.
  static double discharge() { return slip / 2 + (friction * slip / 8 - gradient / 48) / viscosity; }
};

inline doctest::Approx exactly(double value) { return doctest::Approx(value).epsilon(1e-10); }

/// Compares row i of a [][dim] array.
inline void check_row(const std::vector<double> &values, std::size_t i, int dim,
                      const support::Point &expected) {
  for (int j = 0; j < dim; ++j) CHECK(values[i * dim + j] == exactly(expected[j]));
}
