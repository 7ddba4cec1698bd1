// The unknowns of the facet system on this rank, and their global numbers.
#pragma once

#include "mesh/sharing.hpp"

namespace sdhdg {

/// Blocks come in three runs: those of the Stokes part alone, the border that both parts touch,
/// and those of the Darcy part alone. The border ends with the levels: blocks of one unknown, which
/// couple widely and may have no diagonal entry.
struct BlockLayout {
  std::vector<Id> first{0};  // [block + 1]
  Id border_begin = 0;       // these three count blocks
  Id levels_begin = 0;
  Id border_end = 0;

  Sharing block_sharing;
  Sharing sharing;             // of unknowns
  std::vector<Id> global;      // [unknown]; empty on one rank
  std::vector<Id> rank_first;  // [rank + 1]: each rank owns a run of global numbers

  [[nodiscard]] Id block_count() const { return count_of(first) - 1; }
  [[nodiscard]] Id block_size(Id block) const { return first[block + 1] - first[block]; }
  [[nodiscard]] Id size() const { return first.back(); }
  [[nodiscard]] Id global_size() const { return rank_first.back(); }
  [[nodiscard]] Id global_number(Id unknown) const {
    return global.empty() ? unknown : global[unknown];
  }
  [[nodiscard]] bool is_level(Id unknown) const {
    return unknown >= first[levels_begin] && unknown < first[border_end];
  }

  /// Appends a block, and returns its index.
  Id add_block(int unknowns);
  /// Matches the blocks that ranks share, and numbers all unknowns. Collective.
  void number(const Communicator &communicator, std::span<const Attached<EntityKey>> shared_blocks);
};

}  // namespace sdhdg
