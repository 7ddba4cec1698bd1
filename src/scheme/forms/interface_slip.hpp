// a_h^I, the Beavers-Joseph-Saffman law of slip: equation (8c) of the paper.
//
//     a_h^I = <gamma ubar_t, vbar_t> + <R ubar.n, vbar.n>,     gamma = alpha_BJ mu / sqrt(K).
//
// The paper writes gamma as alpha kappa^(-1/2). The resistance R of a clogging layer is ours. Slip
// walls and porous boundaries have the same form, with their own gamma and R.
#pragma once

#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// The form's coefficients at a point.
struct Drag {
  Mat3 friction{};  // gamma, on the tangent plane
  double resistance = 0;

  bool operator==(const Drag &) const = default;
};

/// A friction that is the same in all directions along a facet.
Mat3 plain_friction(double gamma, const Vec3 &normal, int dim);

/// factor (P K P)^(-1/2), where P projects on the facet.
Mat3 beavers_joseph_friction(double factor, const Mat3 &permeability, const FacetGeometry &facet,
                             int dim);

/// drags: [facet point]. matrix: [facet node * dim][facet node * dim], in the nodes' axes.
void integrate_drag(const Spaces &spaces, Id rim, std::span<const Drag> drags, double *matrix);

}  // namespace sdhdg
