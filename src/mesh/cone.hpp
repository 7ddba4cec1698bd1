// Fills a cell with the simplices that join one point to its surface.
#pragma once

#include "mesh/mesh.hpp"

namespace sdhdg {

/// Edges or triangles that close round a cell, and all turn the same way.
using CellSurface = std::span<const Triangle>;

/// A cone is good enough if its least simplex has this share of the mean volume. No affine map
/// changes that measure, so flat cells are split as round ones are.
inline constexpr double good_evenness = 0.25;

/// The simplices that join an apex to the facets of a cell's surface that do not hold it.
struct Cone {
  Id apex = none;  // `none` for a centre that is yet to be added
  Vec3 point{};
  double evenness = 0;  // the least volume over the mean; 0 unless the simplices fill the cell
  bool right_handed = true;
  bool flat = true;
};

inline bool holds(const Triangle &facet, Id vertex) {
  return vertex != none && (facet[0] == vertex || facet[1] == vertex || facet[2] == vertex);
}

Cone cone_from(const Mesh &mesh, CellSurface surface, Id apex, const Vec3 &point);
inline Cone cone_from_vertex(const Mesh &mesh, CellSurface surface, Id apex) {
  return cone_from(mesh, surface, apex, mesh.point(apex));
}
/// From the mean of these vertices.
Cone cone_from_centre(const Mesh &mesh, CellSurface surface, std::span<const Id> vertices);
/// From the point that lies deepest inside the planes of all facets. It finds a cone wherever a
/// polyhedron has one, but is slow.
Cone cone_from_kernel(const Mesh &mesh, CellSurface surface);

/// A polyhedron's cone with few simplices and no needless sliver. Its evenness is 0 if there is
/// none.
Cone cone_of_polyhedron(const Mesh &mesh, CellSurface surface);

/// An order of vertices by position in plan, and then by height. The top and the bottom of a thin
/// cell thus have their first vertex at the same corner, however the host numbers them.
bool comes_before(const Mesh &mesh, Id first, Id second);

}  // namespace sdhdg
