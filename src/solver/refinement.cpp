#include "solver/refinement.hpp"

namespace sdhdg {
namespace {

using round_off::good_at_once;
using round_off::least_defect;

constexpr int most_corrections = 15;
constexpr int most_directions = 25;

void add_multiple(std::span<double> y, double factor, std::span<const double> x) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * x[i];
}

}  // namespace

void Refinement::start(const Loads &loads, State &state) {
  const Timer timer(figures_.seconds_recovery);
  state.x.assign(spaces_.layout.size(), 0);
  equations_.evaluate(loads, state);
}

void Refinement::precondition(SparseSystem &system, std::span<double> x, int count) {
  const Timer timer(figures_.seconds_solve);
  const auto clear_pins = [&] {
    for (int c = 0; c < count; ++c) {
      for (const Id pin : check_->pinned()) row(x, c, spaces_.layout.size())[pin] = 0;
    }
  };
  clear_pins();
  system.solve(x, count);
  clear_pins();
  figures_.linear_solves += count;
}

Defects Refinement::solve(SparseSystem &system, const Loads &loads, State &state) {
  start(loads, state);
  state.x = state.residual;
  precondition(system, state.x);
  return refine(system, loads, state);
}

Defects Refinement::refine(SparseSystem &system, const Loads &loads, State &state) {
  const auto update = [&](bool afresh, bool first) {
    const Timer timer(figures_.seconds_recovery);
    afresh ? equations_.evaluate(loads, state) : equations_.correct(loads, correction_, state);
    return check_->measure(state, first);
  };
  Defects defects = update(true, true);
  if (worst_of(defects) <= good_at_once) return defects;

  double best = worst_of(defects);
  bool is_slow = false;
  for (int step = 0, stalls = 0;
       step < most_corrections && stalls < 3 && std::isfinite(worst_of(defects)); ++step) {
    const double before = worst_of(defects);
    if (is_slow) {
      krylov_correction(system, state, std::max(least_defect / before, 1e-8));
    } else {
      correction_ = state.residual;
      precondition(system, correction_);
    }
    // After a large correction, the cells would keep the round-off of the wrong iterate.
    const bool is_large =
        check_->largest_pressure(correction_) > 0.1 * check_->largest_pressure(state.x);
    if (is_large) add_multiple(state.x, 1, correction_);
    defects = update(is_large, false);

    const double now = worst_of(defects);
    if (now <= least_defect ||
        (now <= good_at_once && (defects.residual <= least_defect || now > 0.1 * before)))
      break;
    is_slow = is_slow || (step > 0 && now > 0.03 * before);
    stalls = now < 0.5 * best ? 0 : stalls + 1;
    best = std::min(best, now);
  }
  return defects;
}

double Refinement::inner_product(std::span<const double> a, std::span<const double> b) const {
  double sum = 0;
  for (Id i = 0; i < count_of(a); ++i) sum += spaces_.layout.sharing.owns(i) ? a[i] * b[i] : 0;
  return spaces_.cells.communicator.sum(sum);
}

/// The generalized conjugate residual method on the scaled equations. It mends the few modes that
/// the factors get wrong, such as the level of a lens of gravel in clay.
void Refinement::krylov_correction(SparseSystem &system, const State &state, double reduction) {
  const Id size = spaces_.layout.size();
  const auto scale = [&](std::vector<double> &residual, double sign) {
    for (Id i = 0; i < size; ++i) residual[i] *= sign / check_->scales()[i];
    for (const Id pin : check_->pinned()) residual[pin] = 0;
  };
  no_loads_.clear(spaces_);
  std::vector<double> left = state.residual;
  scale(left, 1);
  correction_.assign(size, 0);
  const double goal = reduction * reduction * inner_product(left, left);
  for (int n = 0; n < most_directions && inner_product(left, left) > goal; ++n) {
    directions_.resize(std::max(count_of(directions_), n + 1));
    images_.resize(directions_.size());
    trial_.x = left;
    for (Id i = 0; i < size; ++i) trial_.x[i] *= check_->scales()[i];
    precondition(system, trial_.x);
    const Timer timer(figures_.seconds_recovery);
    equations_.evaluate(no_loads_, trial_);
    std::vector<double> &direction = directions_[n] = trial_.x;
    std::vector<double> &image = images_[n] = trial_.residual;
    scale(image, -1);
    for (int j = 0; j < n; ++j) {
      const double overlap = inner_product(image, images_[j]);
      add_multiple(image, -overlap, images_[j]);
      add_multiple(direction, -overlap, directions_[j]);
    }
    const double length = std::sqrt(inner_product(image, image));
    if (!std::isnormal(length)) return;
    for (Id i = 0; i < size; ++i) {
      image[i] /= length;
      direction[i] /= length;
    }
    const double step = inner_product(left, image);
    add_multiple(left, -step, image);
    add_multiple(correction_, step, direction);
  }
}

}  // namespace sdhdg
