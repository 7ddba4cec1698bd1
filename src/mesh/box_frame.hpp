// Coordinates in which boxes fit a mesh's simplices.
#pragma once

#include "mesh/box_tree.hpp"
#include "mesh/geometry.hpp"

namespace sdhdg {

/// The box round a thin simplex that is tilted meets those of many layers. This shear makes the
/// layers level, if the simplices are tilted alike; otherwise it is the identity.
class BoxFrame {
 public:
  BoxFrame() = default;
  explicit BoxFrame(std::span<const Corners> sample);

  [[nodiscard]] Vec3 to_frame(const Vec3 &point) const { return shear_ * (point - origin_); }
  /// A box round the points, wider by their round-off and by `margin` of its size.
  [[nodiscard]] Box box_of(std::span<const Vec3> points, double margin = 0) const;

 private:
  Vec3 origin_{};
  Mat3 shear_{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
};

/// The frame for `count` simplices, of which corners(i) gives one.
template <class CornersOf>
BoxFrame frame_for(Id count, CornersOf corners) {
  std::vector<Corners> sample;
  for (Id i = 0; i < count; i += count / 1000 + 1) sample.push_back(corners(i));
  return BoxFrame(sample);
}

}  // namespace sdhdg
