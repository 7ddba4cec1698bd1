#include "linear/narrow_kernels.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "core/kernel_clones.hpp"
#include "linear/wide.hpp"

namespace sdhdg {
namespace {

using wide::Offset;

// A tile is three vectors high and as many columns wide as a vector is long. Its sums then fill
// three quarters of the registers: 16 with AVX2, and 32 with AVX-512.
struct Four {
  using Vector = wide::Vector;
  using Unaligned = wide::Unaligned;
  static constexpr int width = 4;
  static constexpr Offset rows = 12;
};
struct Eight {
  using Vector = double __attribute__((vector_size(64)));
  using Unaligned = double __attribute__((vector_size(64), aligned(8), may_alias));
  static constexpr int width = 8;
  static constexpr Offset rows = 24;
};

// Either kernel's copy then takes at most 48 KiB of the host's stack.
constexpr int most_product_rows = 48;
constexpr int most_product_depth = 128;  // at a time
constexpr int most_triangle_rows = 256;

SDHDG_BEGIN_KERNEL_HELPERS

/// C -= A B on one tile. a: [depth][Tile::rows]. Only the last vector may be short of rows.
template <class Tile, int vectors, int columns>
void subtract_tile(Offset rows, Offset depth, const double *a, Columns<const double> b,
                   Columns<double> c) {
  constexpr Offset width = Tile::width;
  using Unaligned = typename Tile::Unaligned;
  typename Tile::Vector sums[columns][vectors] = {};
  for (Offset p = 0; p < depth; ++p, a += Tile::rows) {
#pragma GCC unroll 8
    for (int j = 0; j < columns; ++j) {
#pragma GCC unroll 3
      for (int v = 0; v < vectors; ++v)
        sums[j][v] += *reinterpret_cast<const Unaligned *>(a + v * width) * b[j][p];
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < columns; ++j) {
#pragma GCC unroll 3
    for (int v = 0; v < vectors; ++v) {
      double *target = c[j] + v * width;
      if (v + 1 < vectors || rows == vectors * width) {
        *reinterpret_cast<Unaligned *>(target) -= sums[j][v];
        continue;
      }
#pragma GCC unroll 7
      for (int r = 0; r < width - 1; ++r) {
        if (r < rows % width) target[r] -= sums[j][v][r];
      }
    }
  }
}

/// a: [tile][depth][Tile::rows]
template <class Tile, int columns>
void subtract_tiles(Offset m, Offset depth, const double *a, Columns<const double> b,
                    Columns<double> c) {
  for (Offset i = 0; i < m; i += Tile::rows) {
    const Offset rows = std::min(Tile::rows, m - i);
    if (rows > 2 * Tile::width) {
      subtract_tile<Tile, 3, columns>(rows, depth, a + i * depth, b, c.from(i, 0));
    } else if (rows > Tile::width) {
      subtract_tile<Tile, 2, columns>(rows, depth, a + i * depth, b, c.from(i, 0));
    } else {
      subtract_tile<Tile, 1, columns>(rows, depth, a + i * depth, b, c.from(i, 0));
    }
  }
}

template <class Tile>
void subtract_product(Offset m, Offset n, Offset depth, Columns<const double> a,
                      Columns<const double> b, Columns<double> c) {
  alignas(64) std::array<double, Offset{most_product_rows} * most_product_depth> tiles;
  for (Offset p = 0; p < depth; ++p) {
    for (Offset i = 0; i < m; i += Tile::rows) {
      double *target = &tiles[i * depth + p * Tile::rows];
      if (i + Tile::rows <= m) {
        std::memcpy(target, a[p] + i, Tile::rows * sizeof(double));
      } else {
        for (Offset r = 0; r < Tile::rows; ++r) target[r] = i + r < m ? a[p][i + r] : 0;
      }
    }
  }
  Offset j = 0;
  for (; j + Tile::width <= n; j += Tile::width)
    subtract_tiles<Tile, Tile::width>(m, depth, tiles.data(), b.from(0, j), c.from(0, j));
  for (; j < n; ++j) subtract_tiles<Tile, 1>(m, depth, tiles.data(), b.from(0, j), c.from(0, j));
}

/// X U = B^T, for Tile::rows right-hand sides at a time.
template <class Tile>
void solve_triangle(Offset m, Offset n, Columns<const double> u, Columns<double> b) {
  alignas(64) std::array<double, most_triangle_rows * Tile::rows> tile;
  const Columns<double> x{tile.data(), Tile::rows};
  const auto eliminate = [&](Offset i, Offset from) {
    subtract_tile<Tile, 3, 1>(Tile::rows, i - from, x[from], u.from(from, i), x.from(0, i));
  };
  for (Offset first = 0; first < n; first += Tile::rows) {
    const Offset count = std::min(Tile::rows, n - first);
    for (Offset j = 0; j < Tile::rows; ++j) {
      const double *given = b[first + std::min(j, count - 1)];
      for (Offset i = 0; i < m; ++i) x[i][j] = given[i];
    }
    Offset i = 0;
    for (; i + Tile::width <= m; i += Tile::width) {
      subtract_tile<Tile, 3, Tile::width>(Tile::rows, i, x[0], u.from(0, i), x.from(0, i));
      for (int within = 1; within < Tile::width; ++within) eliminate(i + within, i);
    }
    for (; i < m; ++i) eliminate(i, 0);
    for (Offset j = 0; j < count; ++j) {
      for (i = 1; i < m; ++i) b[first + j][i] = x[i][j];
    }
  }
}

SDHDG_END_KERNEL_HELPERS

SDHDG_AVX2 void subtract_product_by_four(Offset m, Offset n, Offset depth, Columns<const double> a,
                                         Columns<const double> b, Columns<double> c) {
  subtract_product<Four>(m, n, depth, a, b, c);
}
SDHDG_AVX512 void subtract_product_by_eight(Offset m, Offset n, Offset depth,
                                            Columns<const double> a, Columns<const double> b,
                                            Columns<double> c) {
  subtract_product<Eight>(m, n, depth, a, b, c);
}
SDHDG_AVX2 void solve_triangle_by_four(Offset m, Offset n, Columns<const double> u,
                                       Columns<double> b) {
  solve_triangle<Four>(m, n, u, b);
}
SDHDG_AVX512 void solve_triangle_by_eight(Offset m, Offset n, Columns<const double> u,
                                          Columns<double> b) {
  solve_triangle<Eight>(m, n, u, b);
}

}  // namespace

#ifdef __x86_64__
bool can_run_narrow_kernels() {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}
VectorWidth widest_vectors() {
  return __builtin_cpu_supports("avx512f") ? VectorWidth::eight : VectorWidth::four;
}
#else
bool can_run_narrow_kernels() { return true; }
VectorWidth widest_vectors() { return VectorWidth::four; }
#endif

bool subtract_narrow_product(int m, int n, int k, Columns<const double> a, Columns<const double> b,
                             Columns<double> c, VectorWidth width) {
  if (m > most_product_rows) return false;
  const auto kernel =
      width == VectorWidth::eight ? subtract_product_by_eight : subtract_product_by_four;
  for (int p = 0; p < k; p += most_product_depth)
    kernel(m, n, std::min(most_product_depth, k - p), a.from(0, p), b.from(p, 0), c);
  return true;
}

// NOLINTNEXTLINE(misc-no-recursion)
void solve_unit_triangle(int m, int n, Columns<const double> u, Columns<double> b,
                         TransposedProduct subtract, VectorWidth width) {
  if (m <= most_triangle_rows) {
    const auto kernel =
        width == VectorWidth::eight ? solve_triangle_by_eight : solve_triangle_by_four;
    return kernel(m, n, u, b);
  }
  const int top = m / 2 / Eight::width * Eight::width;
  solve_unit_triangle(top, n, u, b, subtract, width);
  subtract(m - top, n, top, u.from(0, top), {b.first, b.stride}, b.from(top, 0));
  solve_unit_triangle(m - top, n, u.from(top, top), b.from(top, 0), subtract, width);
}

}  // namespace sdhdg
