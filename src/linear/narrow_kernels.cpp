#include "linear/narrow_kernels.hpp"

#include <strings.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/kernel_clones.hpp"
#include "linear/wide.hpp"

// Weak, since the BLAS may be another.
extern "C" [[gnu::weak]] const char *openblas_get_corename();

namespace sdhdg {
namespace {

using namespace wide;

// A tile of 12 by 4 sums fills the 16 registers.
constexpr Offset tile_rows = 3 * width;
constexpr int tile_columns = 4;

constexpr int most_product_rows = 48;
constexpr int most_product_depth = 128;  // at a time
constexpr int most_triangle_rows = 256;

SDHDG_BEGIN_KERNEL_HELPERS

/// C -= A B on one tile. a: [depth][tile_rows]. Only the last of the vectors may be short of rows.
template <int vectors, int columns>
void subtract_tile(Offset rows, Offset depth, const double *a, Columns<const double> b,
                   Columns<double> c) {
  Vector sums[columns][vectors] = {};
  for (Offset p = 0; p < depth; ++p, a += tile_rows) {
#pragma GCC unroll 4
    for (int j = 0; j < columns; ++j) {
#pragma GCC unroll 3
      for (int v = 0; v < vectors; ++v)
        sums[j][v] += *reinterpret_cast<const Unaligned *>(a + v * width) * b[j][p];
    }
  }
#pragma GCC unroll 4
  for (int j = 0; j < columns; ++j) {
#pragma GCC unroll 3
    for (int v = 0; v < vectors; ++v) {
      double *target = c[j] + v * width;
      if (v + 1 < vectors || rows == vectors * width) {
        *reinterpret_cast<Unaligned *>(target) -= sums[j][v];
        continue;
      }
      target[0] -= sums[j][v][0];
      if (rows % width > 1) target[1] -= sums[j][v][1];
      if (rows % width > 2) target[2] -= sums[j][v][2];
    }
  }
}

/// a: [tile][depth][tile_rows]
template <int columns>
void subtract_tiles(Offset m, Offset depth, const double *a, Columns<const double> b,
                    Columns<double> c) {
  for (Offset i = 0; i < m; i += tile_rows) {
    const Offset rows = std::min(tile_rows, m - i);
    if (rows > 2 * width) {
      subtract_tile<3, columns>(rows, depth, a + i * depth, b, c.from(i, 0));
    } else if (rows > width) {
      subtract_tile<2, columns>(rows, depth, a + i * depth, b, c.from(i, 0));
    } else {
      subtract_tile<1, columns>(rows, depth, a + i * depth, b, c.from(i, 0));
    }
  }
}

SDHDG_END_KERNEL_HELPERS

SDHDG_AVX2 void subtract_product(Offset m, Offset n, Offset depth, Columns<const double> a,
                                 Columns<const double> b, Columns<double> c) {
  alignas(Vector) std::array<double, Offset{most_product_rows} * most_product_depth> tiles;
  for (Offset p = 0; p < depth; ++p) {
    for (Offset i = 0; i < m; i += tile_rows) {
      double *target = &tiles[i * depth + p * tile_rows];
      if (i + tile_rows <= m) {
        std::memcpy(target, a[p] + i, tile_rows * sizeof(double));
      } else {
        for (Offset r = 0; r < tile_rows; ++r) target[r] = i + r < m ? a[p][i + r] : 0;
      }
    }
  }
  Offset j = 0;
  for (; j + tile_columns <= n; j += tile_columns)
    subtract_tiles<tile_columns>(m, depth, tiles.data(), b.from(0, j), c.from(0, j));
  for (; j < n; ++j) subtract_tiles<1>(m, depth, tiles.data(), b.from(0, j), c.from(0, j));
}

/// X U = B^T, for tile_rows right-hand sides at a time.
SDHDG_AVX2 void solve_triangle(Offset m, Offset n, Columns<const double> u, Columns<double> b) {
  alignas(Vector) std::array<double, most_triangle_rows * tile_rows> tile;
  const Columns<double> x{tile.data(), tile_rows};
  const auto eliminate = [&](Offset i, Offset from) {
    subtract_tile<3, 1>(tile_rows, i - from, x[from], u.from(from, i), x.from(0, i));
  };
  for (Offset first = 0; first < n; first += tile_rows) {
    const Offset count = std::min(tile_rows, n - first);
    for (Offset j = 0; j < tile_rows; ++j) {
      const double *given = b[first + std::min(j, count - 1)];
      for (Offset i = 0; i < m; ++i) x[i][j] = given[i];
    }
    Offset i = 0;
    for (; i + tile_columns <= m; i += tile_columns) {
      subtract_tile<3, tile_columns>(tile_rows, i, x[0], u.from(0, i), x.from(0, i));
      for (int within = 1; within < tile_columns; ++within) eliminate(i + within, i);
    }
    for (; i < m; ++i) eliminate(i, 0);
    for (Offset j = 0; j < count; ++j) {
      for (i = 1; i < m; ++i) b[first + j][i] = x[i][j];
    }
  }
}

}  // namespace

#ifdef __x86_64__
bool can_run_narrow_kernels() {
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}
bool narrow_kernels_beat_blas() {
  static const bool answer = [] {
    if (!can_run_narrow_kernels()) return false;
    if (!__builtin_cpu_supports("avx512f")) return true;
    // OpenBLAS takes older kernels if it was built for them, is told to, or does not know the chip.
    constexpr std::array older = {"Prescott", "Nehalem", "Sandybridge", "Haswell", "Zen"};
    return openblas_get_corename != nullptr && std::ranges::any_of(older, [](const char *name) {
             return strcasecmp(openblas_get_corename(), name) == 0;
           });
  }();
  return answer;
}
#else
bool can_run_narrow_kernels() { return true; }
bool narrow_kernels_beat_blas() { return false; }
#endif

bool subtract_narrow_product(int m, int n, int k, Columns<const double> a, Columns<const double> b,
                             Columns<double> c) {
  if (m > most_product_rows) return false;
  for (int p = 0; p < k; p += most_product_depth)
    subtract_product(m, n, std::min(most_product_depth, k - p), a.from(0, p), b.from(p, 0), c);
  return true;
}

bool solve_narrow_triangle(int m, int n, Columns<const double> u, Columns<double> b) {
  if (m > most_triangle_rows) return false;
  solve_triangle(m, n, u, b);
  return true;
}

}  // namespace sdhdg
