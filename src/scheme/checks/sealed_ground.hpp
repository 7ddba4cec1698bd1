// Loads that ground with no permeability cannot take.
#pragma once

#include "scheme/loads/loads.hpp"

namespace sdhdg {

/// Refuses a flux through a sealed facet, and a source in an impermeable cell that stores nothing.
void require_no_forced_flow(const Spaces &spaces, const SampledData &data,
                            const CellOperators &operators, const Loads &loads);

}  // namespace sdhdg
