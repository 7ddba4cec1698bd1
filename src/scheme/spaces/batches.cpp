#include "scheme/spaces/batches.hpp"

#include <algorithm>

namespace sdhdg {

Batches::Batches(const Cells &cells, std::span<const RimFacet> rim)
    : simplices(cells.simplices), position(cells.mesh.simplex_count()) {
  std::vector<char> has_own(position.size());
  for (const RimFacet &facet : rim) {
    if (facet.has_own_velocity()) has_own[facet.simplex[stokes]] = 1;
  }
  const auto last = std::stable_partition(simplices[stokes].begin(), simplices[stokes].end(),
                                          [&](Id simplex) { return has_own[simplex] == 0; });
  const auto plain = static_cast<Id>(last - simplices[stokes].begin());
  first_by_side = plain == cell_count(stokes) ? count(stokes) : plain / lanes;
  for (const Region region : regions) {
    for (Id i = 0; i < cell_count(region); ++i) position[simplices[region][i]] = i;
  }
}

}  // namespace sdhdg
