// Signs that a bed is tight for the size of the facets on it.
#pragma once

#include "scheme/loads/loads.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// Where an interface bends, slip along one facet is flow into the next. A tight bed resists that,
/// which stops the slip at the vertex and drives a spurious flow in the bed.
void warn_of_locked_bends(const Spaces &spaces, const CellOperators &operators,
                          const Reporter &reporter);

/// Where a given velocity meets the interface, its normal part is forced into the bed. That is
/// rarely meant if it mostly runs along a tight one.
void warn_of_forced_seepage(const Spaces &spaces, const Loads &loads, const Reporter &reporter);

}  // namespace sdhdg
