#include "iterative/incomplete_factors.hpp"

#include "iterative/tail_sum.hpp"
#include "iterative/work_row.hpp"

namespace sdhdg {
namespace {

/// A pivot below this share of its diagonal entry is round-off.
constexpr double least_pivot = 1e-13;

SDHDG_BEGIN_KERNEL_HELPERS

/// Crout's method, by rows. With the updated row W and the pivot sign L U, a row keeps V = L^-1 W,
/// and likewise V' from the transposed matrix. It then takes sign V'^T V from the rows after it.
template <class Real, int sides>
class Factors final : public IncompleteFactors {
 public:
  explicit Factors(TiledSystem &system)
      : system_(system), order_(system.order), runs_(order_.part_count() + 1) {}

  IncompleteOutcome factor(const IncompleteRequest &request,
                           FunctionRef<void()> meanwhile) override {
    request_ = request;
    const Id count = order_.levels_begin;
    rows_.assign(count, {});
    diagonal_ = system_.diagonal;
    first_waiting_.assign(count, none);
    waiting_.assign(count, {});
    make_runs();
    system_.pool.for_each(order_.part_count(), [&](Id part, int /*thread*/) {
      factor_rows(runs_[part], system_.matrix, order_.part_starts[part],
                  order_.part_starts[part + 1], order_.part_starts[part + 1]);
    });
    system_.pool.for_each(system_.pool.size(), [&](Id thread, int /*thread*/) {
      if (thread == 0) meanwhile();
      if (thread + 1 < system_.pool.size() || local_outcome() != IncompleteOutcome::done) return;
      for (Id row = 0; row < order_.separator_begin(); ++row) pass_on(row, count);
      factor_rows(runs_.back(), system_.matrix, order_.separator_begin(), order_.tail_begin, count);
    });
    if (outcome() == IncompleteOutcome::done && system_.communicator.size() > 1) factor_tail();
    diagonal_ = LargeVector<Quad>();
    waiting_ = std::vector<Waiting>();
    return outcome();
  }

  void solve(Quads x) override {
    const Id late_begin = order_.separator_begin();
    const Id tail_begin = order_.tail_begin;
    const Id count = order_.levels_begin;
    system_.keep_share(x);
    system_.for_each_part(
        x, [&](Id begin, Id end, Quad *late) { forward(begin, end, late_begin, x.data(), late); });
    forward(late_begin, tail_begin, count, x.data(), nullptr);
    std::fill(x.begin() + count, x.end(), Quad{});
    if (system_.communicator.size() > 1) {
      system_.add_shares(x);
      forward(tail_begin, count, count, x.data(), nullptr);
      backward(tail_begin, count, x.data());
      for (Id row = tail_begin; row < count; ++row)
        x[row].v /= static_cast<double>(system_.tail_sharing().holder_count(row - tail_begin));
      system_.add_shares(x);
    }
    backward(late_begin, tail_begin, x.data());
    system_.pool.for_each(order_.part_count(), [&](Id part, int /*thread*/) {
      backward(order_.part_starts[part], order_.part_starts[part + 1], x.data());
    });
  }

  [[nodiscard]] FactorCost cost() const override {
    FactorCost total;
    for (const Run &run : runs_) {
      total.flops += 2.0 * sides * tile_size * tile_width * static_cast<double>(run.products);
      total.entries += static_cast<double>(run.size * sides * tile_size);
      total.bytes += static_cast<double>(run.size * (stride * sizeof(Real) + sizeof(Id)));
    }
    return total;
  }

 private:
  static constexpr Index stride = Index{sides} * tile_size;
  using Work = WorkRow<sides>;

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
  /// The rows that one thread factors.
  struct Run {
    Workspace columns;
    Workspace values;
    Index capacity = 0;
    Index size = 0;
    Index products = 0;
    IncompleteOutcome outcome = IncompleteOutcome::done;
  };

  /// Only the pages that are written to cost memory.
  void make_runs() {
    const std::vector<Index> &starts = system_.matrix.starts;
    // Rows beyond the parts fill in most.
    constexpr double late_share = 4;
    const Index late = starts.back() - starts[order_.separator_begin()];
    const double total =
        static_cast<double>(starts.back() + 1) + late_share * static_cast<double>(late);
    const double tiles = request_.most_bytes / (stride * sizeof(Real) + sizeof(Id));
    for (int part = 0; part <= order_.part_count(); ++part) {
      const double own = part == order_.part_count()
                             ? (1 + late_share) * static_cast<double>(late)
                             : static_cast<double>(starts[order_.part_starts[part + 1]] -
                                                   starts[order_.part_starts[part]]);
      Run &run = runs_[part];
      run.capacity = static_cast<Index>(tiles * own / total) + 10'000;
      run.size = run.products = 0;
      run.outcome = IncompleteOutcome::done;
      run.columns.reserve(run.capacity * sizeof(Id));
      run.values.reserve((run.capacity * stride + 1) * sizeof(Real));
    }
  }

  [[nodiscard]] IncompleteOutcome local_outcome() const {
    IncompleteOutcome worst = IncompleteOutcome::done;
    for (const Run &run : runs_) worst = std::max(worst, run.outcome);
    return worst;
  }
  [[nodiscard]] IncompleteOutcome outcome() const {
    return static_cast<IncompleteOutcome>(
        system_.communicator.reduce(static_cast<int>(local_outcome()), Reduction::max));
  }

  /// Rows from `reach` on are another thread's, and are not touched.
  void factor_rows(Run &run, const TileMatrix &matrix, Id begin, Id end, Id reach) {
    if (begin == end) return;
    Work work(system_.size());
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
    while (matrix.columns[end - 1] >= order_.levels_begin) --end;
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

  /// kept: the column above the slot, ascending.
  void choose_tiles(Id row, Work &work, std::vector<std::uint64_t> &kept) const {
    const TileRows &pivot = work.tiles(0)[0];
    const auto inverse = [](double x) { return 1 / (std::abs(x) + least_pivot); };
    const double a = inverse(pivot.a[0]);
    const double b = inverse(pivot.b[1]);
    const double c = inverse(pivot.c[2]);
    const double tolerance = request_.tolerances[row];
    const double least = sides * tolerance * tolerance * request_.softness[row];
    kept.resize(work.size());
    std::size_t count = 0;
    for (Id slot = 1; slot < work.size(); ++slot) {
      Quad::Vector squares{};
      for (const TileRows &w : work.tiles(slot))
        squares += a * w.a.v * w.a.v + b * w.b.v * w.b.v + c * w.c.v * w.c.v;
      const Quad::Vector d = diagonal_[work.column(slot)].v;
      kept[count] = static_cast<std::uint64_t>(work.column(slot)) << 32U | slot;
      const double size = sum_of(squares / ((d < 0 ? -d : d) + least_pivot));
      count += size > least * request_.softness[work.column(slot)] ? 1 : 0;
    }
    kept.resize(count);
    std::sort(kept.begin(), kept.end());
  }

  void finish(Run &run, Id row, Work &work, std::span<const std::uint64_t> kept) {
    if (run.size + std::ssize(kept) > run.capacity) {
      run.outcome = IncompleteOutcome::too_large;
      return;
    }
    const float sign = system_.role_of(row) == Role::velocity ? 1 : -1;
    const auto inverses = invert_pivot(work.tiles(0)[0], sign, [&](int i, double pivot) {
      const double original = std::abs(system_.diagonal[row][i]);
      if (original == 0) return 0.0;
      if (pivot > least_pivot * original) return 1 / std::sqrt(pivot);
      if (!request_.mends_pivots || !std::isfinite(pivot))
        run.outcome = IncompleteOutcome::bad_pivot;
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

  /// Takes a row's tiles, from the first that waits, off the diagonal, and enlists the row.
  void pass_on(Id row, Id reach) {
    const Row &source = rows_[row];
    for (Id i = waiting_[row].tile; i < source.count && source.columns[i] < reach; ++i) {
      const TileRows v = TileRows::load(source.values + stride * i);
      const TileRows mirrored = TileRows::load(source.values + stride * (i + 1) - tile_size);
      const Quad::Vector squares =
          v.a.v * mirrored.a.v + v.b.v * mirrored.b.v + v.c.v * mirrored.c.v;
      diagonal_[source.columns[i]].v -= static_cast<double>(source.sign) * squares;
    }
    enlist(row, reach);
  }

  void enlist(Id row, Id reach) {
    Waiting &waiting = waiting_[row];
    if (waiting.tile == rows_[row].count) return;
    const Id column = rows_[row].columns[waiting.tile];
    if (column < reach) waiting.next = std::exchange(first_waiting_[column], row);
  }

  void factor_tail() {
    const Id begin = order_.tail_begin;
    const Id end = order_.levels_begin;
    TailSum sum(system_);
    Work work(system_.size());
    for (Id row = begin; row < end; ++row) {
      load(system_.matrix, row, work);
      run_kernel([&] { runs_.back().products += update(row, end, work); });
      for (Id slot = 0; slot < work.size(); ++slot)
        sum.add(row, work.column(slot), work.tiles(slot).front(), work.tiles(slot).back());
      work.clear();
    }
    const TileMatrix &schur = sum.over_ranks();
    for (Id row = begin; row < end; ++row) {
      const TileRows pivot = TileRows::load(&schur.upper[tile_size * schur.starts[row]]);
      diagonal_[row] = Quad::of(pivot.a[0], pivot.b[1], pivot.c[2]);
    }
    factor_rows(runs_.back(), schur, begin, end, end);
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

  TiledSystem &system_;
  const TileOrder &order_;
  LargeVector<Row> rows_;
  std::vector<Run> runs_;  // the parts, and then all other rows
  // Only while factoring:
  IncompleteRequest request_;
  LargeVector<Quad> diagonal_;     // as updated so far
  std::vector<Id> first_waiting_;  // [row]
  std::vector<Waiting> waiting_;   // [row]
};

SDHDG_END_KERNEL_HELPERS

template <class Real>
std::unique_ptr<IncompleteFactors> make_factors(TiledSystem &system) {
  if (system.is_symmetric()) return std::make_unique<Factors<Real, 1>>(system);
  return std::make_unique<Factors<Real, 2>>(system);
}

}  // namespace

std::unique_ptr<IncompleteFactors> IncompleteFactors::create(TiledSystem &system,
                                                             bool single_precision) {
  return single_precision ? make_factors<float>(system) : make_factors<double>(system);
}

double IncompleteFactors::bytes_per_tile(const TiledSystem &system, bool single_precision) {
  const double number = single_precision ? sizeof(float) : sizeof(double);
  return (system.is_symmetric() ? 1 : 2) * tile_size * number + sizeof(Id);
}

}  // namespace sdhdg
