#include "iterative/gmres.hpp"

namespace sdhdg {
namespace {

/// The groups of one vector that stay in the nearest cache while the others pass by.
constexpr Id stretch = 256;

/// The least-squares problem of Arnoldi's matrix, kept triangular by Givens rotations.
class LeastSquares {
 public:
  explicit LeastSquares(double norm) : right_{norm} {}

  /// Returns false, and takes nothing, if the column has nothing new.
  bool add(std::vector<double> column) {
    const Id last = count_of(columns_);
    for (Id i = 0; i < last; ++i) {
      const auto [c, s] = rotations_[i];
      const double upper = column[i];
      column[i] = c * upper + s * column[i + 1];
      column[i + 1] = c * column[i + 1] - s * upper;
    }
    const double length = std::hypot(column[last], column[last + 1]);
    if (!std::isnormal(length)) return false;
    rotations_.push_back({column[last] / length, column[last + 1] / length});
    column[last] = length;
    columns_.push_back(std::move(column));
    right_.push_back(-sine() * right_[last]);
    right_[last] *= cosine();
    return true;
  }
  [[nodiscard]] double cosine() const { return rotations_.back()[0]; }
  [[nodiscard]] double sine() const { return rotations_.back()[1]; }
  /// The residual's length, with a sign.
  [[nodiscard]] double left() const { return right_.back(); }

  [[nodiscard]] std::vector<double> solution() const {
    std::vector<double> y(right_.begin(), right_.end() - 1);
    for (Id j = count_of(y) - 1; j >= 0; --j) {
      y[j] /= columns_[j][j];
      for (Id i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

 private:
  std::vector<std::vector<double>> columns_;
  std::vector<std::array<double, 2>> rotations_;
  std::vector<double> right_;
};

}  // namespace

Quads Gmres::vector(int index) const {
  return {static_cast<Quad *>(memory_.data()) + Index{index} * system_.size(),
          static_cast<std::size_t>(system_.size())};
}

void Gmres::fetch_next_pages() {
  if (step_ < fetched_step_ || step_ + 1 == most_steps) return;
  fetched_step_ = step_ + 1;
  constexpr Id page = 4096 / sizeof(Quad);
  for (const Quads unused : {correction(step_ + 1), basis(step_ + 2)}) {
    for (Id group = 0; group < system_.size(); group += page) unused[group] = Quad{};
  }
}

double Gmres::greatest(ConstQuads x) {
  partial_.assign(system_.order.part_count(), 1);
  system_.for_each_run([&](Id begin, Id end, int run) {
    partial_[run][0] = run_kernel([=] {
      Quad::Vector most{};
      Quad::Vector poison{};  // stays zero unless an entry is not finite
      for (Id group = begin; group < end; ++group) {
        const Quad::Vector size = x[group].v < 0 ? -x[group].v : x[group].v;
        most = size > most ? size : most;
        poison += 0 * size;
      }
      return sum_of(poison) == 0 ? std::max({most[0], most[1], most[2]}) : HUGE_VAL;
    });
  });
  return system_.communicator.reduce(std::ranges::max(partial_.flat()), Reduction::max);
}

/// With the basis from step `first` on.
void Gmres::find_overlaps(ConstQuads x, int first, std::span<double> overlaps) {
  const Id count = count_of(overlaps);
  const Id tail_begin = system_.order.tail_begin;
  partial_.assign(system_.order.part_count(), count + 8);  // a cache line apart
  system_.for_each_run([&](Id begin, Id end, int run) {
    run_kernel([&] {
      for (Id from = begin, to = 0; from < end; from = to) {
        to = from < tail_begin ? std::min({from + stretch, end, tail_begin}) : from + 1;
        if (from >= tail_begin && !system_.tail_sharing().owns(from - tail_begin)) continue;
        for (int i = 0; i < count; ++i) {
          const Quad *v = basis(first + i).data();
          std::array<Quad, 2> sums{};
          for (Id group = from; group < to; ++group)
            sums = {sums[1], {sums[0].v + x[group].v * v[group].v}};
          partial_[run][i] += sum_of(sums[0].v + sums[1].v);
        }
      }
    });
  });
  for (int i = 0; i < count; ++i) {
    overlaps[i] = 0;
    for (Id run = 0; run < partial_.rows(); ++run) overlaps[i] += partial_[run][i];
  }
  system_.communicator.reduce(overlaps, Reduction::sum);
}

void Gmres::add_vectors(Quads x, int first, std::span<const double> factors) const {
  system_.for_each_run([&](Id begin, Id end, int /*run*/) {
    run_kernel([=, this] {
      for (Id from = begin; from < end; from += stretch) {
        const Id to = std::min(from + stretch, end);
        for (int i = 0; i < count_of(factors); ++i) {
          const Quad *v = vector(first + 2 * i).data();
          const double factor = factors[i];
          for (Id group = from; group < to; ++group) x[group].v += factor * v[group].v;
        }
      }
    });
  });
}

/// Classical Gram-Schmidt reads each vector twice, and needs one sum over the ranks. It is repeated
/// where most digits cancel.
void Gmres::orthonormalize(int step, std::span<double> column) {
  const Quads x = basis(step);
  std::vector<double> overlaps(step + 1);
  double square = 0;
  for (int pass = 0; pass < 2; ++pass) {
    find_overlaps(x, 0, overlaps);
    square = overlaps[step];
    if (step == 0) break;
    for (int i = 0; i < step; ++i) {
      column[i] += overlaps[i];
      overlaps[i] = -overlaps[i];
    }
    add_vectors(x, 1, std::span(overlaps).first(step));
    find_overlaps(x, step, std::span(&square, 1));
    if (square > 1e-3 * overlaps[step]) break;
  }
  column[step] = std::sqrt(square);
  const double factor = square > 0 ? 1 / column[step] : 0;
  system_.for_each_group([=](Id group) { x[group].v *= factor; });
}

double Gmres::run_cycle(Preconditioner precondition, ConstQuads weights, double target, int steps,
                        Quads residual, Quads x) {
  double worst = greatest(residual);
  if (worst <= target || !std::isfinite(worst)) return worst;
  memory_.reserve((2 * most_steps + 2) * sizeof(Quad) * system_.size());
  system_.copy(residual, basis(0));
  double norm = 0;
  orthonormalize(0, std::span(&norm, 1));
  LeastSquares problem(norm);
  const Quads scratch = vector(0);
  for (int step = 0; step < std::min(steps, most_steps) && worst > target; ++step) {
    step_ = step;
    const Quads last = basis(step);
    const Quads next = basis(step + 1);
    system_.for_each_group([=](Id group) {
      const Quad::Vector weight = weights[group].v;
      scratch[group].v = last[group].v / (weight == 0 ? weight + 1 : weight);
    });
    precondition(scratch, correction(step), next);
    system_.for_each_group([=](Id group) { next[group].v *= weights[group].v; });
    std::vector<double> column(step + 2);
    orthonormalize(step + 1, column);
    if (!problem.add(std::move(column))) break;
    const double kept = problem.sine() * problem.sine();
    const double added = problem.cosine() * problem.left();
    system_.for_each_group(
        [=](Id group) { residual[group].v = kept * residual[group].v + added * next[group].v; });
    worst = greatest(residual);
  }
  add_vectors(x, 2, problem.solution());
  return worst;
}

}  // namespace sdhdg
