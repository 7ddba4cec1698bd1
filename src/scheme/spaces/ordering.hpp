// The order in which the blocks of the facet system are eliminated.
#pragma once

#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// Nested dissection of the graph of the facet pressures, which is far smaller than that of all
/// blocks. A velocity block follows the last facet that it lies on, and a level the last block that
/// it touches. With `split` the two regions are dissected apart. The root gathers the graph.
/// Returns a key for each block. Collective.
std::vector<double> elimination_keys(const Spaces &spaces, bool split);

/// Whether the border is small enough for a split system to cost little more than a whole one.
bool split_is_cheap(const Spaces &spaces);

}  // namespace sdhdg
