// Index types, small fixed-size vectors, and views of arrays.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace sdhdg {

/// The host's counts and indices, global numbers, and offsets into large arrays.
using Index = std::int64_t;
/// The index of an entity or unknown on this rank.
using Id = std::int32_t;
inline constexpr Id none = -1;

/// A point or vector; in 2D the third component is zero.
using Vec3 = std::array<double, 3>;
/// Three rows.
using Mat3 = std::array<Vec3, 3>;

inline Vec3 operator+(const Vec3 &a, const Vec3 &b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Vec3 operator-(const Vec3 &a, const Vec3 &b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Vec3 operator*(double s, const Vec3 &a) { return {s * a[0], s * a[1], s * a[2]}; }
inline double dot(const Vec3 &a, const Vec3 &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline double norm(const Vec3 &a) { return std::sqrt(dot(a, a)); }
inline Vec3 cross(const Vec3 &a, const Vec3 &b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline Vec3 operator*(const Mat3 &m, const Vec3 &a) {
  return {dot(m[0], a), dot(m[1], a), dot(m[2], a)};
}
inline Vec3 transposed_times(const Mat3 &m, const Vec3 &a) {
  return a[0] * m[0] + a[1] * m[1] + a[2] * m[2];
}
inline Vec3 to_vec3(const double *x, int dim) { return {x[0], x[1], dim == 3 ? x[2] : 0.0}; }

/// The rounded sum, and exactly what the rounding lost (Knuth).
inline std::array<double, 2> two_sum(double a, double b) {
  const double sum = a + b;
  const double part = sum - a;
  return {sum, (a - (sum - part)) + (b - part)};
}

/// Row i of a flat [][width] array.
template <class Array>
auto row(Array &array, Index i, Index width) {
  return std::span(array.data() + i * width, static_cast<std::size_t>(width));
}

template <class Array>
Id count_of(const Array &array) {
  return static_cast<Id>(array.size());
}

}  // namespace sdhdg
