#include "wells/metric.hpp"

#include <algorithm>

namespace sdhdg {
namespace {

/// Of the trace. Any less, and a local problem would lose its digits.
constexpr double least_mobility = 1e-8;

}  // namespace

Metric::Metric(Mat3 mobility, int dim) {
  const double trace = mobility[0][0] + mobility[1][1] + (dim == 3 ? mobility[2][2] : 0);
  double determinant = 1;
  for (int i = 0; i < dim; ++i) {
    for (int j = 0; j <= i; ++j) {
      const double left = mobility[i][j] / trace - dot(factor_[i], factor_[j]);
      factor_[i][j] = i == j ? std::sqrt(std::max(left, least_mobility)) : left / factor_[j][j];
    }
    determinant *= factor_[i][i];
  }
  const double mean = std::pow(determinant, 1.0 / dim);
  size_ = trace * mean * mean;
  for (int i = 0; i < dim; ++i) {
    for (int j = 0; j <= i; ++j) {
      const double entry = factor_[i][j] / mean;
      factor_[i][j] = std::abs(entry) < 1e-10 ? 0 : static_cast<float>(entry);
    }
  }
  if (dim == 2) factor_[2][2] = 1;
}

Vec3 Metric::operator()(const Vec3 &vector) const {
  Vec3 y{};
  for (int i = 0; i < 3; ++i) y[i] = (vector[i] - dot(factor_[i], y)) / factor_[i][i];
  return y;
}

double Metric::bore_scale(const Vec3 &direction) const {
  const Vec3 along = unit((*this)(direction));
  const auto [first, second] = axes_across(direction);
  const Vec3 a = cross(along, (*this)(first));
  const Vec3 b = cross(along, (*this)(second));
  return std::sqrt(dot(a, a) + dot(b, b) + 2 * norm(cross(a, b))) / 2;
}

Contrast Metric::contrast_of(const Metric &other, const Vec3 &direction) const {
  const Vec3 along = unit((*this)(direction));
  Mat3 axes{};
  for (int j = 0; j < 3; ++j)
    axes[j] = (*this)({other.factor_[0][j], other.factor_[1][j], other.factor_[2][j]});
  Vec3 areas{};
  for (int j = 0; j < 3; ++j) areas[j] = dot(along, cross(axes[j], axes[(j + 1) % 3]));
  const Vec3 lengths = axes * along;
  return {other.size_ / size_ * norm(areas), other.size_ / size_ * dot(lengths, lengths)};
}

std::array<Vec3, 2> axes_across(const Vec3 &direction) {
  const Vec3 other = std::abs(direction[0]) < 0.8 ? Vec3{1, 0, 0} : Vec3{0, 1, 0};
  const Vec3 first = unit(other - dot(other, direction) * direction);
  return {first, cross(direction, first)};
}

}  // namespace sdhdg
