// The facet system for one set of boundary conditions: its matrix, factors and loads.
#pragma once

#include "lakes/lakes.hpp"
#include "linear/sparse_system.hpp"
#include "nonlinear/newton.hpp"
#include "scheme/checks/well_posed.hpp"
#include "scheme/loads/balance.hpp"
#include "scheme/loads/cell_loads.hpp"
#include "scheme/loads/closed_storage.hpp"
#include "scheme/loads/rim_loads.hpp"
#include "scheme/system/assembly.hpp"
#include "scheme/system/recovery.hpp"
#include "solver/refinement.hpp"
#include "solver/solver_choice.hpp"
#include "wells/bores.hpp"

namespace sdhdg {

/// What every stage needs from the handle.
struct Context {
  const Problem &problem;
  const Reporter &reporter;
  ThreadPool &pool;
  Statistics &statistics;
  SolverRecord &solver_record;
};

/// A change of the host's pressure on one rim facet.
struct RimPressure {
  Id rim;
  double pressure;
};

/// Every call is collective.
class FacetSystem {
 public:
  FacetSystem(const Context &context, const Cells &cells, const Conditions &conditions,
              const SampledData &data, const WellIndices &well_indices);

  [[nodiscard]] const Spaces &spaces() const { return spaces_; }
  /// Rises whenever the matrix changes.
  [[nodiscard]] Index matrix_revision() const { return matrix_revision_; }
  /// changed: [region].
  void note_new_coefficients(const std::array<bool, 2> &changed);

  /// The estimate for the rank that needs most. The solve reuses its analysis.
  double bytes_needed();
  /// Redoes what has changed, refuses what is ill-posed, and solves.
  void solve(double time, const TimeTerms &terms, Solution &solution);
  /// Makes the next solve independent of the earlier ones.
  void forget_iterate() {
    if (newton_) newton_->forget();
  }

  /// The effect of a change of pressure, with no other load.
  void respond(std::span<const RimPressure> change, Solution &effect);
  /// faces: each face's rim facets. matrix: [face][face]. One rank only.
  void find_response(const Lists<Id> &faces, Table<double> &matrix);

 private:
  /// Orders and analyses, unless that is done for the present options.
  void analyse();
  [[nodiscard]] Cliques cliques_of(Region part) const;
  [[nodiscard]] FactorOptions wanted_factors() const;
  [[nodiscard]] double bytes_besides_solver() const;
  [[nodiscard]] double bytes_analysed() const;
  void require_room();
  void solve_once(double time, const TimeTerms &terms, Solution &solution);
  /// Returns false if the solve should be done again with the mobility as given.
  bool accept_conditioning(const Solution &solution);
  /// Takes the next safer kind of factors, if there is one.
  bool fall_back(const std::string &reason);
  void recover(Solution &solution);
  void update_cells(double rate);
  void update_rim(double rate);
  void set_loads(double time, const TimeTerms &terms);
  void factor();
  void factor_matrix(bool stokes_changed);
  Defects fall_back_until_accurate(Defects defects);
  void require_accurate(Defects defects);
  void restore_factors(Job job);
  // In facet_newton.cpp.
  class NewtonSteps;
  void solve_nonlinear();
  void linearize_at_solution();

  void load_pressures(std::span<const RimPressure> change);
  // In facet_iteration.cpp.
  /// Chooses, and analyses.
  void choose_solver(Job job);
  void analyse_iterative();
  void leave_iteration(const std::string &reason);

  Context context_;
  const SampledData &data_;
  const Spaces spaces_;
  CellOperators cell_operators_;
  RimOperators rim_operators_;
  CompositeOperators composite_operators_;
  BoreCells bore_cells_;
  Assembler assembler_;
  ReferenceChooser reference_chooser_;
  CellLoads cell_loads_;
  RimLoads rim_loads_;
  Balance balance_;
  FacetEquations equations_;
  std::optional<ResidualCheck> check_;           // for the present coefficients
  std::optional<ClosedStorage> closed_storage_;  // likewise
  Refinement refinement_;
  Recovery recovery_;
  Lakes lakes_;
  Bores bores_;
  std::unique_ptr<Newton> newton_;  // if any term is not linear

  SolverChooser solver_chooser_{spaces_, data_, context_.solver_record};
  Job job_ = Job::estimate;
  int iterative_threads_ = 0;  // that its order was made for
  std::unique_ptr<LinearSolver> matrix_;
  bool analysed_ = false;
  FactorOptions factor_options_;
  std::array<bool, 2> stale_cells_ = {true, true};  // [region]: not built as they now are
  std::array<bool, 2> stale_ = {true, true};        // [part]: not factored as it now is
  bool pivot_interface_ = false;
  // Fallbacks. None outlasts its matrix, so that a restarted run gives the same bits.
  bool exact_factors_ = false;
  bool pivot_all_ = false;
  bool exact_mobility_ = false;
  bool exact_mobility_serves_ = false;  // so well that later loads keep it
  bool conditioning_is_told_ = false;

  double newton_progress_ = 0;  // no report of a factorization falls back below it
  Index matrix_revision_ = 0;
  Floating floating_;
  Loads loads_;
  State state_;
};

}  // namespace sdhdg
