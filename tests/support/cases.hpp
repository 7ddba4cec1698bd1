// Problems on the unit square or cube that several tests and the benchmarks solve.
#pragma once

#include <map>

#include "support/compare.hpp"

namespace support {

/// The facet tags that a handle has among some candidates, on any rank.
std::vector<int> present_tags(const Handle &handle, const std::vector<int> &candidates);
std::vector<int> stokes_side_tags(const Handle &handle);
std::vector<int> darcy_side_tags(const Handle &handle);

/// A solution of the coupled problem, with the data that produce it. The last axis points up.
struct Exact {
  double viscosity = 1;
  double mobility = 1;
  double friction = 1;
  VectorField stokes_velocity;
  ScalarField stokes_pressure;
  VectorField darcy_velocity;
  ScalarField darcy_pressure;
  VectorField force;             // in the Stokes region; may be empty
  ScalarField source;            // may be empty
  Point far_corner = {1, 1, 1};  // of a box that starts at x = y = 0

  /// Sets the velocity on the Stokes boundary, the flux on the Darcy sides and the pressure on the
  /// bottom. The sides must be level with the axes.
  void set_on(Handle &handle) const;
  /// The L2 errors of the Stokes velocity and pressure, and of the Darcy velocity and pressure.
  [[nodiscard]] std::array<double, 4> errors(const Handle &handle) const;
};

/// Section 6.1 of the paper. In 3D it runs along (cos 30, sin 30, 0).
Exact manufactured(int dim, double mu = 1, double kappa = 1);

/// The Beavers-Joseph channel along x, driven by p = -x. Degree 2 reproduces it.
Exact channel(int dim, double mu, double kappa, double gamma);

/// The channel with its amplitude changing in time, with density and storage. Degree 2 is exact in
/// space, so all error is that of the time steps.
struct PulsingChannel {
  static double amplitude(double time);
  /// `varying` makes the density and the storage vary inside cells.
  static void set_on(Handle &handle, bool varying = false);
  /// The L2 errors of the Stokes velocity and of the Darcy pressure, at the solver's time.
  static std::array<double, 2> errors(const Handle &handle);
};

/// Begins, solves and accepts a step.
void take_step(Handle &handle, double size);

/// Polynomial data only, so that any code for this scheme gives the same numbers.
void set_stirred(Handle &handle);
/// Section 6.2 of the paper.
void set_surface(Handle &handle);

/// The rows of a table in tests/data, by column name.
using Row = std::map<std::string, std::string>;
std::vector<Row> read_table(const std::string &name);

}  // namespace support
