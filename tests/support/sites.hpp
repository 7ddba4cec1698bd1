// Problems in SI units with exact solutions, for the sequential and the MPI tests.
#pragma once

#include "support/cases.hpp"

namespace support {

inline constexpr double water_viscosity = 1e-3;
inline constexpr double water_weight = 9810;
inline constexpr double atmosphere = 101325;

/// A file of other people's data, in the folder that SDHDG_PUBLIC_DATA names; empty if it is
/// absent. tests/CMakeLists.txt lists the suites that read such files.
std::string public_data_path(const std::string &name);

/// Rings of triangles round the origin, ring i with 6i vertices. The first `porous` rings are Darcy
/// and reach radius 1, and `free` rings of Stokes cells follow. No facet is tagged.
TestMesh disc(int porous, int free);

/// Water pushed uniformly down through a box, which `turn` has tilted.
struct Infiltration {
  double permeability = 0;
  double datum = 0;
  Affine turn;

  void set_on(Handle &handle) const;
  /// The relative L2 error of the velocity.
  [[nodiscard]] double error(const Handle &handle, int region) const;

 private:
  [[nodiscard]] Point velocity(int dim) const;
};

/// A lake 200 m wide and 10 m deep over 10 m of clay, with slip sides, turned as a whole.
struct Lake {
  static constexpr double permeability = 1e-17;
  static constexpr double drawdown = 5e4;  // Pa

  Affine turn;
  int top = SDHDG_BC_TRACTION;

  /// Makes the lake from a unit box.
  [[nodiscard]] TestMesh place(const TestMesh &box) const;
  /// The pressure under the clay is `deficit` below hydrostatic.
  void set_on(Handle &handle, double deficit) const;
  /// The worst of the regions' root mean square errors in velocity, over the rate of `drawdown`,
  /// and of the relative error in pressure.
  [[nodiscard]] double error(const Handle &handle, double deficit) const;
};

}  // namespace support
