#include "iterative/incomplete_factors.hpp"

#include <deque>
#include <mutex>
#include <optional>

#include "iterative/gathered_tail.hpp"

namespace sdhdg {
namespace {

/// The tail's factors over its summed matrix, which already has the fill from the ranks' own rows.
constexpr Index most_tail_fill = 12;

template <class Real, int sides>
class Factors final : public IncompleteFactors {
 public:
  explicit Factors(TiledSystem &system)
      : system_(system), order_(system.order), runs_(order_.part_count() + 2) {}

  IncompleteOutcome factor(const IncompleteRequest &request,
                           FunctionRef<void()> meanwhile) override {
    own_.start(request.pivots.first(order_.levels_begin), request.mends_pivots);
    make_runs(request.most_bytes);
    factor_own_rows(meanwhile);
    if (outcome() == IncompleteOutcome::done && system_.communicator.size() > 1)
      factor_tail(request);
    own_.stop();
    return outcome();
  }

  void solve(Quads x) override {
    const Id late_begin = order_.separator_begin();
    const Id count = order_.levels_begin;
    system_.keep_share(x);
    system_.for_each_part(x, [&](Id begin, Id end, Quad *late) {
      own_.forward(begin, end, late_begin, x.data(), late);
    });
    own_.forward(late_begin, order_.tail_begin, count, x.data(), nullptr);
    std::fill(x.begin() + count, x.end(), Quad{});
    if (gathered_) {
      const Quads sum = gathered_->collect(x);
      tail_.forward(0, count_of(sum), count_of(sum), sum.data(), nullptr);
      tail_.backward(0, count_of(sum), sum.data());
      gathered_->hand_out(x);
    }
    own_.backward(late_begin, order_.tail_begin, x.data());
    system_.pool.for_each(order_.part_count(), [&](Id part, int /*thread*/) {
      own_.backward(order_.part_starts[part], order_.part_starts[part + 1], x.data());
    });
  }

  [[nodiscard]] FactorCost cost() const override {
    FactorCost total;
    for (const Run &run : runs_) {
      total.flops += 2.0 * sides * tile_size * tile_width * static_cast<double>(run.products);
      total.entries += static_cast<double>(run.size * Rows::stride);
      total.bytes += static_cast<double>(run.size * Rows::tile_bytes);
    }
    return total;
  }

 private:
  using Rows = Elimination<Real, sides>;
  using Run = typename Rows::Run;

  /// The parts advance in turn, a stretch at a time, so that the calling thread finds one to take
  /// when it comes. Whoever ends the last goes on to the separator.
  void factor_own_rows(FunctionRef<void()> meanwhile) {
    const int parts = order_.part_count();
    const Id stretch =
        parts == 1 ? order_.separator_begin() : 1 + order_.separator_begin() / (16 * parts);
    std::mutex mutex;
    std::deque<std::pair<int, Id>> waiting;  // (part, its next row)
    for (int part = 0; part < parts; ++part) waiting.emplace_back(part, order_.part_starts[part]);
    int unfinished = parts;
    system_.pool.run_beside(meanwhile, parts, [&](int /*task*/) {
      std::unique_lock lock(mutex);
      while (!waiting.empty()) {
        const auto [part, begin] = waiting.front();
        waiting.pop_front();
        lock.unlock();
        const Id last = order_.part_starts[part + 1];
        const Id end = std::min(begin + stretch, last);
        own_.factor_rows(runs_[part], system_.matrix, begin, end, last);
        lock.lock();
        if (end < last) {
          waiting.emplace_back(part, end);
        } else if (--unfinished == 0) {
          lock.unlock();
          return factor_separator();
        }
      }
    });
  }

  void factor_separator() {
    if (local_outcome() != IncompleteOutcome::done) return;
    for (Id row = 0; row < order_.separator_begin(); ++row) own_.pass_on(row, order_.levels_begin);
    own_.factor_rows(runs_[order_.part_count()], system_.matrix, order_.separator_begin(),
                     order_.tail_begin, order_.levels_begin);
  }

  void make_runs(double most_bytes) {
    const std::vector<Index> &starts = system_.matrix.starts;
    // Rows beyond the parts fill in most.
    constexpr double late_share = 4;
    const Index late = starts.back() - starts[order_.separator_begin()];
    const double total =
        static_cast<double>(starts.back() + 1) + late_share * static_cast<double>(late);
    for (int part = 0; part <= order_.part_count(); ++part) {
      const double own = part == order_.part_count()
                             ? (1 + late_share) * static_cast<double>(late)
                             : static_cast<double>(starts[order_.part_starts[part + 1]] -
                                                   starts[order_.part_starts[part]]);
      runs_[part].reset(static_cast<Index>(most_bytes / Rows::tile_bytes * own / total));
    }
    runs_.back().reset(0);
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

  void factor_tail(const IncompleteRequest &request) {
    gathered_.emplace(system_, request.pivots);
    typename Rows::Work work(system_.size());
    Index products = 0;
    for (Id row = order_.tail_begin; row < order_.levels_begin; ++row) {
      own_.load(system_.matrix, row, work);
      run_kernel([&] { products += own_.update(row, order_.levels_begin, work); });
      for (Id slot = 0; slot < work.size(); ++slot)
        gathered_->add(row, work.column(slot), work.tiles(slot));
      work.clear();
    }
    gathered_->sum_over_ranks();
    const TileMatrix &schur = gathered_->matrix();
    runs_.back().reset(most_tail_fill * std::ssize(schur.columns));
    runs_.back().products = products;
    tail_.start(gathered_->pivots(), request.mends_pivots);
    tail_.take_diagonal(schur);
    tail_.factor_rows(runs_.back(), schur, 0, schur.group_count(), schur.group_count());
    tail_.stop();
    gathered_->release_matrix();
  }

  TiledSystem &system_;
  const TileOrder &order_;
  Rows own_;
  Rows tail_;  // on the root
  std::optional<GatheredTail> gathered_;
  std::vector<Run> runs_;  // the parts, the separator and the tail
};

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
