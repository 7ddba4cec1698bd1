// Prandtl's mixing length at the points of the Stokes cells.
//
// It is the host's, or else Nikuradse's l = D (0.14 - 0.08 s^2 - 0.06 s^4), s = 1 - d / D, scaled
// to begin as kappa d. Here d is the distance to the nearest wall, raised as wall_law.hpp says, and
// D the greatest d in the body of water.
#pragma once

#include "nonlinear/walls.hpp"

namespace sdhdg {

/// [Stokes position][cell point]. Refuses a cell with neither a wall nor a length. Collective.
Table<double> find_mixing_lengths(const Spaces &spaces, const SampledData &data, Walls &walls);

}  // namespace sdhdg
