// The nonlinear terms on the boundary and the interface. They act on the facet velocity alone.
//
//     law of the wall:   <(gamma(|ubar_t|) - gamma_0) ubar_t, vbar>, of which RimOperators has
//     gamma_0 backflow:          -<rho min(ubar.n, 0) ubar / 2, vbar> on a boundary with a given
//     stress
//
// The second takes out the kinetic energy that entering water would bring for nothing.
#pragma once

#include "nonlinear/local_flow.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// Adds the terms of a rim facet to the lane of its Stokes cell.
void add_rim_terms(const Spaces &spaces, const SampledData &data, const CellOperators &operators,
                   Id rim, double wall_layer, int lane, const LocalFlow &flow);

}  // namespace sdhdg
