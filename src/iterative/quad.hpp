// A group of unknowns in one vector register, and its products with a tile.
#pragma once

#include <cstring>

#include "core/kernel_clones.hpp"
#include "linear/tile_matrix.hpp"

namespace sdhdg {

/// Three numbers and a spare one, which is zero wherever a vector is handed on.
struct alignas(4 * sizeof(double)) Quad {
  using Vector = double __attribute__((vector_size(4 * sizeof(double))));
  Vector v;

  static Quad of(double x, double y, double z, double spare = 0) {
    return {Vector{x, y, z, spare}};
  }
  double &operator[](int lane) { return reinterpret_cast<double *>(this)[lane]; }
  double operator[](int lane) const { return reinterpret_cast<const double *>(this)[lane]; }
};

SDHDG_BEGIN_KERNEL_HELPERS

inline double sum_of(const Quad::Vector &v) { return v[0] + v[1] + v[2]; }

/// The rows of a tile. Their spare numbers are of no account, but finite.
struct TileRows {
  Quad a, b, c;

  /// It reads one number past the tile.
  template <class Real>
  static TileRows load(const Real *tile) {
    const auto load_row = [](const Real *x) { return Quad::of(x[0], x[1], x[2], x[3]); };
    return {load_row(tile), load_row(tile + tile_width), load_row(tile + tile_width + tile_width)};
  }
  template <class Real>
  void store(Real *tile) const {
    for (int j = 0; j < tile_width; ++j) {
      tile[j] = static_cast<Real>(a[j]);
      tile[tile_width + j] = static_cast<Real>(b[j]);
      tile[2 * tile_width + j] = static_cast<Real>(c[j]);
    }
  }

  [[nodiscard]] Quad::Vector transposed_times(double x, double y, double z) const {
    return x * a.v + y * b.v + z * c.v;
  }
  [[nodiscard]] Quad::Vector transposed_times(const Quad &x) const {
    return transposed_times(x.v[0], x.v[1], x.v[2]);
  }
  /// Adds the terms of tile * x, which row_sums() adds up.
  void add_terms(const TileRows &tile, const Quad &x) {
    a.v += tile.a.v * x.v;
    b.v += tile.b.v * x.v;
    c.v += tile.c.v * x.v;
  }
  [[nodiscard]] Quad::Vector row_sums() const {
    return Quad::Vector{sum_of(a.v), sum_of(b.v), sum_of(c.v), 0};
  }
};

inline Quad without_spare(const Quad::Vector &v) { return Quad::of(v[0], v[1], v[2]); }

SDHDG_END_KERNEL_HELPERS

}  // namespace sdhdg
