// Incomplete elimination of rows of tiles, and the sweeps with its factors.
#pragma once

#include <utility>

#include "core/memory.hpp"
#include "iterative/work_row.hpp"

namespace sdhdg {

enum class IncompleteOutcome : std::uint8_t { done, bad_pivot, too_large };

/// What the elimination must know of a group.
struct PivotRule {
  Vec3 diagonal;    // of the matrix as given
  float sign;       // that its pivot must have
  float tolerance;  // a tile of its row is dropped if smaller than this, relative to the diagonal
  float softness;   // the share of its diagonal that counts there
};

SDHDG_BEGIN_KERNEL_HELPERS

/// Crout's method, by rows. With the updated row W and the pivot sign L U, a row keeps V = L^-1 W,
/// and likewise V' from the transposed matrix. It then takes sign V'^T V from the rows after it.
template <class Real, int sides>
class Elimination {
 public:
  static constexpr Index stride = Index{sides} * tile_size;
  static constexpr Index tile_bytes = stride * sizeof(Real) + sizeof(Id);
  using Work = WorkRow<sides>;

  /// The rows that one thread factors. Only the pages that are written to cost memory.
  struct Run {
    Workspace columns;
    Workspace values;
    Index capacity = 0;
    Index size = 0;
    Index products = 0;
    IncompleteOutcome outcome = IncompleteOutcome::done;

    void reset(Index tiles) {
      capacity = tiles + 10'000;
      size = products = 0;
      outcome = IncompleteOutcome::done;
      columns.reserve(capacity * sizeof(Id));
      values.reserve((capacity * stride + 1) * sizeof(Real));
    }
  };

  /// pivots: [row], which must last until stop(). Columns beyond these are left out. A pivot that
  /// is lost or has the wrong sign is mended, or else ends the run.
  void start(std::span<const PivotRule> pivots, bool mends_pivots) {
    pivots_ = pivots;
    mends_pivots_ = mends_pivots;
    rows_.assign(pivots.size(), {});
    diagonal_.clear();
    diagonal_.reserve(pivots.size());
    for (const PivotRule &pivot : pivots) {
      diagonal_.push_back(
          Quad::of(pivot.diagonal[0], pivot.diagonal[1], pivot.diagonal[2], pivot.softness));
    }
    first_waiting_.assign(pivots.size(), none);
    waiting_.assign(pivots.size(), {});
  }
  /// Replaces the diagonal that the sizes of tiles are set against.
  void take_diagonal(const TileMatrix &matrix) {
    for (Id row = 0; row < count_of(rows_); ++row) {
      for (Index i = 0; i < tile_width; ++i)
        diagonal_[row].v[i] = matrix.upper[tile_size * matrix.starts[row] + (tile_width + 1) * i];
    }
  }
  void stop() {
    diagonal_ = LargeVector<Quad>();
    waiting_ = std::vector<Waiting>();
  }

  /// Rows from `reach` on are another thread's, and are not touched.
  void factor_rows(Run &run, const TileMatrix &matrix, Id begin, Id end, Id reach) {
    if (begin == end) return;
    Work work(count_of(rows_));
    std::vector<std::uint64_t> kept;
    run_kernel([&] {
      for (Id row = begin; row < end && run.outcome == IncompleteOutcome::done; ++row) {
        load(matrix, row, work);
        run.products += update(row, reach, work);
        choose_tiles(row, work, kept);
        finish(run, row, work, kept);
        pass_on(row, reach);
        work.clear();
      }
    });
  }

  /// The diagonal tile gets slot 0.
  void load(const TileMatrix &matrix, Id row, Work &work) const {
    const Index start = matrix.starts[row];
    Index end = matrix.starts[row + 1];
    while (matrix.columns[end - 1] >= count_of(rows_)) --end;
    work.change(&matrix.columns[start], static_cast<Id>(end - start), [&](Id i, auto &tiles) {
      tiles[0] = TileRows::load(&matrix.upper[tile_size * (start + i)]);
      if constexpr (sides == 2) tiles[1] = TileRows::load(&matrix.lower[tile_size * (start + i)]);
    });
  }

  /// Returns the number of products of tiles.
  Index update(Id row, Id reach, Work &work) {
    Index products = 0;
    for (Id earlier = std::exchange(first_waiting_[row], none); earlier != none;) {
      const Row &source = rows_[earlier];
      const Waiting waiting = waiting_[earlier];
      if (waiting.next != none) {
        __builtin_prefetch(rows_[waiting.next].values + stride * waiting_[waiting.next].tile);
        __builtin_prefetch(rows_[waiting.next].columns + waiting_[waiting.next].tile);
      }
      const Real *values = source.values + stride * waiting.tile;
      std::array<double, stride> factor{};
      for (int i = 0; i < stride; ++i) factor[i] = -source.sign * values[i];
      const Id count = source.count - waiting.tile;
      work.change(source.columns + waiting.tile, count, [&](Id i, auto &tiles) {
        for (Index side = 0; side < sides; ++side) {
          const TileRows v = TileRows::load(values + stride * i + tile_size * side);
          const double *f = &factor[tile_size * (sides - 1 - side)];
          TileRows &w = tiles[side];
          w.a.v = w.a.v + f[0] * v.a.v + f[3] * v.b.v + f[6] * v.c.v;
          w.b.v = w.b.v + f[1] * v.a.v + f[4] * v.b.v + f[7] * v.c.v;
          w.c.v = w.c.v + f[2] * v.a.v + f[5] * v.b.v + f[8] * v.c.v;
        }
      });
      products += count;
      ++waiting_[earlier].tile;
      enlist(earlier, reach);
      earlier = waiting.next;
    }
    return products;
  }

  /// Takes a row's tiles, from the first that waits, off the diagonal, and enlists the row.
  void pass_on(Id row, Id reach) {
    const Row &source = rows_[row];
    for (Id i = waiting_[row].tile; i < source.count && source.columns[i] < reach; ++i) {
      const TileRows v = TileRows::load(source.values + stride * i);
      const TileRows mirrored = TileRows::load(source.values + stride * (i + 1) - tile_size);
      const Quad::Vector squares =
          v.a.v * mirrored.a.v + v.b.v * mirrored.b.v + v.c.v * mirrored.c.v;
      diagonal_[source.columns[i]].v -= static_cast<double>(source.sign) * without_spare(squares).v;
    }
    enlist(row, reach);
  }

  void forward(Id begin, Id end, Id late_begin, Quad *x, Quad *late) const {
    run_kernel([=, rows = rows_.data()] {
      for (Id k = begin; k < end; ++k) {
        const Row &row = rows[k];
        x[k] = row.inverse[0].times(x[k]);
        const Quad z{static_cast<double>(row.sign) * x[k].v};
        const Id *columns = row.columns;
        const Real *values = row.values + stride - tile_size;
        for (Id i = 0, count = row.count; i < count; ++i, values += stride) {
          Quad &target = columns[i] < late_begin ? x[columns[i]] : late[columns[i] - late_begin];
          target.v -= TileRows::load(values).transposed_times(z);
        }
      }
    });
  }

  void backward(Id begin, Id end, Quad *x) const {
    run_kernel([=, rows = rows_.data()] {
      for (Id k = end - 1; k >= begin; --k) {
        const Row &row = rows[k];
        TileRows terms{};
        for (Id i = row.count - 1; i >= 0; --i)
          terms.add_terms(TileRows::load(row.values + stride * i), x[row.columns[i]]);
        x[k] = row.inverse.back().transposed_times(static_cast<double>(row.sign) *
                                                   (x[k].v - terms.row_sums()));
      }
    });
  }

 private:
  /// A pivot below this share of its diagonal entry is round-off.
  static constexpr double least_pivot = 1e-13;

  struct Row {
    const Id *columns = nullptr;
    const Real *values = nullptr;  // [tile][side][row][column]
    Id count = 0;
    float sign = 1;
    std::array<InverseTriangle, sides> inverse{};
  };
  /// A finished row is in the list of the next row that it changes.
  struct Waiting {
    Id tile = 0;
    Id next = none;
  };

  /// kept: the column above the slot, ascending.
  void choose_tiles(Id row, Work &work, std::vector<std::uint64_t> &kept) const {
    const TileRows &pivot = work.tiles(0)[0];
    const auto inverse = [](double x) { return 1 / (std::abs(x) + least_pivot); };
    const double a = inverse(pivot.a[0]);
    const double b = inverse(pivot.b[1]);
    const double c = inverse(pivot.c[2]);
    const double tolerance = pivots_[row].tolerance;
    const double least = sides * tolerance * tolerance * pivots_[row].softness;
    kept.resize(work.size());
    std::size_t count = 0;
    for (Id slot = 1; slot < work.size(); ++slot) {
      Quad::Vector squares{};
      for (const TileRows &w : work.tiles(slot))
        squares += a * w.a.v * w.a.v + b * w.b.v * w.b.v + c * w.c.v * w.c.v;
      const Quad::Vector d = diagonal_[work.column(slot)].v;
      kept[count] = static_cast<std::uint64_t>(work.column(slot)) << 32U | slot;
      const double size = sum_of(squares / ((d < 0 ? -d : d) + least_pivot));
      count += size > least * d[3] ? 1 : 0;
    }
    kept.resize(count);
    std::sort(kept.begin(), kept.end());
  }

  void finish(Run &run, Id row, Work &work, std::span<const std::uint64_t> kept) {
    if (run.size + std::ssize(kept) > run.capacity) {
      run.outcome = IncompleteOutcome::too_large;
      return;
    }
    const float sign = pivots_[row].sign;
    const auto inverses = invert_pivot(work.tiles(0)[0], sign, [&](int i, double pivot) {
      const double original = std::abs(pivots_[row].diagonal[i]);
      if (original == 0) return 0.0;
      if (pivot > least_pivot * original) return 1 / std::sqrt(pivot);
      if (!mends_pivots_ || !std::isfinite(pivot)) run.outcome = IncompleteOutcome::bad_pivot;
      return 1 / std::sqrt(std::max(original, -pivot));
    });
    Id *columns = static_cast<Id *>(run.columns.data()) + run.size;
    Real *values = static_cast<Real *>(run.values.data()) + stride * run.size;
    rows_[row] = {columns, values, count_of(kept), sign, {}};
    std::copy_n(inverses.begin(), sides, rows_[row].inverse.begin());
    for (const std::uint64_t key : kept) {
      *columns++ = static_cast<Id>(key >> 32U);
      for (int side = 0; side < sides; ++side, values += tile_size)
        inverses[side].times(work.tiles(static_cast<Id>(key & 0xffffffffU))[side]).store(values);
    }
    run.size += std::ssize(kept);
  }

  void enlist(Id row, Id reach) {
    Waiting &waiting = waiting_[row];
    if (waiting.tile == rows_[row].count) return;
    const Id column = rows_[row].columns[waiting.tile];
    if (column < reach) waiting.next = std::exchange(first_waiting_[column], row);
  }

  LargeVector<Row> rows_;
  // Only while factoring:
  std::span<const PivotRule> pivots_;
  bool mends_pivots_ = false;
  LargeVector<Quad> diagonal_;     // as updated so far; the spare number is the softness
  std::vector<Id> first_waiting_;  // [row]
  std::vector<Waiting> waiting_;   // [row]
};

SDHDG_END_KERNEL_HELPERS

}  // namespace sdhdg
