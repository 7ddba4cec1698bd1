#include "scheme/loads/force_ranges.hpp"

namespace sdhdg {

Vec3 mean_force(const Sample &force, const Quadrature &rule) {
  Vec3 mean = force.vector();
  if (!force.varies()) return mean;
  for (int q = 1; q < rule.size(); ++q)
    mean = mean + rule.weights[q] * (force.vector(q) - force.vector());
  return mean;
}

void ForceRanges::include(Id set, const Sample &force, int points) {
  double *bounds = bounds_[set];
  for (int q = 0; q < (force.varies() ? points : 1); ++q) {
    const Vec3 value = force.vector(q);
    for (int i = 0; i < 3; ++i) {
      bounds[i] = std::max(bounds[i], value[i]);
      bounds[3 + i] = std::max(bounds[3 + i], -value[i]);
    }
  }
}

Vec3 ForceRanges::middle(Id set) const {
  return 0.5 * (to_vec3(bounds_[set], 3) - to_vec3(bounds_[set] + 3, 3));
}

}  // namespace sdhdg
