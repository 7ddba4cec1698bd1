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
  double if_limited = 0;       // by the added conductance, and the round-off of cells that got none
  double if_exact = 0;         // by the round-off in the cells' own matrices
  bool limit_matters = false;  // so that the mobility as given is the better
  Id simplex = none;           // one such cell on this rank
};

/// Collective.
ConditioningErrors conditioning_errors(const Spaces &spaces, const CellOperators &operators,
                                       const Solution &solution);

}  // namespace sdhdg
