#include "linear/block_pattern.hpp"

#include <numeric>

namespace sdhdg {

BlockPattern::BlockPattern(std::span<const Id> first, const Cliques &cliques) : first_(first) {
  const Id block_count = count_of(first) - 1;
  std::vector<Index> ends(block_count + 1);
  for (const Id block : cliques.blocks) ++ends[block + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Id> cliques_of_block(cliques.blocks.size());
  for (Id clique = 0; clique + 1 < count_of(cliques.offsets); ++clique) {
    for (Index i = cliques.offsets[clique]; i < cliques.offsets[clique + 1]; ++i) {
      cliques_of_block[ends[cliques.blocks[i]]++] = clique;
    }
  }

  std::vector<Id> seen_from(block_count, none);
  std::vector<Id> others;
  neighbour_starts_.reserve(block_count + 1);
  neighbour_starts_.push_back(0);
  row_starts_.reserve(first.back() + 1);
  Index at = 0;
  for (Id block = 0; block < block_count; ++block) {
    others.clear();
    for (; at < ends[block]; ++at) {
      const Id clique = cliques_of_block[at];
      for (Index i = cliques.offsets[clique]; i < cliques.offsets[clique + 1]; ++i) {
        const Id other = cliques.blocks[i];
        if (other <= block && seen_from[other] != block) others.push_back(other);
        seen_from[other] = block;
      }
    }
    std::sort(others.begin(), others.end());
    Id offset = 0;
    for (const Id other : others) {
      neighbours_.push_back({other, offset});
      if (other != block) offset += first[other + 1] - first[other];
    }
    neighbour_starts_.push_back(std::ssize(neighbours_));
    for (Id i = 1; i <= first[block + 1] - first[block]; ++i) {
      row_starts_.push_back(row_starts_.back() + (others.empty() ? 0 : offset + i));
    }
  }
}

}  // namespace sdhdg
