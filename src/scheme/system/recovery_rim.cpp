// Traction and slip velocity on the boundary and the interface.
#include "scheme/system/recovery.hpp"

namespace sdhdg {
namespace {

void store(const Vec3 &value, std::span<double> target) {
  std::copy_n(value.begin(), target.size(), target.begin());
}

/// velocity: [dim][scalar].
Vec3 mean_on_side(const ReferenceElement &e, const double *velocity, int side) {
  Vec3 mean{};
  for (int i = 0; i < e.dim; ++i) {
    for (int n = 0; n < e.scalar_size; ++n) mean[i] += e.side_mass[side][0][n] * *velocity++;
  }
  return mean;
}

}  // namespace

Vec3 Recovery::take_viscous_traction(Id rim, const State &state, const Solution &solution) {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const Id simplex = facet.simplex[stokes];
  const Id position = spaces_.batches.position[simplex];
  std::array<Vec3, 4 * max_facet_basis_size> trace;
  std::ranges::transform(spaces_.trace.nodes_of_cell(position), trace.begin(),
                         [&](Id node) { return state.trace[node]; });
  std::array<Vec3, max_facet_basis_size> moments;
  viscous_traction(operators_.shape(stokes, position / lanes), operators_.stokes_cell(simplex),
                   row(solution.velocity, simplex, e.velocity_size).data(), trace.data(),
                   facet.side[stokes], moments.data());
  Vec3 mean{};
  for (int m = 0; m < e.facet_size; ++m) {
    double *sums = sums_[spaces_.trace.rim_nodes[rim][m]];
    for (int i = 0; i < 3; ++i) sums[i] -= moments[m][i];
    sums[3] += facet.geometry.area;
    mean = mean + 1 / facet.geometry.area * moments[m];
  }
  return mean;
}

/// The inner facets that end at a rim node pass a little momentum to it as well. That is shared
/// among the rim facets there by area, so the forces on a body add up exactly to its load.
void Recovery::recover_rim(const Loads &loads, const State &state, Solution &solution) {
  const ReferenceElement &e = spaces_.element;
  const TraceSpace &trace = spaces_.trace;
  sums_.assign(trace.node_count(), 4);  // the momentum left over, and the area that meets the node
  for (Id node = 0; node < trace.node_count(); ++node)
    std::copy_n(state.momentum[node].begin(), 3, sums_[node]);

  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    const Region region = facet.simplex[stokes] != none ? stokes : darcy;
    if (region == darcy && facet.kind->is_interface()) continue;
    const Vec3 &normal = facet.geometry.normal;
    Vec3 traction = -solution.facet_pressure[2 * Index{facet.facet} + region] * normal;
    Vec3 mean{};
    if (region == stokes) {
      traction = traction + take_viscous_traction(r, state, solution);
      for (int m = 0; m < e.facet_size; ++m)
        mean = mean + e.node_modes[0][m] * state.trace[trace.rim_nodes[r][m]];
    } else {
      mean = mean_on_side(e, row(solution.velocity, facet.simplex[darcy], e.velocity_size).data(),
                          facet.side[darcy]);
    }
    store(traction, row(solution.rim_traction, r, e.dim));
    store(mean - dot(mean, normal) * normal, row(solution.rim_slip, r, e.dim));
    if (!facet.kind->is_interface()) continue;
    for (int i = 0; i < e.facet_size; ++i)
      row(solution.rim_flux_jump, r, e.facet_size)[i] = loads.rim_flux[r][i] / facet.geometry.area;
  }

  trace.node_sharing.reduce(sums_.flat(), 4, Reduction::sum);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    if (spaces_.rim[r].simplex[stokes] == none) continue;
    for (const Id node : trace.nodes_of_rim(r)) {
      const double *left = sums_[node];
      for (int i = 0; i < e.dim; ++i) row(solution.rim_traction, r, e.dim)[i] += left[i] / left[3];
    }
  }
}

}  // namespace sdhdg
