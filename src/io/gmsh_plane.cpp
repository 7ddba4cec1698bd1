#include "io/gmsh_plane.hpp"

#include <algorithm>

#include "mesh/geometry.hpp"

namespace sdhdg {
namespace {

double length_of(const Vec3 &a) { return std::hypot(a[0], a[1], a[2]); }

/// Zero stays zero.
Vec3 direction_of(const Vec3 &a) {
  const double length = length_of(a);
  return length > 0 ? Vec3{a[0] / length, a[1] / length, a[2] / length} : Vec3{};
}

Plane plane_across(const Vec3 &normal) {
  if (normal[0] == 0 && normal[1] == 0) return {};
  Vec3 strike = direction_of({-normal[1], normal[0], 0});
  if (strike < Vec3{}) strike = -1 * strike;
  const Vec3 slope = direction_of(cross(normal, strike));
  // Adding zero turns -0 into 0.
  return {strike + Vec3{}, std::copysign(1, slope[2]) * slope + Vec3{}};
}

}  // namespace

Plane plane_through(std::span<const Vec3> points, std::span<const Index> corners) {
  const Vec3 origin = points[corners[0]];
  const auto farthest = [&](const auto &distance) {
    const auto distance_of = [&](Index corner) { return distance(points[corner] - origin); };
    return points[*std::ranges::max_element(corners, {}, distance_of)] - origin;
  };
  const auto is_level_with_origin = [&](Index corner) { return points[corner][2] == origin[2]; };
  if (std::ranges::all_of(corners, is_level_with_origin)) return {};

  const Vec3 longest = farthest(length_of);
  const Vec3 along = direction_of(longest);
  const Vec3 across =
      cross(along, farthest([&](const Vec3 &offset) { return length_of(cross(along, offset)); }));
  // The second term admits coordinates that were written with six or seven digits.
  const double tolerance = 1e-9 * length_of(longest) + 1e-5 * length_of(across);
  const Vec3 noise = coordinate_noise({&origin, 1});

  // The simplest plane that fits comes first, so that round-off cannot turn the axes.
  const std::array<Vec3, 6> normals{{{0, 0, 1},
                                     {0, 1, 0},
                                     {1, 0, 0},
                                     {across[0], across[1], 0},
                                     {across[0], 0, across[2]},
                                     across}};
  Plane plane;
  for (const Vec3 &direction : normals) {
    const Vec3 normal = direction_of(direction);
    if (normal == Vec3{}) continue;
    const auto height = [&](const Vec3 &offset) { return std::abs(dot(normal, offset)); };
    const Vec3 weights{std::abs(normal[0]), std::abs(normal[1]), std::abs(normal[2])};
    plane = plane_across(normal);
    plane.departure = height(farthest(height));
    plane.holds_corners = plane.departure <= tolerance + dot(weights, noise);
    if (plane.holds_corners) break;
  }
  return plane;
}

}  // namespace sdhdg
