// Arithmetic on packs, for use inside run_kernel.
#pragma once

#include <cmath>

#include "core/kernel_clones.hpp"
#include "core/types.hpp"
#include "scheme/local/pack.hpp"

namespace sdhdg {

SDHDG_BEGIN_KERNEL_HELPERS

inline Pack operator+(const Pack &a, const Pack &b) { return {a.v + b.v}; }
inline Pack operator-(const Pack &a, const Pack &b) { return {a.v - b.v}; }
inline Pack operator*(const Pack &a, const Pack &b) { return {a.v * b.v}; }
inline Pack operator*(double a, const Pack &b) { return {a * b.v}; }
inline void operator+=(Pack &a, const Pack &b) { a.v += b.v; }
inline void operator-=(Pack &a, const Pack &b) { a.v -= b.v; }

/// `value` where `sign` is negative, and 0 elsewhere.
inline Pack where_negative(const Pack &sign, const Pack &value) {
  return {sign.v < 0 ? value.v : Pack::Vector{}};
}
/// 1 / a, and 0 for 0.
inline Pack inverse_or_zero(const Pack &a) { return {a.v > 0 ? 1 / a.v : Pack::Vector{}}; }
inline Pack square_root(Pack a) {
  for (int lane = 0; lane < lanes; ++lane) a[lane] = std::sqrt(a[lane]);
  return a;
}

/// y += factor x.
template <class Factor>
void add_multiple(Index count, const Factor &factor, const Pack *x, Pack *y) {
  const Factor copy = factor;
  for (Index i = 0; i < count; ++i) y[i] += copy * x[i];
}

template <class Entry>
Pack inner_product(Index count, const Entry *a, const Pack *b) {
  Pack even{};
  Pack odd{};
  for (Index i = 0; i + 1 < count; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return count % 2 == 0 ? even + odd : even + odd + a[count - 1] * b[count - 1];
}

SDHDG_END_KERNEL_HELPERS

}  // namespace sdhdg
