// What the direct solver would cost, for a small part of the cost of its own analysis.
#pragma once

#include "linear/mumps.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// Of all ranks together, to within a factor of about two. Collective.
FactorCost estimate_direct_cost(const Spaces &spaces);

}  // namespace sdhdg
