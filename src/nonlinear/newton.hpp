// Newton's method for the nonlinear terms, as the facet system sees it.
#pragma once

#include <memory>

#include "nonlinear/warnings.hpp"
#include "scheme/checks/residual_check.hpp"

namespace sdhdg {

/// The linear solves that the method asks for, on the loads and the state that it was given.
/// Every call is collective.
class LinearSteps {
 public:
  virtual ~LinearSteps() = default;

  /// The cells' tangents are about to change, so the factors no longer match them.
  virtual void invalidate() = 0;
  virtual void factor() = 0;
  /// Tells the host, which may cancel. share: of the way from the first step to the last.
  virtual void report_progress(double share) = 0;
  /// About how many calls of update() cost as much as one of factor().
  [[nodiscard]] virtual double cost_of_factors() const = 0;
  /// Fails unless the defects are small enough for a solution, or safer factors make them so.
  virtual void require_accurate(const Defects &defects) = 0;
  /// Solves from zero.
  virtual Defects solve() = 0;
  /// Brings the state up to date with the loads, whose force has grown by this much.
  virtual Defects update(const std::array<Table<Pack>, 2> &added_force) = 0;
};

struct NewtonRequest {
  LinearSteps &steps;
  const Reporter &reporter;
  Loads &loads;
  State &state;
  bool has_factors;    // of the last tangent, with the present coefficients
  bool has_new_terms;  // the coefficients of the Stokes cells have changed
};

struct NewtonResult {
  int steps = 0;     // tangents
  double error = 0;  // the last relative change of the velocity
};

/// Every call but bytes() and forget() is collective.
class Newton {
 public:
  virtual ~Newton() = default;

  [[nodiscard]] virtual double bytes() const = 0;
  /// Leaves the solution in the state, ready for recovery, or fails.
  virtual NewtonResult solve(const NewtonRequest &request) = 0;
  virtual FlowWarnings &warnings() = 0;
  /// Sets the tangent at the last solution, unless it is there. Returns whether it has changed.
  virtual bool linearize_at_solution(LinearSteps &steps) = 0;
  /// Makes the next solve start from rest.
  virtual void forget() = 0;
};

std::unique_ptr<Newton> make_newton(const Spaces &spaces, const SampledData &data,
                                    CellOperators &operators, ThreadPool &pool);

}  // namespace sdhdg
