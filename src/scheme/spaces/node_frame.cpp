#include "scheme/spaces/node_frame.hpp"

namespace sdhdg {
namespace {

/// Orthonormal axes, added one at a time.
struct Axes {
  Mat3 axes{};
  int count = 0;

  [[nodiscard]] Vec3 remainder(Vec3 direction) const {
    // Twice, so that a small remainder is orthogonal too.
    for (int i = 0; i < 2 * count; ++i)
      direction = direction - dot(direction, axes[i % count]) * axes[i % count];
    return direction;
  }
  /// Adds the longest remainder of some unit vectors, if it is longer than `least`.
  bool add(std::span<const Vec3> directions, double least) {
    Vec3 best{};
    for (const Vec3 &direction : directions) {
      if (const Vec3 left = remainder(direction); norm(left) > norm(best)) best = left;
    }
    if (count == 3 || norm(best) <= least) return false;
    axes[count++] = 1 / norm(best) * best;
    return true;
  }
  void complete(int dim) {
    const Mat3 cartesian = NodeFrame().axes;
    while (count < dim) add(std::span(cartesian).first(dim), 0);
  }
};

/// One averaged normal for each set of facets that follow each other by less than the corner angle.
/// A set that turns by twice that angle in all, as at the tip of a cone, is a corner.
std::vector<Vec3> patch_normals(std::vector<MeetingFacet> facets, double corner) {
  std::vector<Vec3> normals;
  for (auto first = facets.begin(); first != facets.end();) {
    auto end = first + 1;
    for (auto member = first; member != end; ++member) {
      end = std::partition(end, facets.end(), [&](const MeetingFacet &other) {
        return dot(member->normal, other.normal) >= std::cos(corner);
      });
    }
    Vec3 sum{};
    bool smooth = true;
    for (auto a = first; a != end; ++a) {
      sum = sum + a->weight * a->normal;
      for (auto b = first; b != a; ++b)
        smooth = smooth && dot(a->normal, b->normal) >= std::cos(2 * corner);
    }
    if (smooth) normals.push_back(1 / norm(sum) * sum);
    for (; first != end; ++first) {
      if (!smooth) normals.push_back(first->normal);
    }
  }
  return normals;
}

}  // namespace

NodeFrame node_frame(int dim, std::span<const MeetingFacet> facets, const Conditions &conditions) {
  const double corner = corner_in_radians(conditions.corner_angle);
  std::vector<MeetingFacet> walls;
  std::vector<MeetingFacet> outlets;
  std::vector<MeetingFacet> beds;
  double noise = 0;
  NodeFrame frame;
  for (const MeetingFacet &facet : facets) {
    const RimKind &kind = *kind_of(facet.quantity);
    if (kind.held == Held::everything) return frame;
    if (kind.held == Held::normal) walls.push_back(facet);
    if (kind.held == Held::tangential) outlets.push_back(facet);
    if (kind.is_bed || kind.is_periodic()) beds.push_back(facet);
    noise = std::max(noise, facet.noise);
  }
  frame.free = dim;
  frame.rotated = !walls.empty() || !outlets.empty() || !beds.empty();
  if (!frame.rotated) return frame;

  Axes found;
  const std::vector<Vec3> wall_normals = patch_normals(walls, corner);
  while (found.add(wall_normals, 1e-6)) {
  }
  const int fixed = found.count;
  if (!outlets.empty()) {
    const std::vector<Vec3> normals = patch_normals(outlets, corner);
    frame.free = normals.size() == 1 && found.add(normals, std::cos(corner)) ? 1 : 0;
  } else {
    frame.free = dim - fixed;
    std::vector<Vec3> bed_normals = patch_normals(beds, corner);
    frame.smoothed = conditions.smooth_interface && bed_normals.size() == 1;
    if (!frame.smoothed) {
      bed_normals.clear();
      for (const MeetingFacet &bed : beds) bed_normals.push_back(bed.normal);
    }
    while (found.add(bed_normals, 2 * noise)) {
    }
  }
  found.complete(dim);
  for (int i = 0; i < dim; ++i) frame.axes[i] = found.axes[(fixed + i) % dim];
  return frame;
}

}  // namespace sdhdg
