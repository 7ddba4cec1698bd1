#include "solver/facet_system.hpp"

#include <utility>

#include "scheme/checks/conditioning.hpp"
#include "scheme/checks/ground_resolution.hpp"
#include "scheme/checks/resolution.hpp"
#include "scheme/checks/sealed_ground.hpp"
#include "scheme/checks/tight_bed.hpp"
#include "scheme/spaces/ordering.hpp"

namespace sdhdg {

using round_off::accepted_defect;

FacetSystem::FacetSystem(const Context &context, const Cells &cells, const Conditions &conditions,
                         const SampledData &data, const WellIndices &well_indices)
    : context_(context),
      data_(data),
      spaces_(cells, conditions),
      cell_operators_(spaces_, data),
      rim_operators_(spaces_, data, cell_operators_),
      composite_operators_(spaces_, data, cell_operators_),
      bore_cells_(spaces_, cell_operators_),
      assembler_(spaces_, cell_operators_, rim_operators_, composite_operators_, bore_cells_),
      reference_chooser_(spaces_, data, cell_operators_),
      cell_loads_(spaces_, data, cell_operators_),
      rim_loads_(spaces_, data),
      balance_(spaces_, data),
      equations_(spaces_, cell_operators_, rim_operators_, composite_operators_, bore_cells_,
                 context.pool),
      refinement_(spaces_, equations_, check_, context.statistics.running),
      recovery_(spaces_, data, cell_operators_, equations_),
      lakes_(context.problem, spaces_, data, cell_operators_, context.reporter),
      bores_(context.problem, spaces_, data, cell_operators_, well_indices, bore_cells_) {
  equations_.level_terms = {&lakes_, &bores_};
  require_free_openings(spaces_);
  if (conditions.physics.is_nonlinear())
    newton_ = make_newton(spaces_, data, cell_operators_, context.pool);
}

FactorOptions FacetSystem::wanted_factors() const {
  const Options &options = context_.problem.options();
  const bool unsymmetric = spaces_.conditions.physics.in_stokes();
  if (exact_factors_) return {false, 0, options.out_of_core_directory, unsymmetric};
  return {options.single_precision, options.low_rank_tolerance, options.out_of_core_directory,
          unsymmetric};
}

Cliques FacetSystem::cliques_of(Region part) const {
  Cliques cliques = find_cliques(spaces_, part);
  if (part == stokes) return cliques;
  for (const LevelTerms *terms : equations_.level_terms) terms->add_cliques(cliques);
  return cliques;
}

void FacetSystem::analyse() {
  if (solver_chooser_.iterates()) return analyse_iterative();
  const Options &options = context_.problem.options();
  const FactorOptions factor_options = wanted_factors();
  const Communicator &communicator = spaces_.cells.communicator;
  if (options.keep_stokes_factors == Choice::on && communicator.size() > 1) {
    fail(SDHDG_ERROR_UNSUPPORTED, "the option keep_stokes_factors cannot be on with several ranks");
  }
  const bool can_split =
      communicator.size() == 1 && spaces_.cells.count(stokes) > 0 && spaces_.cells.count(darcy) > 0;
  const bool is_wanted = options.keep_stokes_factors == Choice::automatic
                             ? split_is_cheap(spaces_) && options.low_rank_tolerance == 0 &&
                                   options.out_of_core_directory.empty()
                             : options.keep_stokes_factors == Choice::on;
  const bool split = can_split && is_wanted && !factor_options.unsymmetric;
  const bool is_done = analysed_ && !matrix_->is_iterative() && factor_options == factor_options_ &&
                       split == matrix_->is_split();
  if (!communicator.any(!is_done)) return;

  SolveFigures &figures = context_.statistics.running;
  context_.reporter.progress("ordering", 0.1);
  analysed_ = false;
  stale_ = {true, true};
  communicator.agree();
  matrix_.reset();
  std::unique_ptr<SparseSystem> direct;
  std::vector<double> keys;
  {
    const Timer timer(figures.seconds_ordering);
    keys = elimination_keys(spaces_, split);
  }
  {
    const Timer timer(figures.seconds_topology);
    direct = std::make_unique<SparseSystem>(communicator, spaces_.layout, cliques_of(stokes),
                                            cliques_of(darcy), split, factor_options.unsymmetric);
  }
  context_.reporter.progress("analysis", 0.2);
  const Timer timer(figures.seconds_analysis);
  direct->analyse(keys, factor_options);
  matrix_ = std::move(direct);
  factor_options_ = factor_options;
  analysed_ = true;
  ++context_.statistics.analyses;
}

double FacetSystem::bytes_needed() {
  choose_solver(Job::estimate);
  return bytes_analysed();
}

void FacetSystem::require_room() {
  const double option = context_.problem.options().memory_limit;
  const bool has_failed = solver_chooser_.has_failed();
  if (option == 0 && !has_failed) return;
  // A host that counted on the iteration must not be ended for factors that it never asked for.
  const double limit = option > 0 ? option : solver_chooser_.machine_bytes();
  const double needed = bytes_analysed();
  if (needed <= limit) return;
  // The next solve may have other coefficients, which the iteration can serve.
  solver_chooser_.retry();
  fail(SDHDG_ERROR_MEMORY,
       has_failed ? "the iterative solver did not serve, and with the direct one " : "",
       exact_factors_ ? "approximate factors did not serve, and with exact ones " : "",
       "the solve needs about ", std::llround(needed), " bytes (", std::llround(needed / (1 << 20)),
       option > 0 ? " MiB), and the option memory_limit is " : " MiB), and the machine has ",
       std::llround(limit), option > 0 ? "; raise it, or use" : "; use",
       " a coarser mesh, a lower order, more ranks or out_of_core_directory");
}

double FacetSystem::bytes_besides_solver() const {
  // The state, loads and two solutions take about this many numbers for each velocity coefficient.
  const double fields =
      10.0 * sizeof(double) * spaces_.element.velocity_size * spaces_.cells.mesh.simplex_count();
  return cell_operators_.bytes() + composite_operators_.bytes() + fields +
         (newton_ ? newton_->bytes() : 0);
}

double FacetSystem::bytes_analysed() const {
  return spaces_.cells.communicator.reduce(matrix_->cost().bytes + bytes_besides_solver(),
                                           Reduction::max);
}

void FacetSystem::note_new_coefficients(const std::array<bool, 2> &changed) {
  for (const Region region : regions)
    stale_cells_[region] = stale_cells_[region] || changed[region];
  if (spaces_.cells.communicator.any(changed[darcy])) exact_mobility_serves_ = false;
}

void FacetSystem::update_cells(double rate) {
  const Options &options = context_.problem.options();
  const Cells &cells = spaces_.cells;
  const Timer timer(context_.statistics.running.seconds_kernels);
  for (const Region region : regions) {
    const bool has_time_term = rate > 0 && data_.has_time_term(region);
    CellParameters parameters{has_time_term ? rate : 0, 0, false, !exact_mobility_};
    if (region == stokes)
      parameters = {parameters.rate, options.penalty_factor(), options.penalty_by_diameter};
    const bool differs =
        parameters != cell_operators_.parameters(region) && cells.count(region) > 0;
    stale_cells_[region] = cells.communicator.any(stale_cells_[region] || differs);
    if (!stale_cells_[region]) continue;
    context_.reporter.progress("cell kernels", region == stokes ? 0.25 : 0.3);
    stale_[region] = true;
    cell_operators_.build(region, parameters, context_.pool);
    stale_cells_[region] = false;
  }
}

void FacetSystem::update_rim(double rate) {
  const Timer timer(context_.statistics.running.seconds_data);
  rim_operators_.update(stale_);
  for (LevelTerms *terms : equations_.level_terms) {
    if (terms->update(rate)) stale_[darcy] = true;
  }
  for (bool &stale : stale_) stale = spaces_.cells.communicator.any(stale);
  if (!stale_[stokes] && !stale_[darcy]) return;
  ++matrix_revision_;
  conditioning_is_told_ = false;
  pivot_interface_ = rim_operators_.tightness() > round_off::very_tight_bed;
  require_restraint(spaces_, data_, rim_operators_, cell_operators_.parameters(stokes).rate > 0);
  floating_ = find_floating(spaces_, cell_operators_, equations_.level_terms);
  check_.emplace(spaces_, data_, cell_operators_, floating_);
  closed_storage_.emplace(spaces_, data_, cell_operators_, floating_.closed);
  warn_of_locked_bends(spaces_, cell_operators_, context_.reporter);
  if (stale_[stokes]) warn_of_coarse_conduits(spaces_, rim_operators_, context_.reporter);
  warn_of_short_steps(spaces_, data_, cell_operators_, context_.reporter);
  warn_of_warped_faces(spaces_, cell_operators_, context_.reporter);
  warn_of_small_windows(spaces_, data_, context_.reporter);
}

void FacetSystem::set_loads(double time, const TimeTerms &terms) {
  const Timer timer(context_.statistics.running.seconds_data);
  loads_.clear(spaces_, &reference_chooser_.choose(context_.problem, terms));
  rim_loads_.add(context_.problem, loads_);
  cell_loads_.add(context_.problem, terms, context_.pool, loads_);
  require_no_forced_flow(spaces_, data_, cell_operators_, loads_);
  for (LevelTerms *added : equations_.level_terms) added->add_loads(terms, loads_);
  balance_.enforce(floating_.closed, floating_.pieces, context_.problem.options().balance_tolerance,
                   time, loads_);
  closed_storage_->centre_datum(loads_);
}

void FacetSystem::factor() {
  if (!stale_[stokes] && !stale_[darcy]) return;
  if (pivot_interface_) warn_of_forced_seepage(spaces_, loads_, context_.reporter);
  if (std::exchange(pivot_all_, false)) stale_[stokes] = true;
  if (solver_chooser_.retry()) analyse();
  if (std::exchange(exact_factors_, false)) analyse();
  factor_matrix(stale_[stokes]);
}

bool FacetSystem::fall_back(const std::string &reason) {
  if (matrix_->is_iterative()) {
    leave_iteration(reason);
  } else if (pivot_all_) {
    return false;
  } else if (factor_options_.is_approximate()) {
    context_.reporter.inform(reason + "; factoring again in double precision and full rank");
    exact_factors_ = true;
    analyse();
    require_room();
  } else {
    context_.reporter.inform(reason + "; factoring again with pivoting");
    pivot_all_ = true;
  }
  factor_matrix(true);
  return true;
}

void FacetSystem::factor_matrix(bool stokes_changed) {
  Statistics &statistics = context_.statistics;
  stale_ = {stokes_changed, true};
  double seconds_assembly = 0;
  const auto assemble = [&](int index, MatrixPart &part) {
    const Region region = regions[index];
    {
      const Timer timer(seconds_assembly);
      assembler_.assemble(region, part, context_.pool);
      for (const LevelTerms *terms : equations_.level_terms) {
        if (region == darcy) terms->assemble(part);
      }
      for (const Id pin : region == stokes ? spaces_.body_pins : floating_.pins) part.pin(pin);
    }
    context_.reporter.progress(
        "factorization", std::max(newton_progress_,
                                  region == darcy && matrix_->is_split() && !newton_ ? 0.75 : 0.4));
  };
  context_.reporter.progress("assembly", std::max(newton_progress_, 0.35));
  bool regular = false;
  {
    const Timer timer(statistics.running.seconds_factorization);
    const double limit = context_.problem.options().memory_limit;
    regular = matrix_->factor({assemble, stokes_changed, pivot_all_, pivot_interface_,
                               context_.pool.size(),
                               limit > 0 ? limit - bytes_besides_solver() : HUGE_VAL});
  }
  statistics.running.seconds_factorization -= seconds_assembly;
  statistics.running.seconds_assembly += seconds_assembly;
  ++statistics.factorizations;
  if ((stokes_changed || !matrix_->is_split()) && spaces_.bodies.count > 0)
    ++statistics.stokes_factorizations;
  statistics.running.flops += matrix_->last_flops();
  if (regular) {
    stale_ = {false, false};
  } else if (!fall_back(matrix_->failure())) {
    fail(SDHDG_ERROR_ILL_POSED,
         "the system is singular to working precision; check the conditions, and look for "
         "cells that are extremely flat or coefficients that differ by more than 1e16");
  }
}

/// Falls back to safer factors, and solves again for the present loads.
Defects FacetSystem::fall_back_until_accurate(Defects defects) {
  const auto reason = [&] {
    const bool is_slow = matrix_->is_iterative() &&
                         context_.statistics.running.iterations >= refinement_.most_iterations;
    return text(
        is_slow ? "the residual falls too slowly, and is still " : "the residual stalls at ",
        worst_of(defects));
  };
  while (!(worst_of(defects) <= accepted_defect) && fall_back(reason())) {
    defects = refinement_.solve(*matrix_, loads_, state_);
  }
  return defects;
}

void FacetSystem::require_accurate(Defects defects) {
  defects = fall_back_until_accurate(defects);
  SolveFigures &figures = context_.statistics.running;
  figures.residual = defects.residual;
  figures.mass_balance = defects.mass_balance;
  if (worst_of(defects) <= accepted_defect) return;
  // The rank with the worst equation speaks, if there is one.
  if (spaces_.cells.communicator.any(defects.worst_unknown != none) &&
      defects.worst_unknown == none)
    spaces_.cells.communicator.agree();
  fail(SDHDG_ERROR_ACCURACY, "the solve did not reach ", accepted_defect,
       ": the relative residual is ", defects.residual, ", in ",
       check_->describe(defects.worst_unknown), ", and the mass balance ", defects.mass_balance,
       "; look for extremely flat cells, or mobilities that differ by more than 1e16");
}

void FacetSystem::recover(Solution &solution) {
  const Timer timer(context_.statistics.running.seconds_recovery);
  const double defect =
      check_->measure_storage(closed_storage_->restore_level(state_.pressure[darcy], loads_),
                              closed_storage_->capacity(), loads_);
  if (!(defect <= accepted_defect)) {
    fail(SDHDG_ERROR_ACCURACY,
         "the water stored in a closed piece of the mesh misses its inflow by ", defect,
         " of its largest flux");
  }
  recovery_.recover(loads_, state_, floating_.pieces, context_.pool, solution);
  for (const LevelTerms *terms : equations_.level_terms)
    terms->recover(loads_, state_, recovery_.shifts(), solution);
}

bool FacetSystem::accept_conditioning(const Solution &solution) {
  const ConditioningErrors errors = conditioning_errors(spaces_, cell_operators_, solution);
  if (!exact_mobility_ && errors.limit_matters) return false;
  const double error = exact_mobility_ ? errors.if_exact : errors.if_limited;
  exact_mobility_serves_ = exact_mobility_ && error <= round_off::notable_error;
  if (error <= round_off::notable_error || errors.simplex == none) return true;
  if (std::exchange(conditioning_is_told_, true)) return true;
  context_.reporter.warn(
      text("the permeability is so anisotropic, or the shape so flat, in ",
           spaces_.cells.describe(errors.simplex), " that the flow may be wrong by ",
           std::min(error, 1.0),
           " of its size; bring (K_along / K_across) (height / length)^2 between 1e-9 and 1e9, or "
           "where a zero is meant, give a source to the whole cell in place of a well"));
  return true;
}

void FacetSystem::solve(double time, const TimeTerms &terms, Solution &solution) {
  choose_solver(terms.rate > 0 ? Job::time_step : Job::steady_solve);
  exact_mobility_ = exact_mobility_serves_;
  solve_once(time, terms, solution);
  while (!accept_conditioning(solution)) {
    exact_mobility_ = true;
    solve_once(time, terms, solution);
  }
  solver_chooser_.keep_record();
}

void FacetSystem::solve_once(double time, const TimeTerms &terms, Solution &solution) {
  analyse();
  require_room();
  update_cells(terms.rate);
  update_rim(terms.rate);
  set_loads(time, terms);
  if (newton_) {
    solve_nonlinear();
  } else {
    factor();
    context_.reporter.progress("solve", 0.9);
    require_accurate(refinement_.solve(*matrix_, loads_, state_));
  }

  SolveFigures &figures = context_.statistics.running;
  recover(solution);
  solution.permeability = cell_operators_.permeability;
  figures.unknowns = static_cast<double>(spaces_.unknown_count());
  figures.factor_entries = matrix_->cost().entries;
  figures.robust = spaces_.conditions.is_lifted ? 1 : 0;
  figures.iterative = matrix_->is_iterative() ? 1 : 0;
  figures.split = matrix_->is_split() ? 1 : 0;
  figures.pivoting = pivot_all_ || pivot_interface_ ? 1 : 0;
}

}  // namespace sdhdg
