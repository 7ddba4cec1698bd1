// The solution as VTK grids. Both calls are collective, and their arguments must outlive the grid.
#pragma once

#include "io/vtu_file.hpp"
#include "problem/problem.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

/// A Lagrange cell of the solution's order for each simplex.
VtuGrid volume_grid(const Problem &problem, const Solution &solution);

/// A line or a triangle for each facet of the interface, facing from Stokes into Darcy.
VtuGrid interface_grid(const Problem &problem, const Solution &solution);

}  // namespace sdhdg
