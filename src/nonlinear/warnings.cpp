#include "nonlinear/warnings.hpp"

namespace sdhdg {

void FlowWarnings::check(const Recovery &recovery, const Loads &loads, const State &state,
                         const Reporter &reporter) {
  if (!entrance_is_told_)
    entrance_is_told_ = warn_of_entrance_loss(recovery, loads, state, reporter);
  if (!walls_are_told_) walls_are_told_ = warn_of_held_walls(loads, reporter);
  if (!surface_is_told_) surface_is_told_ = warn_of_held_surface(state, reporter);
}

/// An outlet holds the velocity along it at zero, which on a river's surface is a rough lid.
bool FlowWarnings::warn_of_held_surface(const State &state, const Reporter &reporter) const {
  if (!spaces_.conditions.physics.turbulence) return false;
  const ReferenceElement &e = spaces_.element;
  const Mesh &mesh = spaces_.cells.mesh;
  std::array<double, 2> sums{};  // of the speeds along and across, times the area
  for (const RimFacet &facet : spaces_.rim) {
    if (facet.kind->held != Held::tangential) continue;
    const Id simplex = facet.simplex[stokes];
    const Vec3 centre = simplex_centroid(mesh, simplex);
    Vec3 mean{};
    for (int side = 0; side < e.sides; ++side) {
      const double flux = entry_of(state.response[stokes], spaces_.batches.position[simplex],
                                   Response::flux(e, side));
      mean = mean + flux / (e.dim * spaces_.cells.geometry[simplex].volume) *
                        (centre - mesh.point(mesh.simplex_vertices[simplex][side]));
    }
    const double across = dot(mean, facet.geometry.normal);
    sums[0] += facet.geometry.area * norm(mean - across * facet.geometry.normal);
    sums[1] += facet.geometry.area * std::abs(across);
  }
  spaces_.cells.communicator.reduce(sums, Reduction::sum);
  if (!(sums[0] > 3 * sums[1])) return false;
  reporter.warn(
      "water runs along a boundary with an outlet pressure or a flow rate, which holds it back far "
      "more than a bed would; give a river's surface SDHDG_BC_FREE_SURFACE, SDHDG_BC_SLIP or "
      "SDHDG_BC_TRACTION");
  return true;
}

bool FlowWarnings::warn_of_held_walls(const Loads &loads, const Reporter &reporter) const {
  if (!spaces_.conditions.physics.turbulence) return false;
  double count = 0;
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (facet.kind->held == Held::everything && loads.rim_flux[r][0] == 0) ++count;
  }
  count = spaces_.cells.communicator.sum(count);
  if (count == 0) return false;
  reporter.warn(text(std::llround(count),
                     " facets have a velocity that lets no water through, but is not 0 or comes "
                     "from a callback; if they are walls, they lack the law of the wall, and so "
                     "have the wrong friction. "
                     "Leave a wall at rest unset, or give it zeros"));
  return true;
}

bool FlowWarnings::warn_of_entrance_loss(const Recovery &recovery, const Loads &loads,
                                         const State &state, const Reporter &reporter) const {
  if (!spaces_.conditions.physics.convection || spaces_.cells.options.free_backflow) return false;
  // [body]: the inflow through given pressures and its kinetic energy, and those pressures' range.
  Table<double> sums(spaces_.bodies.count, 2);
  Table<double> bounds(spaces_.bodies.count, 2, -HUGE_VAL);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (!facet.kind->sets_level()) continue;
    const Id body = spaces_.body_of(facet);
    const double inflow = std::max(0.0, -recovery.rim_flux(r, loads, state));
    const double speed = inflow / facet.geometry.area;
    sums[body][0] += inflow;
    sums[body][1] += inflow * data_.density[facet.simplex[stokes]].scalar() * speed * speed / 2;
    bounds[body][0] = std::max(bounds[body][0], loads.reference.given[r][0]);
    bounds[body][1] = std::max(bounds[body][1], -loads.reference.given[r][0]);
  }
  spaces_.cells.communicator.reduce(sums.flat(), Reduction::sum);
  spaces_.cells.communicator.reduce(bounds.flat(), Reduction::max);
  for (Id body = 0; body < spaces_.bodies.count; ++body) {
    const double drive = bounds[body][0] + bounds[body][1];
    if (!(drive > 0 && sums[body][1] > 0.1 * drive * sums[body][0])) continue;
    reporter.warn(text(
        "water that enters at a given pressure comes from rest, as from a reservoir, which takes ",
        sums[body][1] / sums[body][0], " of the ", drive,
        " in pressure that drives it; for a part of a longer reach, give the inflow's velocity, "
        "make the ends periodic, or set the option backflow to free"));
    return true;
  }
  return false;
}

}  // namespace sdhdg
