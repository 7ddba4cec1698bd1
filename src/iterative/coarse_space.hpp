// The coarse space: linear functions of the vertices, and a few constants.
//
// The velocity and both pressures have a hat function at each vertex. A level is its own coarse
// unknown. So is the mean flux through each facet of a bed that has its own velocity, and the mean
// pressure of each Darcy facet where hats would not do; the hats then leave that mean alone.
#pragma once

#include "core/lists.hpp"
#include "iterative/tiled_system.hpp"

namespace sdhdg {

struct CoarseSpace {
  /// What a coarse unknown is on a group, or the other way round.
  struct Weight {
    Id index;
    Vec3 values;
  };

  /// has_own_mean: [fine block]. Collective.
  CoarseSpace(const Spaces &spaces, const TiledSystem &system, std::span<const char> has_own_mean);

  BlockLayout layout;       // all that is not the bed's counts as the border
  std::vector<Role> roles;  // [block]
  Lists<Weight> of_group;   // [group], for the matrix before scaling
  /// The hats that leave all means alone. A sum of these can be zero.
  std::vector<Id> slope_hats;
};

}  // namespace sdhdg
