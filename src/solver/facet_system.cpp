#include "solver/facet_system.hpp"

#include "scheme/checks/tight_bed.hpp"
#include "scheme/forms/boundary_terms.hpp"
#include "scheme/spaces/ordering.hpp"

namespace sdhdg {

using round_off::accepted_defect;

FacetSystem::FacetSystem(const Context &context, const Cells &cells, const Conditions &conditions,
                         const SampledData &data)
    : context_(context),
      data_(data),
      spaces_(cells, conditions),
      cell_operators_(spaces_, data),
      rim_operators_(spaces_, data, cell_operators_),
      assembler_(spaces_, cell_operators_, rim_operators_),
      reference_chooser_(spaces_, data, cell_operators_),
      cell_loads_(spaces_, data, cell_operators_),
      rim_loads_(spaces_, data),
      balance_(spaces_, data),
      equations_(spaces_, cell_operators_, rim_operators_, context.pool),

      refinement_(spaces_, equations_, check_, context.statistics.running),
      recovery_(spaces_, data, cell_operators_, equations_) {
  require_free_openings(spaces_);
}

void FacetSystem::analyse() {
  const Options &options = context_.problem.options();
  const FactorOptions factor_options{options.single_precision, options.low_rank_tolerance,
                                     options.out_of_core_directory};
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
  const bool split = can_split && is_wanted;
  const bool is_done =
      analysed_ && factor_options == factor_options_ && split == matrix_->is_split();
  if (!communicator.any(!is_done)) return;

  SolveFigures &figures = context_.statistics.running;
  context_.reporter.progress("ordering", 0.1);
  analysed_ = false;
  stale_ = {true, true};
  communicator.agree();
  matrix_.reset();
  std::vector<double> keys;
  {
    const Timer timer(figures.seconds_ordering);
    keys = elimination_keys(spaces_, split);
  }
  {
    const Timer timer(figures.seconds_topology);
    matrix_ =
        std::make_unique<SparseSystem>(communicator, spaces_.layout, find_cliques(spaces_, stokes),
                                       find_cliques(spaces_, darcy), split);
  }
  context_.reporter.progress("analysis", 0.2);
  const Timer timer(figures.seconds_analysis);
  matrix_->analyse(keys, factor_options);
  factor_options_ = factor_options;
  analysed_ = true;
  ++context_.statistics.analyses;
}

double FacetSystem::bytes_needed() {
  analyse();
  // The state, loads and two solutions take about this many numbers for each velocity coefficient.
  const double fields =
      10.0 * sizeof(double) * spaces_.element.velocity_size * spaces_.cells.mesh.simplex_count();
  return spaces_.cells.communicator.reduce(matrix_->cost().bytes + cell_operators_.bytes() + fields,
                                           Reduction::max);
}

void FacetSystem::note_new_coefficients(const std::array<bool, 2> &changed) {
  for (const Region region : regions)
    stale_cells_[region] = stale_cells_[region] || changed[region];
}

void FacetSystem::update_cells(double rate) {
  const Options &options = context_.problem.options();
  const Cells &cells = spaces_.cells;
  const Timer timer(context_.statistics.running.seconds_kernels);
  for (const Region region : regions) {
    const bool has_time_term = rate > 0 && data_.has_time_term(region);
    CellParameters parameters{has_time_term ? rate : 0};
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

void FacetSystem::update_rim() {
  const Timer timer(context_.statistics.running.seconds_data);
  rim_operators_.update(stale_);
  for (bool &stale : stale_) stale = spaces_.cells.communicator.any(stale);
  if (!stale_[stokes] && !stale_[darcy]) return;
  ++matrix_revision_;
  pivot_interface_ = rim_operators_.tightness() > round_off::very_tight_bed;
  require_restraint(spaces_, data_, rim_operators_, cell_operators_.parameters(stokes).rate > 0);
  floating_ = find_floating(spaces_, cell_operators_);
  check_.emplace(spaces_, data_, cell_operators_, floating_.pins);
  warn_of_locked_bends(spaces_, cell_operators_, context_.reporter);
}

void FacetSystem::set_loads(double time, const TimeTerms &terms) {
  const Timer timer(context_.statistics.running.seconds_data);
  loads_.clear(spaces_, &reference_chooser_.choose(terms));
  rim_loads_.add(context_.problem, loads_);
  cell_loads_.add(context_.problem, terms, context_.pool, loads_);
  balance_.enforce(floating_.pieces, context_.problem.options().balance_tolerance, time, loads_);
}

void FacetSystem::factor() {
  if (!stale_[stokes] && !stale_[darcy]) return;
  if (pivot_interface_) warn_of_forced_seepage(spaces_, loads_, context_.reporter);
  // A fallback does not outlast its matrix, so that a restarted run gives the same bits.
  const bool stokes_changed = stale_[stokes] || pivot_all_;
  pivot_all_ = false;
  factor_matrix(stokes_changed);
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
      for (const Id pin : region == stokes ? spaces_.body_pins : floating_.pins) part.pin(pin);
    }
    context_.reporter.progress("factorization",
                               region == darcy && matrix_->is_split() ? 0.75 : 0.4);
  };
  context_.reporter.progress("assembly", 0.35);
  bool regular = false;
  {
    const Timer timer(statistics.running.seconds_factorization);
    regular = matrix_->factor(
        {assemble, stokes_changed, pivot_all_, pivot_interface_, context_.pool.size()});
  }
  statistics.running.seconds_factorization -= seconds_assembly;
  statistics.running.seconds_assembly += seconds_assembly;
  ++statistics.factorizations;
  if ((stokes_changed || !matrix_->is_split()) && spaces_.bodies.count > 0)
    ++statistics.stokes_factorizations;
  statistics.running.flops += matrix_->last_flops();
  if (regular) {
    stale_ = {false, false};
  } else if (!pivot_all_) {
    pivot_all_ = true;
    factor_matrix(true);
  } else {
    fail(SDHDG_ERROR_ILL_POSED,
         "the system is singular to working precision; check the conditions, and look for "
         "cells that are extremely flat or coefficients that differ by more than 1e16");
  }
}

/// Falls back to pivoting, and solves again for the present loads.
void FacetSystem::require_accurate(Defects defects) {
  if (!(worst_of(defects) <= accepted_defect) && !pivot_all_) {
    context_.reporter.inform(
        text("the residual stalls at ", worst_of(defects), "; factoring again with pivoting"));
    pivot_all_ = true;
    factor_matrix(true);
    defects = refinement_.solve(*matrix_, loads_, state_);
  }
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
       "; ",
       factor_options_.is_approximate()
           ? "lower low_rank_tolerance, or set factor_precision to double"
           : "look for extremely flat cells, or mobilities that differ by more than 1e16");
}

void FacetSystem::solve(double time, const TimeTerms &terms, Solution &solution) {
  analyse();
  update_cells(terms.rate);
  update_rim();
  set_loads(time, terms);
  factor();

  SolveFigures &figures = context_.statistics.running;
  context_.reporter.progress("solve", 0.9);
  require_accurate(refinement_.solve(*matrix_, loads_, state_));
  const Timer timer(figures.seconds_recovery);
  recovery_.recover(loads_, state_, floating_.pieces, context_.pool, solution);
  solution.permeability = cell_operators_.permeability;
  figures.unknowns = static_cast<double>(spaces_.unknown_count());
  figures.factor_entries = matrix_->cost().entries;
  figures.robust = spaces_.conditions.is_lifted ? 1 : 0;
  figures.split = matrix_->is_split() ? 1 : 0;
  figures.pivoting = pivot_all_ || pivot_interface_ ? 1 : 0;
}

void FacetSystem::load_pressures(std::span<const RimPressure> change) {
  loads_.clear(spaces_);
  for (const auto [rim, pressure] : change) {
    const RimFacet &facet = spaces_.rim[rim];
    if (facet.kind->gives_darcy_pressure()) loads_.rim_pressure[rim][0] = pressure;
    if (facet.simplex[stokes] == none) continue;
    for (int q = 0; q < spaces_.element.facet_rule.size(); ++q)
      add_traction(spaces_, rim, q, pressure, {}, loads_.node_force);
  }
}

void FacetSystem::respond(std::span<const RimPressure> change, Solution &effect) {
  load_pressures(change);
  require_accurate(refinement_.solve(*matrix_, loads_, state_));
  recovery_.recover(loads_, state_, floating_.pieces, context_.pool, effect);
}

void FacetSystem::find_response(const Lists<Id> &faces, Table<double> &matrix) {
  // The factors are read once for this many right-hand sides.
  constexpr Id together = 16;
  const Id count = faces.size();
  const Id size = spaces_.layout.size();
  std::vector<RimPressure> unit;
  const auto load = [&](Id face) {
    unit.clear();
    for (const Id rim : faces[face]) unit.push_back({rim, 1});
    load_pressures(unit);
  };
  std::vector<double> columns;
  matrix.assign(count, count);
  for (Id first = 0; first < count; first += together) {
    context_.reporter.progress("response", static_cast<double>(first) / count);
    const Id end = std::min(count, first + together);
    columns.clear();
    for (Id face = first; face < end; ++face) {
      load(face);
      refinement_.start(loads_, state_);
      columns.insert(columns.end(), state_.residual.begin(), state_.residual.end());
    }
    refinement_.precondition(*matrix_, columns, end - first);
    for (Id face = first; face < end; ++face) {
      load(face);
      std::ranges::copy(row(columns, face - first, size), state_.x.begin());
      require_accurate(refinement_.refine(*matrix_, loads_, state_));
      for (Id i = 0; i < count; ++i) {
        for (const Id rim : faces[i]) matrix[i][face] += recovery_.rim_flux(rim, loads_, state_);
      }
    }
  }
}

}  // namespace sdhdg
