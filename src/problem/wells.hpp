// Point and line sources, and the simplices that they feed.
#pragma once

#include "core/function_ref.hpp"
#include "problem/domain.hpp"

namespace sdhdg {

/// A share of a well's rate, injected at one point.
struct WellPoint {
  Location location;
  double share = 0;
};

struct Well {
  std::vector<Vec3> path;
  double rate = 0;
};

/// Spreads a well over the simplices that `is_porous` accepts. Simplices that meet at a point or
/// along a line share it equally, so that numbering does not matter, and the shares of all ranks
/// add up to 1. Refuses a well that leaves those simplices. Collective.
std::vector<WellPoint> spread_well(const MeshPart &part, int number, std::span<const Vec3> path,
                                   FunctionRef<bool(Id simplex)> is_porous);

}  // namespace sdhdg
