#include "linear/vector_kernels.hpp"

#include <array>

#include "core/kernel_clones.hpp"
#include "linear/wide.hpp"

namespace sdhdg {
namespace {

using namespace wide;

/// How many numbers ahead memory is asked for.
constexpr Offset lead = 320;

SDHDG_BEGIN_KERNEL_HELPERS

Vector load(const double *x) { return *reinterpret_cast<const Unaligned *>(x); }

/// The four columns are taken as one run, which they are in all but the triangles.
void fetch(const double *columns, Offset row, Offset ahead) {
  __builtin_prefetch(columns + width * row + ahead);
  __builtin_prefetch(columns + width * row + ahead + 2 * width);
}

/// The products of x with four columns. The last vector overlaps the one before it, so `rest` has
/// zeros where x has been counted.
Vector four_products(Offset m, Columns<const double> a, const double *x, const Vector &rest) {
  std::array<Vector, width> sums{};
  Offset i = 0;
  for (; i + width <= m; i += width) {
    fetch(a[0], i, m > lead / width ? width * a.stride : lead);
    for (int j = 0; j < width; ++j) sums[j] += load(a[j] + i) * load(x + i);
  }
  if (i < m) {
    fetch(a[0], i, lead);
    for (int j = 0; j < width; ++j) sums[j] += load(a[j] + m - width) * rest;
  }
  const auto pairs = [](const Vector &p, const Vector &q) {
    return Vector{p[0], q[0], p[2], q[2]} + Vector{p[1], q[1], p[3], q[3]};
  };
  const Vector low = pairs(sums[0], sums[1]);
  const Vector high = pairs(sums[2], sums[3]);
  return Vector{low[0], low[1], high[0], high[1]} + Vector{low[2], low[3], high[2], high[3]};
}

/// Adds four columns times x to the whole vectors of y, and to `rest` for the last four rows.
void add_four_columns(Offset m, Columns<const double> a, const Vector &x, double *y, Vector &rest) {
  const auto sum_at = [&](Offset i) {
    return (load(a[0] + i) * x[0] + load(a[1] + i) * x[1]) +
           (load(a[2] + i) * x[2] + load(a[3] + i) * x[3]);
  };
  Offset i = 0;
  for (; i + width <= m; i += width) {
    fetch(a[0], i, m > lead / width ? -width * a.stride : -lead);
    *reinterpret_cast<Unaligned *>(y + i) += sum_at(i);
  }
  if (i == m) return;
  fetch(a[0], i, -lead);
  rest += sum_at(m - width);
}

double product_of(Offset m, const double *a, const double *x) {
  Vector sums{};
  Offset i = 0;
  for (; i + width <= m; i += width) sums += load(a + i) * load(x + i);
  double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  for (; i < m; ++i) sum += a[i] * x[i];
  return sum;
}

void add_column(Offset m, const double *a, double x, double *y) {
  for (Offset i = 0; i < m; ++i) y[i] += a[i] * x;
}

void add_products(int m, int n, double factor, Columns<const double> a, const double *x,
                  double *y) {
  Offset j = 0;
  if (m >= width) {
    const Vector rows = {width, 3, 2, 1};
    const Vector rest = rows <= static_cast<double>(m % width) ? load(x + m - width) : Vector{};
    for (; j + width <= n; j += width)
      *reinterpret_cast<Unaligned *>(y + j) += factor * four_products(m, a.from(0, j), x, rest);
  }
  for (; j < n; ++j) y[j] += factor * product_of(m, a[j], x);
}

void add_columns(int m, int n, double factor, Columns<const double> a, const double *x, double *y) {
  Offset j = n;
  if (m >= width) {
    Vector rest{};
    for (; j >= width; j -= width)
      add_four_columns(m, a.from(0, j - width), factor * load(x + j - width), y, rest);
    for (Offset i = m - m % width; i < m; ++i) y[i] += rest[i - m + width];
  }
  while (--j >= 0) add_column(m, a[j], factor * x[j], y);
}

void sweep_forwards(int m, Columns<const double> u, double *x) {
  Offset j = 0;
  for (; j + width <= m; j += width) {
    const Vector left = load(x + j) - four_products(j, u.from(0, j), x, Vector{});
    const Columns<const double> corner = u.from(j, j);
    x[j] = left[0];
    x[j + 1] = left[1] - corner[1][0] * x[j];
    x[j + 2] = left[2] - corner[2][0] * x[j] - corner[2][1] * x[j + 1];
    x[j + 3] = left[3] - corner[3][0] * x[j] - corner[3][1] * x[j + 1] - corner[3][2] * x[j + 2];
  }
  for (; j < m; ++j) x[j] -= product_of(j, u[j], x);
}

void sweep_backwards(int m, Columns<const double> u, double *x) {
  Offset j = m;
  for (; j % width != 0; --j) add_column(j - 1, u[j - 1], -x[j - 1], x);
  for (j -= width; j >= 0; j -= width) {
    const Columns<const double> corner = u.from(j, j);
    const double fourth = x[j + 3];
    const double third = x[j + 2] -= corner[3][2] * fourth;
    const double second = x[j + 1] -= corner[3][1] * fourth + corner[2][1] * third;
    const double first = x[j] -=
        corner[3][0] * fourth + corner[2][0] * third + corner[1][0] * second;
    Vector unused{};
    add_four_columns(j, u.from(0, j), -Vector{first, second, third, fourth}, x, unused);
  }
}

SDHDG_END_KERNEL_HELPERS

}  // namespace

// Only numbers and pointers pass from here on: with no inlining, the helpers would not have AVX.

SDHDG_AVX2 void add_transposed_product(int m, int n, double factor, Columns<const double> a,
                                       const double *x, double *y) {
  add_products(m, n, factor, a, x, y);
}

SDHDG_AVX2 void add_vector_product(int m, int n, double factor, Columns<const double> a,
                                   const double *x, double *y) {
  add_columns(m, n, factor, a, x, y);
}

SDHDG_AVX2 void substitute_forwards(int m, Columns<const double> u, double *x) {
  sweep_forwards(m, u, x);
}

SDHDG_AVX2 void substitute_backwards(int m, Columns<const double> u, double *x) {
  sweep_backwards(m, u, x);
}

}  // namespace sdhdg
