#include "wells/mirrors.hpp"

#include <algorithm>
#include <numbers>

namespace sdhdg {
namespace {

/// Whether the point of the facet's plane that is nearest to `point` lies in the facet.
bool faces(const PatchFacet &facet, int dim, const Vec3 &point) {
  const auto &c = facet.corners;
  if (dim == 2) return dot(point - c[0], c[1] - c[0]) * dot(point - c[1], c[0] - c[1]) >= 0;
  const Vec3 area = cross(c[1] - c[0], c[2] - c[0]);
  return std::ranges::all_of(std::array{0, 1, 2}, [&](int i) {
    return dot(cross(c[i] - point, c[(i + 1) % 3] - point), area) >= -1e-9 * dot(area, area);
  });
}

/// Twice the share of a circle that lies beyond the plane, summed over ln r up to `outer`. It tends
/// to ln(outer / (2 distance)), which is the whole image's.
double unseen(double distance, double outer) {
  if (distance >= outer) return 0;
  constexpr int steps = 8;
  const double step = std::acos(distance / outer) / steps;
  double sum = std::log(outer / distance);
  for (int i = 0; i < steps; ++i) {
    const double angle = (i + 0.5) * step;
    sum -= step * (1 - 2 * angle / std::numbers::pi) * std::tan(angle);
  }
  return std::max(sum, 0.0);
}

}  // namespace

double image_resistance(std::span<const Mirror> mirrors, int dim, const Vec3 &point, double inner,
                        double outer) {
  std::vector<std::pair<const Mirror *, double>> planes;  // with their distances
  double sum = 0;
  for (const Mirror &mirror : mirrors) {
    const PatchFacet &facet = mirror.facet;
    const double gap = std::abs(dot(facet.corners[0] - point, facet.normal));
    // A line in a face feeds both sides, each by its own mobility.
    if (gap < 1e-7 * outer) return 0;
    const auto is_same = [&](const auto &plane) {
      return dot(plane.first->facet.normal, facet.normal) > 0.9;
    };
    if (!faces(facet, dim, point) || std::ranges::any_of(planes, is_same)) continue;
    const double distance = std::max(gap, inner);
    sum += mirror.strength * unseen(distance, outer);
    for (const auto &[other, its_distance] : planes)
      sum += mirror.strength * other->strength * unseen(std::hypot(distance, its_distance), outer);
    planes.emplace_back(&mirror, distance);
  }
  return sum;
}

}  // namespace sdhdg
