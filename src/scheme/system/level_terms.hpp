// What a lake or a well's bore adds to the facet system. Each is a port with terms of its own.
#pragma once

#include "linear/linear_solver.hpp"
#include "scheme/loads/loads.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

struct State;

/// The terms are symmetric, and lie in the Darcy part of the matrix, so that they cost no Stokes
/// factors. Every call that changes the object, the loads or a solution is collective.
class LevelTerms {
 public:
  virtual ~LevelTerms() = default;

  virtual void add_cliques(Cliques & /*cliques*/) const {}
  /// Follows the cells' operators and a step's rate. Returns whether its matrix has changed here.
  virtual bool update(double rate) = 0;
  /// Sets anchored[piece] where it gives the pressure a level, and adds the unknowns that it holds.
  virtual void hold_levels(std::span<double> anchored, std::vector<Id> &pins) const = 0;
  virtual void assemble(MatrixPart & /*part*/) const {}

  virtual void add_loads(const TimeTerms &terms, Loads &loads) = 0;
  /// Follows the cells. With loads, x is the whole state's, and without them a correction.
  virtual void advance(std::span<const double> /*x*/, const Loads * /*loads*/,
                       State & /*state*/) const {}
  /// Adds this rank's part.
  virtual void add_residual(State &state) const = 0;
  /// Completes a solution that has its fields. shifts: [piece], as in Recovery.
  virtual void recover(const Loads &loads, const State &state, std::span<const double> shifts,
                       Solution &solution) const = 0;
};

}  // namespace sdhdg
