#include "mesh/box_frame.hpp"

#include <algorithm>

namespace sdhdg {
namespace {

/// The sum of e e^T over the edges, with each simplex scaled to one size.
Mat3 edge_covariance(std::span<const Corners> sample) {
  Mat3 covariance{};
  for (const Corners &corners : sample) {
    const Mat3 edges{corners[1] - corners[0], corners[2] - corners[0], corners[3] - corners[0]};
    const double size = dot(edges[0], edges[0]) + dot(edges[1], edges[1]) + dot(edges[2], edges[2]);
    for (const Vec3 &edge : edges) {
      for (int i = 0; i < 3; ++i) covariance[i] = covariance[i] + (edge[i] / size) * edge;
    }
  }
  return covariance;
}

}  // namespace

BoxFrame::BoxFrame(std::span<const Corners> sample) {
  if (sample.empty()) return;
  origin_ = sample[0][0];
  // Gram-Schmidt: each coordinate less what the earlier ones predict of it, if that is nearly all.
  const Mat3 covariance = edge_covariance(sample);
  const auto product = [&](const Vec3 &a, const Vec3 &b) { return dot(a, covariance * b); };
  Mat3 unpredicted = shear_;
  for (int i = 1; i < 3; ++i) {
    for (int j = 0; j < i; ++j) {
      const double spread = product(unpredicted[j], unpredicted[j]);
      if (spread <= 1e-12 * covariance[j][j]) continue;
      const double slope = product(unpredicted[i], unpredicted[j]) / spread;
      unpredicted[i] = unpredicted[i] - slope * unpredicted[j];
    }
    if (product(unpredicted[i], unpredicted[i]) < 0.1 * covariance[i][i]) {
      shear_[i] = unpredicted[i];
    }
  }
}

Box BoxFrame::box_of(std::span<const Vec3> points, double margin) const {
  Box box{to_frame(points[0]), to_frame(points[0])};
  for (const Vec3 &point : points.subspan(1)) {
    const Vec3 mapped = to_frame(point);
    for (int i = 0; i < 3; ++i) {
      box.lower[i] = std::min(box.lower[i], mapped[i]);
      box.upper[i] = std::max(box.upper[i], mapped[i]);
    }
  }
  const Vec3 noise = coordinate_noise(points) + coordinate_noise({&origin_, 1});
  for (int i = 0; i < 3; ++i) {
    const double pad = margin * (box.upper[i] - box.lower[i]) + 2 * noise_along(shear_[i], noise);
    box.lower[i] -= pad;
    box.upper[i] += pad;
  }
  return box;
}

}  // namespace sdhdg
