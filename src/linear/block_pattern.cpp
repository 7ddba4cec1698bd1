#include "linear/block_pattern.hpp"

#include <numeric>

namespace sdhdg {

Cliques Cliques::transposed(Id block_count) const {
  Cliques result{std::vector<Index>(block_count + 2), std::vector<Id>(blocks.size())};
  for (const Id block : blocks) ++result.offsets[block + 2];
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  for (Id clique = 0; clique < size(); ++clique) {
    for (const Id block : (*this)[clique]) result.blocks[result.offsets[block + 1]++] = clique;
  }
  result.offsets.pop_back();
  return result;
}

BlockPattern::BlockPattern(std::span<const Id> first, const Cliques &cliques) : first_(first) {
  const Id block_count = count_of(first) - 1;
  const Cliques touching = cliques.transposed(block_count);
  std::vector<Id> seen_from(block_count, none);
  std::vector<Id> others;
  neighbour_starts_.reserve(block_count + 1);
  neighbour_starts_.push_back(0);
  row_starts_.reserve(first.back() + 1);
  for (Id block = 0; block < block_count; ++block) {
    others.clear();
    for (const Id clique : touching[block]) {
      for (const Id other : cliques[clique]) {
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
