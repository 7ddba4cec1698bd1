// How each rim facet of the free flow meets its neighbours.
#pragma once

#include "scheme/spaces/rim.hpp"

namespace sdhdg {

/// Neighbours are the facets that share a vertex, on any rank.
struct RimShape {
  /// The greatest angle to a neighbour of its own kind that is above round-off and below the corner
  /// angle. Where there is one, the facet is part of a curve.
  double bend = 0;
  bool is_at_corner = false;  // such a neighbour turns by more
  bool meets_wall = false;
};

/// is_wall: [rim]. Returns [rim], which is complete where this rank has the Stokes cell.
/// Collective.
std::vector<RimShape> find_rim_shapes(const Cells &cells, std::span<const RimFacet> rim,
                                      std::span<const char> is_wall, double corner_angle);

}  // namespace sdhdg
