// Periodic sides in the scheme.
//
// A periodic pair stays two rim facets, which share unknowns. In the free flow they share a facet
// velocity of their own, to which each cell's u.n is tied as at an outlet; in the Darcy region, the
// facet pressure. No node is shared with a neighbouring facet, so edges and corners need no care.
// The reduced pressure is periodic; loads/periodic_drop.hpp puts any drop into the reference.
#pragma once

#include "scheme/spaces/rim.hpp"

namespace sdhdg {

/// Sets Conditions::seams and the kinds of their facets. A file's pair is left apart where it has
/// a boundary condition, and the result says whether any is. Collective.
bool join_seams(const Problem &problem, const Cover &boundary, Conditions &conditions);

/// [facet node]: the source's node that a seam facet's stands for.
std::vector<int> source_nodes(const ReferenceElement &element, const SeamFacet &seam);

/// [mode][source's mode]: a function on the source, in the seam facet's own modes.
Table<double> modes_from_source(const ReferenceElement &element, const SeamFacet &seam);

}  // namespace sdhdg
