// Means and rates on the host's cells.
#pragma once

#include "scheme/system/solution.hpp"

namespace sdhdg {

struct CellMean {
  Vec3 velocity{};
  double pressure = 0;
};

/// In volume per time. The outward fluxes of the cell's faces add up to sources + wells - storage.
struct CellRates {
  double sources = 0;  // less the prescribed flux jump, in a Stokes cell
  double wells = 0;
  double storage = 0;
};

CellMean cell_mean(const Solution &solution, Id cell);
CellRates cell_rates(const Solution &solution, Id cell);

/// One SDHDG_BUDGET term for the cells in `region` with `cell_tag`. Collective.
double budget_term(const Solution &solution, int region, int cell_tag, int term);

}  // namespace sdhdg
