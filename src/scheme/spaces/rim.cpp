#include "scheme/spaces/rim.hpp"

#include <numbers>

#include "mesh/facet_shape.hpp"

namespace sdhdg {

double corner_in_radians(double degrees) {
  return std::max(degrees * std::numbers::pi / 180, 1e-6);
}

void Conditions::classify(const Problem &problem, const Cover &boundary) {
  const Domain &domain = *problem.domain();
  const Id count = count_of(domain.rim_facets);
  corner_angle = problem.options().corner_angle;
  smooth_interface = problem.options().smooth_interface;
  constant_face_flux = problem.options().constant_face_flux;
  ports.clear();
  for (const Setting &setting : problem.settings(Slot::boundary)) {
    if (!setting.quantity->is_flow_rate()) continue;
    bool wins = false;
    for (Id rim = 0; rim < count; ++rim) wins = wins || boundary[rim].setting == &setting;
    if (domain.communicator.any(wins)) ports.push_back({setting.quantity->id, setting.tag});
  }
  std::sort(ports.begin(), ports.end());

  is_lifted = has_mean_flux = false;
  friction_part = darcy;
  velocities.assign(count, FacetVelocity::continuous);
  kinds.resize(count);
  port_of.assign(count, none);
  for (Id rim = 0; rim < count; ++rim) {
    const Setting *setting = boundary[rim].setting;
    const FacetPlace place = domain.facet_place[domain.rim_facets[rim]];
    const int wall = place == FacetPlace::stokes_boundary ? SDHDG_BC_VELOCITY : SDHDG_BC_FLUX;
    const int given = setting != nullptr ? setting->quantity->id : wall;
    kinds[rim] = kind_of(place == FacetPlace::interface ? 0 : given);
    if (kinds[rim]->is_lid()) velocities[rim] = FacetVelocity::own;
    if (setting == nullptr || !setting->quantity->is_flow_rate()) continue;
    const Port port{setting->quantity->id, setting->tag};
    port_of[rim] =
        static_cast<Id>(std::lower_bound(ports.begin(), ports.end(), port) - ports.begin());
  }
}

std::vector<RimFacet> describe_rim(const Cells &cells, const Conditions &conditions) {
  std::vector<RimFacet> rim(conditions.kinds.size());
  for (Id r = 0; r < count_of(rim); ++r) {
    RimFacet &here = rim[r];
    here.facet = cells.domain.rim_facets[r];
    here.kind = conditions.kinds[r];
    here.velocity = conditions.velocities[r];
    here.port = conditions.port_of[r];
    for (const Id simplex : cells.mesh.facet_simplices[here.facet]) {
      if (simplex == none) continue;
      here.simplex[cells.region_of(simplex)] = simplex;
      here.side[cells.region_of(simplex)] = cells.mesh.side_of(simplex, here.facet);
    }
    here.geometry = facet_geometry(cells.mesh, here.facet);
    here.geometry.normal = cells.domain.rim_sign(here.facet) * here.geometry.normal;
    const FacetNoise noise = facet_noise(here.geometry, cells.mesh.dim);
    here.normal_noise = noise.normal;
    here.area_noise = noise.area;
  }
  for (Id i = 0; i < count_of(conditions.seams.facets); ++i) {
    const SeamFacet &seam = conditions.seams.facets[i];
    RimFacet &here = rim[cells.domain.rim_index[seam.facet]];
    here.seam = i;
    here.geometry.normal = (seam.is_image ? -1.0 : 1.0) * seam.normal;
    here.geometry.area = seam.area;
  }
  return rim;
}

}  // namespace sdhdg
