// A nested dissection of blocks that are spread over the ranks.
#pragma once

#include "core/graph.hpp"
#include "linear/block_layout.hpp"

namespace sdhdg {

/// [block]: its position in the order of elimination, the same on all ranks. A block of weight 0
/// takes no part, and gets 0. Each separator is the best of `tries`. Collective.
std::vector<double> dissect_blocks(const Communicator &communicator, const BlockLayout &layout,
                                   std::span<const Id> weights, std::vector<Edge> edges, int tries);

}  // namespace sdhdg
