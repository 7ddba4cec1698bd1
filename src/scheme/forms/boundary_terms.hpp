// The terms of the boundary conditions that the paper does not have.
//
//     leaky Darcy boundary:   -<R^-1 (pbar - p0), qbar>
//     given stress:           the load <t - p n, vbar>
//     given flux g:           the load <g, qbar>
//
// Friction and resistance on a Stokes boundary are a_h^I; see interface_slip.hpp.
#pragma once

#include "scheme/forms/interface_slip.hpp"

namespace sdhdg {

/// p - p0 is the projection of R u.n, so the leakage is the inverse of R's mass matrix.
/// drags: [facet point]. matrix: [facet mode][facet mode], the flux moments for each mode of p -
/// p0.
void integrate_leakage(const ReferenceElement &element, double area, std::span<const Drag> drags,
                       double *matrix);

/// Adds the load of a pressure and a tangential traction, given at one quadrature point of a rim
/// facet. node_force: [node], in its axes.
void add_traction(const Spaces &spaces, Id rim, int point, double pressure, const Vec3 &tangential,
                  std::span<Vec3> node_force);

/// modes = scale times the projection of value(point) on a facet. A constant is exact.
template <class Value>
void project_on_facet(const ReferenceElement &e, double scale, const Value &value, double *modes) {
  const double first = value(0);
  std::fill_n(modes, e.facet_size, 0.0);
  for (int q = 1; q < e.facet_rule.size(); ++q) {
    const double weighted = scale * e.facet_rule.weights[q] * (value(q) - first);
    if (weighted == 0) continue;
    for (int i = 0; i < e.facet_size; ++i) modes[i] += weighted * e.facet_values[q][i];
  }
  modes[0] += scale * first;
}

}  // namespace sdhdg
