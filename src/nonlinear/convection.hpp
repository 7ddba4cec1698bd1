// Convection with the upwind flux of Rhebergen and Wells, and the quadratic drag of a canopy.
//
// Since div u = 0 and u.n is continuous, their form on a cell can be written
//
//     (rho (u.grad) u, v) + <rho min(u.n, 0) (ubar - u), v> + <rho max(u.n, 0) (ubar - u), vbar>.
//
// With v = u, the cells together give <rho |u.n| / 2, |u - ubar|^2> on all sides, which only
// dissipates, and the flux of kinetic energy <rho u.n / 2, |ubar|^2> on the rim; see rim_terms.hpp.
// It has no pressure in it and changes no equation of mass.
#pragma once

#include "nonlinear/local_flow.hpp"

namespace sdhdg {

/// density: [cell point]. On the sides it takes the cell's mean.
void add_convection(const LocalFlow &flow, const Pack *density);

/// Adds rho / dt to the tangent alone, so that the steady solution stays. Each cell has its own dt,
/// from the time that the water takes to cross it.
void add_pseudo_time(const LocalFlow &flow, const Pack *density);

/// (C |u| u, v). drag: [cell point], C. `at_rest` is for Linearization::coefficient.
void add_canopy_drag(const LocalFlow &flow, const Pack *drag, const Pack &at_rest);

}  // namespace sdhdg
