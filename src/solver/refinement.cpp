#include "solver/refinement.hpp"

namespace sdhdg {
namespace {

using round_off::good_at_once;
using round_off::least_defect;

constexpr int most_corrections = 60;
constexpr int most_stalls = 5;
/// An accelerated step can leave noise in a conductive lens, which plain ones then remove.
constexpr int last_plain_steps = 3;

/// No correction removes the round-off of a strong flow, but each attempt stirs still water nearby.
void drop_round_off(std::span<const double> term_size, std::span<double> residual) {
  for (std::size_t i = 0; i < residual.size(); ++i) {
    if (std::abs(residual[i]) <= least_defect * term_size[i]) residual[i] = 0;
  }
}

}  // namespace

void Refinement::start(const Loads &loads, State &state) {
  const Timer timer(figures_.seconds_recovery);
  state.x.assign(spaces_.layout.size(), 0);
  equations_.evaluate(loads, state);
}

void Refinement::precondition(LinearSolver &system, std::span<double> x, int count,
                              const Aim &aim) {
  const Timer timer(figures_.seconds_solve);
  const auto clear_pins = [&] {
    for (int c = 0; c < count; ++c) {
      for (const Id pin : check_->pinned()) row(x, c, spaces_.layout.size())[pin] = 0;
    }
  };
  clear_pins();
  system.aim(aim);
  system.solve(x, count);
  clear_pins();
  figures_.linear_solves += count;
}

Defects Refinement::solve(LinearSolver &system, const Loads &loads, State &state) {
  start(loads, state);
  state.x = state.residual;
  precondition(system, state.x);
  return refine(system, loads, state);
}

Defects Refinement::apply_correction(const Loads &loads, State &state, bool has_stalled) {
  const Timer timer(figures_.seconds_recovery);
  // After a large correction, the cells would keep the round-off of the wrong iterate. But where a
  // flow needs no pressure every correction looks large, and only adding them up gains.
  if (!has_stalled &&
      check_->largest_pressure(correction_) > 0.1 * check_->largest_pressure(state.x)) {
    std::ranges::transform(state.x, correction_, state.x.begin(), std::plus());
    equations_.evaluate(loads, state);
  } else {
    equations_.correct(loads, correction_, state);
  }
  return check_->measure(state);
}

Defects Refinement::refine(LinearSolver &system, const Loads &loads, State &state) {
  Defects defects;
  {
    const Timer timer(figures_.seconds_recovery);
    equations_.evaluate(loads, state);
    if (!system.is_iterative()) defects = check_->measure(state);
  }
  if (system.is_iterative()) return iterate(system, loads, state);
  if (worst_of(defects) <= good_at_once) return defects;

  system.find_units(units_);
  anderson_.restart();
  double best = worst_of(defects);
  double least_correction = HUGE_VAL;
  for (int step = 0, stalls = 0; step < most_corrections; ++step) {
    const double before = worst_of(defects);
    if (stalls == most_stalls + last_plain_steps || !std::isfinite(before)) break;
    correction_ = state.residual;
    if (step > 0 && defects.mass_balance <= good_at_once)
      drop_round_off(state.term_size, correction_);
    precondition(system, correction_);
    // Most solves need no more than two plain corrections.
    const double size =
        step == 0 || stalls >= most_stalls ? HUGE_VAL : anderson_.improve(correction_, units_);
    defects = apply_correction(loads, state, stalls > 0);
    const double now = worst_of(defects);
    if (now <= least_defect ||
        (now <= good_at_once && (defects.residual <= least_defect || now > 0.1 * before)))
      break;
    if (now <= round_off::accepted_defect && now > 0.7 * before) break;
    // In still water the residual falls along with its terms, so only the correction shows gain.
    const bool has_gained = now < 0.5 * best || size < 0.5 * least_correction;
    if (has_gained && stalls >= most_stalls) anderson_.restart();
    stalls = has_gained ? 0 : stalls + 1;
    best = std::min(best, now);
    least_correction = std::min(least_correction, size);
  }
  return defects;
}

}  // namespace sdhdg
