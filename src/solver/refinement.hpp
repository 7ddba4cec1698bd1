// Drives the residual of the facet equations to round-off, with the factors as a preconditioner.
#pragma once

#include "linear/anderson.hpp"
#include "linear/linear_solver.hpp"
#include "scheme/checks/residual_check.hpp"
#include "solver/statistics.hpp"

namespace sdhdg {

inline double worst_of(const Defects &defects) {
  return std::max(defects.residual, defects.mass_balance);
}

/// Every call is collective.
class Refinement {
 public:
  Refinement(const Spaces &spaces, FacetEquations &equations, std::optional<ResidualCheck> &check,
             SolveFigures &figures)
      : spaces_(spaces),
        equations_(equations),
        check_(check),
        figures_(figures),
        anderson_(spaces.cells.communicator, spaces.layout) {}

  /// Leaves the right-hand side in state.residual. Every solve starts from zero, so that its bits
  /// do not depend on earlier ones.
  void start(const Loads &loads, State &state);
  /// Applies the factors to x: [count][unknown].
  void precondition(LinearSolver &system, std::span<double> x, int count = 1, const Aim &aim = {});
  /// Goes on from a first iterate in state.x.
  Defects refine(LinearSolver &system, const Loads &loads, State &state);
  Defects solve(LinearSolver &system, const Loads &loads, State &state);
  /// Goes on from a whole state, with an iterative solver.
  Defects iterate(LinearSolver &system, const Loads &loads, State &state);

  double most_iterations = HUGE_VAL;  // of one such call

 private:
  /// Adds correction_ to the state.
  Defects apply_correction(const Loads &loads, State &state, bool has_stalled);
  /// The greatest entry, with weights_.
  [[nodiscard]] double weighted_size(std::span<const double> residual) const;

  const Spaces &spaces_;
  FacetEquations &equations_;
  std::optional<ResidualCheck> &check_;
  SolveFigures &figures_;
  Anderson anderson_;
  std::vector<double> correction_;
  std::vector<double> units_;
  std::vector<double> weights_;
};

}  // namespace sdhdg
