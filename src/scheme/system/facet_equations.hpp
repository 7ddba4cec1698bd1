// The facet equations, applied cell by cell with no global matrix.
//
// This, not the assembled matrix, defines the solution: the factors only propose corrections. Each
// cell sees its facet pressures less a constant of its own, so that round-off scales with the
// pressure drop across it. And the cells' velocities accumulate the corrections, so the fluxes that
// are checked are the very ones that are reported.
#pragma once

#include "scheme/loads/loads.hpp"
#include "scheme/operators/bore_cells.hpp"
#include "scheme/operators/composite_operators.hpp"
#include "scheme/operators/rim_operators.hpp"
#include "scheme/system/level_terms.hpp"

namespace sdhdg {

struct State {
  std::vector<double> x;  // [unknown]
  // [region][batch][], as in add_cell_solution and cell_response. A Stokes cell's pressure is
  // relative to its body's level.
  std::array<Table<Pack>, 2> velocity, pressure, response;
  std::vector<Vec3> trace;     // [node]: the facet velocity
  std::vector<Vec3> momentum;  // [node]: the sum of this rank's cells' responses

  std::vector<double> momentum_size;  // [node]: of the largest term in that
  std::vector<double> lake_storage;   // [lake]: the rate into it
  std::vector<double> bore_rates;     // [connection]: from a bore into a simplex

  std::vector<double> residual;   // [unknown]
  std::vector<double> term_size;  // [unknown]: of the terms that make up its residual

  InnerState inner;
};

/// The values of the unknowns, or a change of them.
struct Unknowns {
  std::span<const double> outer, inner;
};

class FacetEquations {
 public:
  FacetEquations(const Spaces &spaces, const CellOperators &cell_operators,
                 const RimOperators &rim_operators, const CompositeOperators &composite_operators,
                 const BoreCells &bores, ThreadPool &pool)
      : spaces_(spaces),
        cell_operators_(cell_operators),
        rim_operators_(rim_operators),
        composite_operators_(composite_operators),
        bores_(bores),
        pool_(pool) {}

  std::vector<LevelTerms *> level_terms;

  /// Computes the cells and the residual from state.x. Collective.
  void evaluate(const Loads &loads, State &state);
  /// Adds a correction to state.x, and its effect to the cells. They also take up `added_force`,
  /// by which Loads::force has grown since they were computed. Collective.
  void correct(const Loads &loads, std::span<const double> correction, State &state,
               const std::array<Table<Pack>, 2> *added_force = nullptr);

  /// A Darcy facet's mean reduced pressure as an unevaluated sum, which loses nothing. Without
  /// loads it is the part that is linear in x.
  [[nodiscard]] std::array<double, 2> darcy_mean(const Side &side, const Unknowns &x,
                                                 const Loads *loads) const;

  /// out: [side][mode], less a constant for each cell, which it returns.
  Pack gather_pressures(Region region, Id batch, const Unknowns &x, const Loads *loads,
                        Pack *out) const;

  using RimVelocity = std::array<Vec3, max_facet_basis_size>;
  /// [facet node]: a rim facet's velocity in its nodes' axes.
  [[nodiscard]] RimVelocity rim_velocity(Id rim, const Loads &loads, const State &state) const;

 private:
  /// A side's own unknowns, or null.
  [[nodiscard]] const double *unknowns_of(const Side &side, const Unknowns &x) const;
  void evaluate_cells(const Loads &loads, State &state) const;
  void solve_composites(const Loads &loads, State &state);
  void expand_trace(std::span<const double> x, const Loads *loads, std::vector<Vec3> &trace) const;
  void gather_trace(Id batch, const std::vector<Vec3> &trace, Pack *out) const;
  void advance_cells(const Unknowns &x, const Loads *loads, const std::vector<Vec3> &trace,
                     State &state, const std::array<Table<Pack>, 2> *force) const;
  void find_residual(const Loads &loads, State &state) const;
  void add_cells(Region region, State &state) const;
  void add_inner_sides(State &state) const;
  void add_nodes(const Loads &loads, State &state) const;
  [[nodiscard]] double force_across_bed_cell(const RimFacet &facet, const State &state) const;
  void add_drag(Id rim, const RimVelocity &velocity, State &state) const;
  void add_flux_coupling(Id rim, const RimVelocity &velocity, const Loads &loads,
                         State &state) const;
  void add_stokes_rim(Id rim, const Loads &loads, State &state) const;
  void add_darcy_rim(Id rim, const Loads &loads, State &state) const;

  const Spaces &spaces_;
  const CellOperators &cell_operators_;
  const RimOperators &rim_operators_;
  const CompositeOperators &composite_operators_;
  const BoreCells &bores_;
  ThreadPool &pool_;
  std::vector<Vec3> trace_change_;
  std::vector<double> inner_change_;
};

}  // namespace sdhdg
