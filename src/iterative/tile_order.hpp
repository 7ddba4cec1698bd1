// The order of the groups of unknowns, and the pattern of the tiles in that order.
#pragma once

#include "core/thread_pool.hpp"
#include "iterative/block_roles.hpp"
#include "linear/tile_matrix.hpp"

namespace sdhdg {

/// The groups come in runs: a part for each thread, no two of which touch; the separator between
/// the parts; the tail, which has what ranks share; and the levels. Each run is ordered by role,
/// and a part then by reverse Cuthill-McKee, towards the separator and the tail.
struct TileOrder {
  std::vector<Id> part_starts;  // [part + 1]
  Id tail_begin = 0;
  Id levels_begin = 0;
  std::vector<Id> group_block;  // [group]

  [[nodiscard]] int part_count() const { return count_of(part_starts) - 1; }
  [[nodiscard]] Id separator_begin() const { return part_starts.back(); }
  [[nodiscard]] Id group_count() const { return count_of(group_block); }
};

/// Gives the matrix its pattern. It makes at most as many parts as there are threads.
TileOrder order_tiles(const BlockLayout &layout, std::span<const Role> roles,
                      const Cliques &cliques, ThreadPool &pool, TileMatrix &matrix);

}  // namespace sdhdg
