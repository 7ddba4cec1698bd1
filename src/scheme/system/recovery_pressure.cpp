// The pressures on facets, and the level of those that nothing sets.
#include "scheme/system/recovery.hpp"

namespace sdhdg {

double Recovery::side_pressure(Id simplex, int s, const Loads &loads, const State &state) const {
  const Region region = spaces_.cells.region_of(simplex);
  const Side &side = spaces_.sides[region][spaces_.batches.position[simplex]][s];
  const Id piece = spaces_.pieces.of_simplex[simplex];
  const Id body = spaces_.bodies.of_simplex[simplex];
  const double reduced =
      region == darcy
          ? equations_.darcy_mean(side, {state.x, state.inner.pressure}, &loads)[0]
          : state.x[spaces_.layout.first[side.block]] +
                (state.x[spaces_.level_unknown(body)] + loads.reference.body_offset[body]);
  const SimplexGeometry &geometry = spaces_.cells.geometry[simplex];
  const Vec3 centroid = geometry.jacobian * side_centroid(spaces_.element.dim, s);
  return reduced +
         (loads.reference.datum[piece] +
          loads.reference.hydrostatic(spaces_, piece, geometry.origin, centroid)) +
         shifts_[piece];
}

void Recovery::recover_pressures(const Loads &loads, const State &state,
                                 std::span<const char> floating, Solution &solution) {
  const Cells &cells = spaces_.cells;
  const Mesh &mesh = cells.mesh;
  find_mean_levels(floating, solution);
  const Table<double> at_barriers = sum_at_barriers(loads, state);
  if (!at_barriers.empty()) level_impermeable_bodies(at_barriers, loads, state, floating);
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    row(solution.pressure, simplex, spaces_.element.pressure_size)[0] +=
        shifts_[spaces_.pieces.of_simplex[simplex]];
    for (int s = 0; s < spaces_.element.sides; ++s) {
      const Id facet = mesh.simplex_facets[simplex][s];
      const bool is_inside = cells.domain.rim_index[facet] == none;
      if (is_inside && mesh.facet_simplices[facet][0] != simplex) continue;
      const bool is_barrier = is_inside && !at_barriers.empty() && at_barriers[facet][1] > 0;
      row(solution.facet_pressure, facet, 2)[cells.region_of(simplex)] =
          is_barrier ? at_barriers[facet][0] / at_barriers[facet][1]
                     : side_pressure(simplex, s, loads, state);
    }
  }
}

/// A floating piece has a mean pressure of zero.
void Recovery::find_mean_levels(std::span<const char> floating, const Solution &solution) {
  const Cells &cells = spaces_.cells;
  shifts_.assign(spaces_.pieces.count, 0);
  if (std::ranges::count(floating, 1) == 0) return;
  sums_.assign(spaces_.pieces.count, 2);
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    double *sums = sums_[spaces_.pieces.of_simplex[simplex]];
    sums[0] += cells.geometry[simplex].volume *
               row(solution.pressure, simplex, spaces_.element.pressure_size)[0];
    sums[1] += cells.geometry[simplex].volume;
  }
  cells.communicator.reduce(sums_.flat(), Reduction::sum);
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) {
    if (floating[piece] != 0) shifts_[piece] = -sums_[piece][0] / sums_[piece][1];
  }
}

/// [facet]: the sum and the number of the pressures beside a barrier, but for those of impermeable
/// cells. Empty if no rank has a barrier.
Table<double> Recovery::sum_at_barriers(const Loads &loads, const State &state) const {
  const Mesh &mesh = spaces_.cells.mesh;
  const Conditions &conditions = spaces_.conditions;
  if (!spaces_.cells.communicator.any(!conditions.sealed_facets.empty() ||
                                      !conditions.resistant_facets.empty()))
    return {};
  // A row to spare keeps it from being empty on a rank with no cells.
  Table<double> sums(mesh.facet_count() + 1, 2);
  for (const auto *facets : {&conditions.sealed_facets, &conditions.resistant_facets}) {
    for (const Id facet : *facets) {
      for (const Id simplex : mesh.facet_simplices[facet]) {
        if (simplex == none || conditions.is_impermeable(simplex)) continue;
        sums[facet][0] += side_pressure(simplex, mesh.side_of(simplex, facet), loads, state);
        sums[facet][1] += 1;
      }
    }
  }
  spaces_.cells.domain.part->facet_sharing.reduce(sums.flat(), 2, Reduction::sum);
  return sums;
}

/// Impermeable ground has no pressure of its own, and is given the mean head of the water around
/// it.
void Recovery::level_impermeable_bodies(const Table<double> &at_barriers, const Loads &loads,
                                        const State &state, std::span<const char> floating) {
  const Mesh &mesh = spaces_.cells.mesh;
  sums_.assign(spaces_.pieces.count, 2);
  for (const Id simplex : spaces_.conditions.impermeable_simplices) {
    for (int s = 0; s < spaces_.element.sides; ++s) {
      const Id facet = mesh.simplex_facets[simplex][s];
      if (at_barriers[facet][1] == 0) continue;
      const double area = facet_geometry(mesh, facet).area;
      double *sums = sums_[spaces_.pieces.of_simplex[simplex]];
      sums[0] += area * (side_pressure(simplex, s, loads, state) - at_barriers[facet][0]);
      sums[1] += area;
    }
  }
  spaces_.cells.communicator.reduce(sums_.flat(), Reduction::sum);
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) {
    if (floating[piece] != 0 && sums_[piece][1] > 0)
      shifts_[piece] -= sums_[piece][0] / sums_[piece][1];
  }
}

}  // namespace sdhdg
