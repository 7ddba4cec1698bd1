// Warnings of cells that are too coarse for what happens in them. Each rank judges its own.
#pragma once

#include "scheme/operators/rim_operators.hpp"

namespace sdhdg {

/// Of a conduit that has too few cells between its walls, or tight beds, for the order.
void warn_of_coarse_conduits(const Spaces &spaces, const RimOperators &rim_operators,
                             const Reporter &reporter);

/// Of a time step in which the pressure cannot cross a cell at a drained boundary.
void warn_of_short_steps(const Spaces &spaces, const SampledData &data,
                         const CellOperators &operators, const Reporter &reporter);

}  // namespace sdhdg
