// What the conditions leave undetermined: pressure levels, which are pinned, and rigid motions,
// which are refused.
#pragma once

#include "scheme/operators/cell_operators.hpp"
#include "scheme/operators/rim_operators.hpp"
#include "scheme/system/level_terms.hpp"

namespace sdhdg {

struct Floating {
  std::vector<char> pieces;  // [piece]: nothing sets its pressure level
  std::vector<char> closed;  // [piece]: no boundary does, though storage may
  std::vector<Id> pins;      // on this rank: an unknown of each such piece, held at zero
};

/// Collective.
Floating find_floating(const Spaces &spaces, const CellOperators &operators,
                       std::span<LevelTerms *const> level_terms);

/// Refuses a body of free fluid that can move rigidly at no cost. Collective.
void require_restraint(const Spaces &spaces, const SampledData &data, const RimOperators &rim,
                       bool has_inertia);

/// Refuses a body or a port whose openings have no free velocity, so that no pressure acts through
/// them. Only order 1 on a very coarse mesh comes to that. Collective.
void require_free_openings(const Spaces &spaces);

}  // namespace sdhdg
