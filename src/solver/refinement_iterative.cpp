// Refinement with an iterative solver, which is told how the check weighs each equation.
#include "solver/refinement.hpp"

namespace sdhdg {
namespace {

/// From a first guess the terms' sizes are rough, and the solver's matrix has less digits than the
/// cells' equations. So it is not asked for everything at once.
constexpr double first_reduction = 1e-3;
constexpr double most_reduction = 1e-10;
/// The last digits cost a few iterations, and make the answer as exact as the direct solver's.
constexpr double aimed_defect = 2 * round_off::least_defect;
constexpr double good_defect = 10 * round_off::least_defect;

constexpr int most_rounds = 12;
constexpr int most_stalls = 2;

}  // namespace

double Refinement::weighted_size(std::span<const double> residual) const {
  double size = 0;
  for (std::size_t i = 0; i < residual.size(); ++i)
    size = std::max(size, std::abs(residual[i] * weights_[i]));
  return spaces_.cells.communicator.reduce(size, Reduction::max);
}

Defects Refinement::iterate(LinearSolver &system, const Loads &loads, State &state) {
  Defects defects = check_->measure(state);
  const double last_iteration = figures_.iterations + most_iterations;
  for (int round = 0, stalls = 0; round < most_rounds && stalls < most_stalls; ++round) {
    const double before = worst_of(defects);
    const double left =
        before <= round_off::accepted_defect ? HUGE_VAL : last_iteration - figures_.iterations;
    if (before <= good_defect || !std::isfinite(before) || left < 1) break;
    check_->find_weights(state, weights_);
    const double size = weighted_size(state.residual);
    const double least = round == 0 && before > first_reduction ? first_reduction : most_reduction;
    correction_ = state.residual;
    precondition(system, correction_, 1, {weights_, std::max(aimed_defect / before, least), left});
    defects = apply_correction(loads, state, stalls > 0);
    // In still water the residual falls along with its terms, so only the old weights show gain.
    const double now = worst_of(defects);
    if (now <= round_off::good_at_once && round > 0 && now > 0.1 * before) break;
    if (now < 0.5 * before || weighted_size(state.residual) < 0.1 * size) continue;
    if (now <= round_off::accepted_defect) break;
    ++stalls;
  }
  return defects;
}

}  // namespace sdhdg
