// Connected sets of simplices, numbered alike on all ranks.
#pragma once

#include "scheme/spaces/rim.hpp"

namespace sdhdg {

struct Components {
  Id count = 0;
  std::vector<Id> of_simplex;  // `none` for a simplex that is left out
  std::vector<Id> of_port;     // likewise

  /// A simplex of this rank in a component, or `none`.
  [[nodiscard]] Id find_simplex(Id component) const;
};

enum class Joining {
  pieces,  ///< all simplices, through ports and facets that are not sealed
  bodies,  ///< Stokes simplices, through facets and ports: they share a pressure level
  pools    ///< Stokes simplices, through facets alone: they share a rigid motion
};

/// Collective.
Components find_components(const Cells &cells, std::span<const RimFacet> rim,
                           const Conditions &conditions, Joining joining);

}  // namespace sdhdg
