#include "scheme/spaces/batches.hpp"

#include <algorithm>

namespace sdhdg {

Batches::Batches(const Cells &cells, std::span<const RimFacet> rim, bool keeps_darcy_cells_whole)
    : simplices(cells.simplices), position(cells.mesh.simplex_count()) {
  std::vector<char> has_own(position.size());
  for (const RimFacet &facet : rim) {
    if (facet.has_own_velocity()) has_own[facet.simplex[stokes]] = 1;
  }
  const auto last = std::stable_partition(simplices[stokes].begin(), simplices[stokes].end(),
                                          [&](Id simplex) { return has_own[simplex] == 0; });
  const auto plain = static_cast<Id>(last - simplices[stokes].begin());
  first_by_side = plain == cell_count(stokes) ? count(stokes) : plain / lanes;
  if (keeps_darcy_cells_whole) {
    simplices[darcy].clear();
    for (const Id simplex : cells.simplices[darcy]) {
      const Id *range = &cells.mesh.cell_simplices[cells.mesh.simplex_cell[simplex]];
      if (simplex != range[0]) continue;
      for (Id member = range[0]; member < range[1]; ++member) simplices[darcy].push_back(member);
    }
  }
  for (const Region region : regions) {
    for (Id i = 0; i < cell_count(region); ++i) position[simplices[region][i]] = i;
  }
}

}  // namespace sdhdg
