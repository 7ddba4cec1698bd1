#include "scheme/operators/rim_operators.hpp"

#include <utility>

#include "scheme/forms/boundary_terms.hpp"

namespace sdhdg {

RimOperators::RimOperators(const Spaces &spaces, const SampledData &data,
                           const CellOperators &cell_operators)
    : spaces_(spaces), data_(data), cell_operators_(cell_operators) {
  const ReferenceElement &e = spaces.element;
  Id count = 0;
  for (const RimFacet &facet : spaces.rim) {
    const bool has_term = facet.kind->friction != none || facet.kind->resistance != none ||
                          facet.kind->quantity == SDHDG_ROUGHNESS ||
                          (facet.kind->is_interface() && facet.simplex[stokes] != none);
    row_.push_back(has_term ? count++ : none);
  }
  // No resistance is negative, so the first update finds every facet changed.
  drags_.assign(count, e.facet_rule.size(), {{}, -1});
  matrices_.assign(count, Index{e.facet_size} * e.dim * e.facet_size * e.dim);
}

Drag RimOperators::boundary_drag(Id rim, int point) const {
  const RimFacet &facet = spaces_.rim[rim];
  const RimKind &kind = *facet.kind;
  const double *given = data_.boundary[rim].at(point);
  Drag drag;
  if (kind.friction != none)
    drag.friction =
        plain_friction(given[kind.friction], facet.geometry.normal, spaces_.element.dim);
  if (kind.resistance != none) drag.resistance = given[kind.resistance];
  // R = 0 on a leaky facet is a given pressure, which a tiny R holds with the same unknowns.
  if (kind.is_leaky()) {
    drag.resistance = std::max(drag.resistance,
                               round_off::no_resistance * cell_operators_.resistance_behind(facet));
  }
  return drag;
}

Drag RimOperators::interface_drag(Id rim, int point) const {
  const FacetGeometry &geometry = spaces_.rim[rim].geometry;
  const int dim = spaces_.element.dim;
  const Sample slip = data_.slip[rim];
  const double resistance = data_.resistance[rim].scalar(point);
  if (slip && slip.quantity->id == SDHDG_SLIP_FRICTION)
    return {plain_friction(slip.scalar(point), geometry.normal, dim), resistance};
  const Bed &bed = data_.bed_at(rim, point);
  const double mu = data_.rim_viscosity[rim].scalar(point);
  const double factor = (slip ? slip.scalar(point) : 1) * (bed.is_mobility ? std::sqrt(mu) : mu);
  return {beavers_joseph_friction(factor, bed.tensor, geometry, dim), resistance};
}

void RimOperators::find_tightness() {
  std::array<double, 2> most{};  // of 1 / mu, and of h^2 / kappa
  for (const RimFacet &facet : spaces_.rim) {
    if (!facet.kind->joins_regions()) continue;
    for (const Region region : regions) {
      if (facet.simplex[region] == none) continue;
      const double mobility = cell_operators_.mobility_range[facet.simplex[region]][0];
      const double size = facet.squared_size(spaces_.element.dim);
      most[region] = std::max(most[region], region == stokes ? mobility : size / mobility);
    }
  }
  spaces_.cells.communicator.reduce(most, Reduction::max);
  tightness_ = most[stokes] * most[darcy];
}

void RimOperators::update(std::array<bool, 2> &changed) {
  find_tightness();
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    if (row_[r] == none) continue;
    const RimFacet &facet = spaces_.rim[r];
    bool differs = false;
    for (int q = 0; q < drags_.columns(); ++q) {
      Drag drag = facet.kind->is_interface() ? interface_drag(r, q) : boundary_drag(r, q);
      if (spaces_.conditions.physics.has_wall_law(*facet.kind)) {
        drag.friction = plain_friction(cell_operators_.friction_beside(facet),
                                       facet.geometry.normal, spaces_.element.dim);
      }
      const Drag old = std::exchange(drags_[row_[r]][q], drag);
      if (drag.friction != old.friction) differs = changed[friction_part(r)] = true;
      if (drag.resistance != old.resistance) differs = changed[resistance_part(r)] = true;
    }
    if (!differs) continue;
    if (facet.kind->is_leaky()) {
      integrate_leakage(spaces_.element, facet.geometry.area, drags_of(r), matrices_[row_[r]]);
    } else {
      integrate_drag(spaces_, r, drags_of(r), matrices_[row_[r]]);
    }
  }
}

std::span<const Drag> RimOperators::drags_of(Id rim) const {
  if (row_[rim] == none) return {};
  return {drags_[row_[rim]], static_cast<std::size_t>(drags_.columns())};
}

bool RimOperators::stops_slip(Id rim) const {
  const RimFacet &facet = spaces_.rim[rim];
  if (facet.kind->held == Held::everything) {
    const Sample given = data_.boundary[rim];
    return !given.varies() && std::abs(dot(given.vector(), facet.geometry.normal)) <=
                                  facet.normal_noise * norm(given.vector());
  }
  const Id simplex = facet.simplex[stokes];
  const double length =
      spaces_.cells.least_height(simplex) * cell_operators_.mobility_range[simplex][0];
  return std::ranges::any_of(drags_of(rim), [&](const Drag &drag) {
    return (drag.friction[0][0] + drag.friction[1][1] + drag.friction[2][2]) * length > 10;
  });
}

bool RimOperators::has_friction(Id rim) const {
  return std::ranges::any_of(drags_of(rim),
                             [](const Drag &drag) { return drag.friction != Mat3{}; });
}

bool RimOperators::has_resistance(Id rim) const {
  return std::ranges::any_of(drags_of(rim), [](const Drag &drag) { return drag.resistance > 0; });
}

}  // namespace sdhdg
