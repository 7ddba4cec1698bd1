// Cuts a polygon in space into triangles.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

/// The most vertices of a polyhedron's face, or of a polygon in the plan of a layered grid.
inline constexpr int max_face_vertices = 200;

/// Three positions in a polygon's list of vertices, in the polygon's sense.
using PolygonTriangle = std::array<int, 3>;

/// Twice the area, along the normal about which the points are right-handed.
Vec3 area_normal(std::span<const Vec3> points);

/// The polygon may be warped, not convex, and have vertices on a straight side. It gets a fan from
/// the first of `apexes` that makes no needless sliver, if there is one. The result is empty if the
/// polygon has no area or crosses itself.
std::vector<PolygonTriangle> triangulate(std::span<const Vec3> points, std::span<const int> apexes);

}  // namespace sdhdg
