// What the iterative solver must know of each block of unknowns.
#pragma once

#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// In the order of elimination. The bed comes first, so that its resistance enters the pivot of the
/// velocity across it; so does the water's inertia, through the pressure on the facets that water
/// crosses. Only a velocity's pivot is positive.
enum class Role : std::uint8_t {
  bed_pressure,
  interface_pressure,
  rim_pressure,
  stokes_pressure,
  velocity,
  level
};

inline bool precedes_velocity(Role role) {
  return role == Role::interface_pressure || role == Role::rim_pressure;
}
inline bool is_stokes_pressure(Role role) {
  return role == Role::rim_pressure || role == Role::stokes_pressure;
}
inline bool is_darcy(Role role) { return role <= Role::interface_pressure; }

/// [block]
std::vector<Role> find_roles(const Spaces &spaces);

/// What the cells round each block are like, on all ranks.
struct Surroundings {
  /// [block]: their greatest flatness, or what an anisotropic mobility amounts to.
  std::vector<double> flatness;
  /// [block]: the greatest ratio of the mobilities that meet at a vertex of a Darcy facet.
  std::vector<double> contrast;
};

/// Collective.
Surroundings find_surroundings(const Spaces &spaces, const CellOperators &operators);

}  // namespace sdhdg
