#include "scheme/spaces/periodic.hpp"

#include <algorithm>

namespace sdhdg {
namespace {

void require_same_regions(const Domain &domain, const Seams &seams) {
  std::vector<double> stokes_sides(seams.pair_count);
  for (const SeamFacet &seam : seams.facets) {
    if (domain.facet_place[seam.facet] == FacetPlace::stokes_boundary) stokes_sides[seam.pair] += 1;
  }
  domain.communicator.reduce(stokes_sides, Reduction::sum);
  for (const SeamFacet &seam : seams.facets) {
    if (stokes_sides[seam.pair] != 1) continue;
    fail(SDHDG_ERROR_UNSUPPORTED, "the periodic facet at ",
         point_text(facet_centroid(domain.mesh, seam.facet), domain.mesh.dim),
         " and its partner are of different regions, and an interface cannot lie on a periodic "
         "side; "
         "cut the period elsewhere");
  }
}

}  // namespace

bool join_seams(const Problem &problem, const Cover &boundary, Conditions &conditions) {
  const Domain &domain = *problem.domain();
  Seams &seams = conditions.seams = problem.seams();
  if (seams.pair_count == 0) return false;
  seams.remove(domain.communicator, [&](const SeamFacet &seam) {
    const Setting *setting = boundary[domain.rim_index[seam.facet]].setting;
    if (setting == nullptr || seam.is_from_file) return setting != nullptr;
    if (setting->tag == SDHDG_ALL) return false;
    fail(SDHDG_ERROR_DATA, setting->quantity->name, " on tag ", setting->tag,
         " reaches a periodic side; call sdhdg_unset, or part the side by sdhdg_set_periodic with "
         "SDHDG_NONE");
  });
  require_same_regions(domain, seams);
  for (const SeamFacet &seam : seams.facets) {
    const Id rim = domain.rim_index[seam.facet];
    const bool is_stokes = domain.facet_place[seam.facet] == FacetPlace::stokes_boundary;
    conditions.kinds[rim] = kind_of(is_stokes ? periodic_stokes : periodic_darcy);
    conditions.port_of[rim] = none;
    conditions.velocities[rim] = is_stokes ? FacetVelocity::own : FacetVelocity::continuous;
  }
  return seams.pair_count < problem.seams().pair_count;
}

std::vector<int> source_nodes(const ReferenceElement &e, const SeamFacet &seam) {
  std::vector<int> nodes;
  for (const Vec3 &point : e.node_points) {
    const Vec3 weights = {1 - point[0] - point[1], point[0], point[1]};
    Vec3 on_source{};
    for (int v = 0; v < e.dim; ++v) {
      if (seam.order[v] > 0) on_source[seam.order[v] - 1] = weights[v];
    }
    const auto nearest = std::ranges::min_element(
        e.node_points, {}, [&](const Vec3 &other) { return norm(other - on_source); });
    nodes.push_back(static_cast<int>(nearest - e.node_points.begin()));
  }
  return nodes;
}

/// A constant stays exactly a constant, lest the pressure's level drive a flow.
Table<double> modes_from_source(const ReferenceElement &e, const SeamFacet &seam) {
  const std::vector<int> nodes = source_nodes(e, seam);
  Table<double> modes(e.facet_size, e.facet_size);
  modes[0][0] = 1;
  for (int i = 1; i < e.facet_size; ++i) {
    for (int j = 1; j < e.facet_size; ++j) {
      for (int m = 0; m < e.facet_size; ++m)
        modes[i][j] += e.node_modes[i][m] * e.modes_at_nodes[nodes[m]][j];
    }
  }
  return modes;
}

}  // namespace sdhdg
