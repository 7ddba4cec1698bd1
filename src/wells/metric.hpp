// The coordinates in which a mobility is isotropic.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

/// A mobility relative to another, across a line and along it.
struct Contrast {
  double radial = 1;
  double axial = 1;

  bool operator==(const Contrast &) const = default;
};

/// The map y = L^-1 x, where kappa = size L L^T and det L = 1. It is rounded to single precision,
/// so that mobilities of one shape have the same.
class Metric {
 public:
  Metric() = default;
  /// The mobility must not be zero. A direction in which it is closed is opened a little.
  Metric(Mat3 mobility, int dim);

  [[nodiscard]] Vec3 operator()(const Vec3 &vector) const;
  /// The mobility in y.
  [[nodiscard]] double size() const { return size_; }
  /// A bore of unit radius along `direction` is an ellipse in y. This is the radius of the circle
  /// that acts like it: the mean of its half axes (Muskat).
  [[nodiscard]] double bore_scale(const Vec3 &direction) const;
  /// Another mobility over this one, in y, about a line along `direction`.
  [[nodiscard]] Contrast contrast_of(const Metric &other, const Vec3 &direction) const;
  [[nodiscard]] bool has_shape_of(const Metric &other) const { return factor_ == other.factor_; }

 private:
  Mat3 factor_{};
  double size_ = 0;
};

/// Two unit vectors at right angles to each other and to a unit vector.
std::array<Vec3, 2> axes_across(const Vec3 &direction);

inline Vec3 unit(const Vec3 &vector) { return 1 / norm(vector) * vector; }

}  // namespace sdhdg
