// The facet system's linear solves in the service of Newton's method.
#include "solver/facet_system.hpp"

namespace sdhdg {

class FacetSystem::NewtonSteps final : public LinearSteps {
 public:
  explicit NewtonSteps(FacetSystem &system) : system_(system) { system_.newton_progress_ = 0; }

  void invalidate() override {
    const Physics &physics = system_.spaces_.conditions.physics;
    system_.stale_ = {system_.stale_[stokes] || physics.in_stokes(), true};
    system_.stale_cells_[darcy] = physics.forchheimer;
  }

  void factor() override {
    if (system_.stale_cells_[darcy]) {
      const Timer timer(figures().seconds_kernels);
      CellOperators &operators = system_.cell_operators_;
      operators.build(darcy, operators.parameters(darcy), system_.context_.pool);
      system_.stale_cells_[darcy] = false;
    }
    // The first of a solve drops the last one's fallbacks, and gives the warnings.
    has_factored_ ? system_.factor_matrix(system_.stale_[stokes]) : system_.factor();
    has_factored_ = true;
  }

  void report_progress(double share) override {
    system_.newton_progress_ = std::max(system_.newton_progress_, 0.4 + 0.5 * share);
    system_.context_.reporter.progress("newton", system_.newton_progress_);
  }

  [[nodiscard]] double cost_of_factors() const override {
    if (system_.matrix_->is_iterative()) return 1;
    const FactorCost cost = system_.matrix_->cost();
    return system_.spaces_.cells.communicator.reduce(
        6 + cost.flops / (30 * std::max(cost.entries, 1.0)), Reduction::max);
  }

  void require_accurate(const Defects &defects) override { system_.require_accurate(defects); }

  Defects solve() override {
    return system_.fall_back_until_accurate(
        system_.refinement_.solve(*system_.matrix_, system_.loads_, system_.state_));
  }

  /// The cells add up the changes, so the round-off of the flow itself is not drawn anew, and the
  /// iteration comes to rest even where the flow is all round-off.
  Defects update(const std::array<Table<Pack>, 2> &added_force) override {
    State &state = system_.state_;
    correction_.assign(state.x.size(), 0);
    correct(&added_force);
    if (system_.matrix_->is_iterative()) {
      const Defects left = system_.refinement_.iterate(*system_.matrix_, system_.loads_, state);
      return worst_of(left) <= round_off::accepted_defect ? left : solve();
    }
    Defects defects;
    for (double before = HUGE_VAL;; before = worst_of(defects)) {
      correction_ = state.residual;
      system_.refinement_.precondition(*system_.matrix_, correction_);
      correct(nullptr);
      defects = system_.check_->measure(state);
      if (worst_of(defects) <= round_off::good_at_once) return defects;
      if (!(worst_of(defects) < 0.1 * before)) break;
    }
    if (worst_of(defects) <= round_off::accepted_defect) return defects;
    return system_.refinement_.solve(*system_.matrix_, system_.loads_, state);
  }

 private:
  [[nodiscard]] SolveFigures &figures() const { return system_.context_.statistics.running; }

  void correct(const std::array<Table<Pack>, 2> *added_force) {
    const Timer timer(figures().seconds_recovery);
    system_.equations_.correct(system_.loads_, correction_, system_.state_, added_force);
  }

  FacetSystem &system_;
  bool has_factored_ = false;
  std::vector<double> correction_;
};

void FacetSystem::solve_nonlinear() {
  // Each solution has a response of its own.
  ++matrix_revision_;
  NewtonSteps steps(*this);
  const NewtonResult result = newton_->solve({steps, context_.reporter, loads_, state_,
                                              !stale_[stokes] && !stale_[darcy], stale_[stokes]});
  newton_->warnings().check(recovery_, loads_, state_, context_.reporter);
  context_.statistics.running.newton_steps = result.steps;
  context_.statistics.running.newton_error = result.error;
}

void FacetSystem::linearize_at_solution() {
  NewtonSteps steps(*this);
  if (newton_->linearize_at_solution(steps) || stale_cells_[darcy]) steps.factor();
}

}  // namespace sdhdg
