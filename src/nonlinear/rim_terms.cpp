#include "nonlinear/rim_terms.hpp"

#include "nonlinear/wall_law.hpp"
#include "scheme/forms/interface_slip.hpp"

namespace sdhdg {
namespace {

struct PointForce {
  Vec3 force{};
  Mat3 tangent{};
};

double mean_of(const Sample &sample, const Quadrature &rule) {
  if (!sample.varies()) return sample.scalar();
  double mean = 0;
  for (int q = 0; q < rule.size(); ++q) mean += rule.weights[q] * sample.scalar(q);
  return mean;
}

/// Integrates law(point, ubar) against the facet's functions.
template <class Law>
void integrate(const RimFacet &facet, int lane, const LocalFlow &flow, const Law &law) {
  const ReferenceElement &e = flow.element;
  const auto first = [&](int m) {
    return Index{e.scalar_size + flow.layout.side_nodes[facet.side[stokes]][m]} * e.dim;
  };
  for (int q = 0; q < e.facet_rule.size(); ++q) {
    const double *values = e.node_values[q];
    Vec3 velocity{};
    for (int m = 0; m < e.facet_size; ++m) {
      for (int i = 0; i < e.dim; ++i) velocity[i] += values[m] * flow.velocity[first(m) + i][lane];
    }
    const PointForce here = law(q, velocity);
    for (int m = 0; m < e.facet_size; ++m) {
      const double weight = e.facet_rule.weights[q] * facet.geometry.area * values[m];
      for (int i = 0; i < e.dim; ++i) {
        flow.force[first(m) + i][lane] += weight * here.force[i];
        for (int n = 0; n < e.facet_size && flow.tangent != nullptr; ++n) {
          Pack *out = flow.tangent + (first(m) + i) * flow.size() + first(n);
          for (int k = 0; k < e.dim; ++k) out[k][lane] += weight * values[n] * here.tangent[i][k];
        }
      }
    }
  }
}

}  // namespace

void add_rim_terms(const Spaces &spaces, const SampledData &data, const CellOperators &operators,
                   Id rim, double wall_layer, int lane, const LocalFlow &flow) {
  const RimFacet &facet = spaces.rim[rim];
  const Physics &physics = spaces.conditions.physics;
  const bool is_wall = physics.has_wall_law(*facet.kind);
  const bool is_open = physics.convection && !spaces.cells.options.free_backflow &&
                       !facet.kind->is_bed && !facet.kind->fixes_flux() &&
                       !facet.kind->is_periodic();
  if (!is_wall && !is_open) return;
  const ReferenceElement &e = spaces.element;
  const Vec3 &normal = facet.geometry.normal;
  const double density = mean_of(data.density[facet.simplex[stokes]], e.cell_rule);
  const bool is_newton = flow.how.kind == Linearization::newton;

  if (is_open) {
    return integrate(facet, lane, flow, [&](int /*point*/, const Vec3 &u) {
      const double share = dot(u, normal) < 0 ? -flow.how.inertia * density / 2 : 0;
      PointForce here{share * dot(u, normal) * u};
      for (int i = 0; i < e.dim; ++i) {
        if (is_newton) here.tangent[i] = share * u[i] * normal;
        here.tangent[i][i] += share * dot(u, normal);
      }
      return here;
    });
  }
  WallLaw law{wall_layer, 0, density, mean_of(data.viscosity[facet.simplex[stokes]], e.cell_rule)};
  const double at_rest = law.at(0).friction;
  const double linear = operators.friction_beside(facet);
  integrate(facet, lane, flow, [&](int point, const Vec3 &u) {
    const Vec3 slip = u - dot(u, normal) * normal;
    const double speed = norm(slip);
    law.sand_height = data.roughness[rim].scalar(point);
    const WallLaw::Stress stress = law.at(speed);
    const double friction = flow.how.kind == Linearization::root
                                ? std::sqrt(at_rest * stress.friction)
                                : stress.friction;
    PointForce here{(friction - linear) * slip, plain_friction(friction - linear, normal, e.dim)};
    for (int i = 0; i < e.dim && is_newton && speed > 0; ++i)
      here.tangent[i] =
          here.tangent[i] + (stress.slope - friction) * slip[i] / speed / speed * slip;
    return here;
  });
}

}  // namespace sdhdg
