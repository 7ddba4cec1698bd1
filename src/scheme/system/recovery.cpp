#include "scheme/system/recovery.hpp"

namespace sdhdg {

void Recovery::recover(const Loads &loads, const State &state, std::span<const char> floating,
                       ThreadPool &pool, Solution &solution) {
  solution.reset(spaces_.cells.domain_handle, spaces_.element.order);
  for (const Region region : regions) {
    pool.for_each(spaces_.batches.count(region), [&](Id batch, int /*thread*/) {
      recover_batch(region, batch, loads, state, solution);
    });
  }
  recover_fluxes(loads, state, solution);
  recover_pressures(loads, state, floating, solution);
  recover_rim(loads, state, solution);
  share_rim(solution);
  recover_detail(loads, state, pool, solution);
}

void Recovery::recover_batch(Region region, Id batch, const Loads &loads, const State &state,
                             Solution &solution) const {
  const Cells &cells = spaces_.cells;
  const ReferenceElement &e = spaces_.element;
  const Pack *velocity = state.velocity[region][batch];
  std::array<Pack, max_velocity_size> modes;
  multiply_transposed(e.velocity_modes, e.velocity_size, velocity, modes.data());
  for (int lane = 0; lane < std::min(lanes, cells.count(region) - batch * lanes); ++lane) {
    const Id simplex = spaces_.batches.simplex_at(region, batch, lane);
    const SimplexGeometry &geometry = cells.geometry[simplex];
    double *u = row(solution.velocity, simplex, e.velocity_size).data();
    for (int i = 0; i < e.dim; ++i) {
      for (int a = 0; a < e.dim; ++a) {
        const double factor = geometry.jacobian[i][a] / geometry.volume;
        for (int n = 0; n < e.scalar_size; ++n)
          u[i * e.scalar_size + n] += factor * modes[a * e.scalar_size + n][lane];
      }
    }
    const auto pressure = row(solution.pressure, simplex, e.pressure_size);
    const auto divergence = row(solution.divergence, simplex, e.pressure_size);
    for (int j = 0; j < e.pressure_size; ++j) {
      pressure[j] = state.pressure[region][batch][j][lane];
      divergence[j] = velocity[e.solenoidal_size + j][lane];
    }
    if (region == stokes) {
      const Id body = spaces_.bodies.of_simplex[simplex];
      pressure[0] += state.x[spaces_.level_unknown(body)] + loads.reference.body_offset[body];
    } else if (operators_.stores(simplex)) {
      solution.storage_rate[simplex] =
          (loads.source.empty() ? 0 : loads.source[batch][0][lane]) - divergence[0];
    }
    loads.reference.add_to(spaces_, simplex, 1, pressure.data());
    solution.well_rate[simplex] = loads.well_rate[simplex];
  }
}

double Recovery::rim_flux(Id rim, const Loads &loads, const State &state) const {
  const RimFacet &facet = spaces_.rim[rim];
  if (facet.kind->fixes_flux()) return loads.rim_flux[rim][0];
  const ReferenceElement &e = spaces_.element;
  if (facet.simplex[darcy] != none) {
    const double outward =
        entry_of(state.response[darcy], spaces_.batches.position[facet.simplex[darcy]],
                 Response::flux(e, facet.side[darcy]));
    return facet.kind->is_interface() ? -outward : outward;
  }
  if (facet.kind->is_interface()) return 0;
  // The facet velocity has u.n as a component of its own, which the cell's round-off would drown.
  return FluxCoupling(spaces_, rim, false).flux(equations_.rim_velocity(rim, loads, state).data());
}

/// An inner facet's flux is the mean of its two sides', which differ by the residual. A barrier
/// knows its own, which the round-off of a flow along it would drown.
void Recovery::recover_fluxes(const Loads &loads, const State &state, Solution &solution) const {
  const Cells &cells = spaces_.cells;
  const Mesh &mesh = cells.mesh;
  const ReferenceElement &e = spaces_.element;
  const Conditions &conditions = spaces_.conditions;
  const Sharing &sharing = cells.domain.part->facet_sharing;
  std::vector<Attached<double>> shared_halves;
  const auto add_side = [&](Id facet, bool is_first, double outflow) {
    solution.facet_flux[facet] += is_first ? outflow / 2 : -outflow / 2;
    if (sharing.is_shared(facet)) shared_halves.push_back({facet, outflow / 2});
  };
  for (const Region region : regions) {
    for (Id position = 0; position < cells.count(region); ++position) {
      const Id simplex = spaces_.batches.simplices[region][position];
      for (int s = 0; s < e.sides; ++s) {
        const Id facet = mesh.simplex_facets[simplex][s];
        const Side &side = spaces_.sides[region][position][s];
        if (side.rim != none) continue;
        if (side.inner != none && (conditions.is_sealed(facet) || conditions.is_resistant(facet)))
          continue;
        add_side(facet, mesh.facet_simplices[facet][0] == simplex,
                 entry_of(state.response[region], position, Response::flux(e, s)));
      }
    }
  }
  const Composites &composites = spaces_.composites;
  for (Id c = 0; c < count_of(composites.all); ++c) {
    for (Id link = composites.all[c].first_link; link < composites.all[c].end_link; ++link) {
      if (composites.links[link].flux == none) continue;
      for (const LinkedFacet &member : composites.linked[link]) {
        if (!conditions.is_resistant(member.facet)) continue;
        add_side(
            member.facet,
            composites.at(spaces_.batches.position[mesh.facet_simplices[member.facet][0]]) == c,
            member.share * state.inner.flux[composites.links[link].flux]);
      }
    }
  }
  for (const auto &[facet, half] : sharing.swap(shared_halves)) solution.facet_flux[facet] -= half;
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const Id facet = spaces_.rim[r].facet;
    solution.facet_flux[facet] = cells.domain.rim_sign(facet) * rim_flux(r, loads, state);
  }
}

/// Completes the values on interface facets that lie between two ranks.
void Recovery::share_rim(Solution &solution) {
  const Domain &domain = spaces_.cells.domain;
  const ReferenceElement &e = spaces_.element;
  if (domain.communicator.size() == 1) return;
  const auto visit_values = [&](const auto &visit) {
    for (Id r = 0; r < count_of(spaces_.rim); ++r) {
      const Id facet = spaces_.rim[r].facet;
      double *shared = sums_[facet];
      solution.facet_flux[facet] *= domain.rim_sign(facet);
      for (const auto values :
           {row(solution.facet_flux, facet, 1), row(solution.facet_pressure, facet, 2),
            row(solution.rim_traction, r, e.dim), row(solution.rim_slip, r, e.dim),
            row(solution.rim_flux_jump, r, e.facet_size)}) {
        for (double &value : values) visit(value, *shared++);
      }
      solution.facet_flux[facet] *= domain.rim_sign(facet);
    }
  };
  sums_.assign(domain.mesh.facet_count(), 3 + 2 * e.dim + e.facet_size);
  visit_values([](double &own, double &shared) { shared = own; });
  domain.part->facet_sharing.reduce(sums_.flat(), sums_.columns(), Reduction::sum);
  visit_values([](double &own, double &shared) { own = shared; });
}

}  // namespace sdhdg
