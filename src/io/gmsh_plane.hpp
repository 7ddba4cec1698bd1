// The plane in space that holds a 2D mesh, and the axes by which it is read.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

/// A level plane has the axes x and y. In any other, the first axis is horizontal, towards rising x
/// or else rising y, and the second points up the slope.
struct Plane {
  Vec3 first_axis{1, 0, 0};
  Vec3 second_axis{0, 1, 0};
  double departure = 0;  // of the farthest corner
  bool holds_corners = true;

  [[nodiscard]] bool is_level() const { return second_axis[2] == 0; }
};

/// corners: positions in `points`; at least one.
Plane plane_through(std::span<const Vec3> points, std::span<const Index> corners);

}  // namespace sdhdg
