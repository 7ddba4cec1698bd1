// Warnings of ground that the faces of its cells cannot represent. Each rank judges its own.
#pragma once

#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// Of faces so warped, in ground so anisotropic, that water cannot follow them.
void warn_of_warped_faces(const Spaces &spaces, const CellOperators &operators,
                          const Reporter &reporter);

/// Of a barrier with a window that is smaller than its faces.
void warn_of_small_windows(const Spaces &spaces, const SampledData &data, const Reporter &reporter);

}  // namespace sdhdg
