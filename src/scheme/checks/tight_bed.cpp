#include "scheme/checks/tight_bed.hpp"

namespace sdhdg {
namespace {

/// The sine of the greatest angle between the interface's normal and a node's first axis.
double bend_of(const Spaces &spaces, Id rim) {
  double bend = 0;
  for (int m = 0; m < spaces.element.facet_size; ++m) {
    const int free = spaces.trace.entity_of(spaces.trace.rim_nodes[rim][m]).free;
    for (int c = 1; c < free; ++c)
      bend = std::max(bend, std::abs(spaces.trace.rim_normals[rim][m][c]));
  }
  return bend;
}

}  // namespace

void warn_of_locked_bends(const Spaces &spaces, const CellOperators &operators,
                          const Reporter &reporter) {
  if (reporter.log_callback == nullptr) return;
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    if (facet.simplex[stokes] == none || facet.simplex[darcy] == none || facet.kind->is_sealed())
      continue;
    const double permeability = operators.mobility_range[facet.simplex[darcy]][0] /
                                operators.mobility_range[facet.simplex[stokes]][0];
    const double bend = bend_of(spaces, r);
    if (permeability >= bend * bend * facet.squared_size(spaces.element.dim)) continue;
    return reporter.warn(
        text("the interface bends at ", spaces.cells.describe(facet.simplex[darcy]),
             ", over a bed so tight that slip there drives a spurious flow in it; set the option "
             "scheme to auto or robust"));
  }
}

void warn_of_forced_seepage(const Spaces &spaces, const Loads &loads, const Reporter &reporter) {
  if (reporter.log_callback == nullptr) return;
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    if (!facet.kind->joins_regions() || facet.simplex[stokes] == none) continue;
    for (int m = 0; m < spaces.element.facet_size; ++m) {
      const Vec3 &given = loads.node_velocity[spaces.trace.rim_nodes[r][m]];
      const double seepage = std::abs(spaces.normal_velocity(r, m, given));
      if (seepage <= 1e-6 * norm(given) || seepage > 0.7 * norm(given)) continue;
      return reporter.warn(text("the velocity given at ",
                                spaces.cells.describe(facet.simplex[stokes]), " forces ", seepage,
                                " through a tight bed where it meets the interface; set the option "
                                "scheme to auto or robust"));
    }
  }
}

}  // namespace sdhdg
