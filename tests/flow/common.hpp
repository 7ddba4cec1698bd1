// Meshes and problems that the tests of fast flow share.
#pragma once

#include "support/sites.hpp"

namespace support {

inline constexpr double water_density = 1000;

/// A box of free fluid from the origin to `size`. Its floor has tag::interface.
TestMesh water_box(Cells cells, int across, int up, const Point &size);
/// Sets the viscosity and the density.
void set_water(Handle &handle);
/// The unit square with a lid at speed 1.
TestMesh cavity_mesh(int divisions);
void set_cavity(Handle &handle, double reynolds);

Point force_on(const Handle &handle, int tag);

/// What the log has told of the steps of Newton's method, and its warnings.
struct NewtonLog {
  explicit NewtonLog(const Handle &handle);

  std::vector<double> changes;
  std::vector<double> mass_balances;
  std::string warnings;
};

}  // namespace support
