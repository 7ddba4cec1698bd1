// The part of a cell that stands on one triangle of its column.
#pragma once

#include "mesh/split.hpp"

namespace sdhdg {

/// A prism between three pillars, up to two of whose edges have no length.
struct Wedge {
  Id cell;
  std::array<Triangle, 2> caps;  // the vertices of its top and its bottom, pillar by pillar
};

/// [edge]: the vertices where faults cross the edge from corner e to the next, in that order.
using CapCrossings = std::array<std::span<const Id>, 3>;

/// Appends the triangles of a top or bottom, which turn as its corners do.
void cut_cap(const Mesh &mesh, const Triangle &corners, const CapCrossings &crossings,
             std::vector<Triangle> &triangles);

/// A tetrahedron's longest edge over its least height.
double flatness(const std::array<Vec3, 4> &corners);

/// Fills a wedge whose surface turns as its top does; `right_handed` says if that is outwards.
/// Returns false if the wedge is tangled.
bool fill_wedge(const Mesh &mesh, const Wedge &wedge, CellSurface surface, bool right_handed,
                SimplexWriter &writer);

}  // namespace sdhdg
