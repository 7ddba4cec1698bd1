#include "scheme/checks/sealed_ground.hpp"

namespace sdhdg {

void require_no_forced_flow(const Spaces &spaces, const SampledData &data,
                            const CellOperators &operators, const Loads &loads) {
  const Cells &cells = spaces.cells;
  for (const Id facet : spaces.conditions.sealed_facets) {
    const Id rim = cells.domain.rim_index[facet];
    if (rim == none) continue;
    const Sample given =
        spaces.rim[rim].kind->is_interface() ? data.flux_jump[rim] : data.boundary[rim];
    if (!given || (given.quantity->id != SDHDG_BC_FLUX && given.quantity->id != SDHDG_FLUX_JUMP))
      continue;
    for (int q = 0; q < spaces.element.facet_rule.size(); ++q) {
      if (given.scalar(q) == 0) continue;
      fail(SDHDG_ERROR_ILL_POSED, given.quantity->name, " is ", given.scalar(q), " on a face of ",
           cells.describe(spaces.rim[rim].any_simplex()),
           ", but the permeability across that face is zero; make the flux zero there");
    }
  }
  if (loads.source.empty()) return;
  for (const Id simplex : spaces.conditions.impermeable_simplices) {
    const double rate = entry_of(loads.source, spaces.batches.position[simplex], 0);
    if (rate == 0 || operators.stores(simplex)) continue;
    fail(SDHDG_ERROR_ILL_POSED, loads.well_rate[simplex] != 0 ? "a well" : "SDHDG_SOURCE",
         " moves water in ", cells.describe(simplex),
         ", which has no permeability and stores none; ",
         loads.well_rate[simplex] != 0 ? "give the well a bore, or end it outside that cell"
                                       : "make the source zero there");
  }
}

}  // namespace sdhdg
