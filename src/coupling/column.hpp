// The space over and under a patch of a surface, and the parts of other patches that lie in it.
#pragma once

#include "coupling/surface.hpp"

namespace sdhdg {

/// The inward normals of a column's walls; wall i is opposite corner i.
using Walls = std::array<Vec3, 3>;

/// A wall bisects the angle between two patches, so that the columns of a curved surface leave no
/// wedges between them. Patches are neighbours if a side has the same coordinates in both.
std::vector<Walls> column_walls(const Surface &surface);

/// A segment or a convex polygon.
struct Polygon {
  /// Five cuts leave a triangle at most 8 corners, and with any round-off at most 19.
  std::array<Vec3, 19> points{};
  int size = 0;

  void add(const Vec3 &point) { points[size++] = point; }
  [[nodiscard]] Vec3 centre() const;
  [[nodiscard]] double area(int dim) const;
  /// Keeps the part where normal.x >= level (Sutherland and Hodgman).
  void clip(int dim, const Vec3 &normal, double level);
};

/// Works in offsets from its base's first corner, which keep their digits at map coordinates.
class Column {
 public:
  Column(const Patch &base, const Walls &walls, int dim);

  /// The part of a patch between the walls, and within `height` of the base's plane.
  [[nodiscard]] Polygon part_of(const Patch &patch, double height) const;
  /// Projects on the base from the point where the walls meet, so that each wall falls on its side.
  [[nodiscard]] Vec3 foot_of(const Vec3 &point) const;
  [[nodiscard]] double area_under(Polygon part) const;

 private:
  const Patch &base_;
  const Walls &walls_;
  int dim_;
  std::array<Vec3, 3> corners_{};
  std::array<double, 3> levels_{};
};

}  // namespace sdhdg
