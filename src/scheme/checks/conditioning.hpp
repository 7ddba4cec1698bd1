// What an extreme anisotropy has cost a solution.
//
// A Darcy cell's matrix loses as many digits as its conductances along and across differ, and no
// residual shows that. So such cells are first solved with some conductance added across.
#pragma once

#include "scheme/operators/cell_operators.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

/// Estimates of the relative error in the flow.
struct ConditioningErrors {
  double if_limited = 0;  // the share of the dissipation that the added conductance carries
  double if_exact = 0;    // the round-off in the worst cell's own matrix
  Id simplex = none;      // this rank's worst
};

/// Collective.
ConditioningErrors conditioning_errors(const Spaces &spaces, const CellOperators &operators,
                                       const Solution &solution);

}  // namespace sdhdg
