// The stress of Prandtl's eddy viscosity, in the lifted form of scheme/forms/stokes_cell.hpp:
//
//     (2 mu_t E(u), E(v)) + <tau_t (u - ubar), v - vbar>,     E(u) = eps(u) - L(u - ubar),
//
// with mu_t = rho l^2 sqrt(2 E : E). The penalty tau_t takes the cell's mean of mu_t.
#pragma once

#include "nonlinear/local_flow.hpp"

namespace sdhdg {

struct EddyCell {
  const Pack *mixing = nullptr;   // [cell point]: rho l^2
  Pack viscosity{};               // the fluid's own
  std::array<Pack, 4> penalty{};  // [side]: tau |F| for a unit of viscosity
};

/// The packs of scratch that add_eddy_stress needs.
Index eddy_scratch_size(const ReferenceElement &element, const TraceLayout &layout);

void add_eddy_stress(const LocalFlow &flow, const EddyCell &cell, Pack *scratch);

}  // namespace sdhdg
