#include "linear/block_layout.hpp"

#include <limits>

namespace sdhdg {
namespace {

void check_size(Index unknowns) {
  constexpr Index limit = std::numeric_limits<Id>::max() - 1;
  if (unknowns <= limit) return;
  fail(SDHDG_ERROR_LIMIT, "the system has more than ", limit,
       " unknowns; use a coarser mesh or a lower order");
}

}  // namespace

Id BlockLayout::add_block(int unknowns) {
  check_size(Index{size()} + unknowns);
  first.push_back(size() + unknowns);
  return block_count() - 1;
}

void BlockLayout::number(const Communicator &communicator,
                         std::span<const Attached<EntityKey>> shared_blocks) {
  block_sharing = Sharing(communicator, block_count(), shared_blocks);
  Id owned = 0;
  for (Id block = 0; block < block_count(); ++block) {
    if (block_sharing.owns(block)) owned += first[block + 1] - first[block];
  }
  rank_first = {0};
  for (const Id count : communicator.all_gather(std::vector{owned})) {
    check_size(Index{rank_first.back()} + count);
    rank_first.push_back(rank_first.back() + count);
  }
  if (communicator.size() == 1) return;

  std::vector<double> block_numbers(block_count(), none);
  for (Id block = 0, next = rank_first[communicator.rank()]; block < block_count(); ++block) {
    if (!block_sharing.owns(block)) continue;
    block_numbers[block] = next;
    next += first[block + 1] - first[block];
  }
  block_sharing.reduce(block_numbers, 1, Reduction::max);
  std::vector<Attached<EntityKey>> shared;
  for (Id block = 0; block < block_count(); ++block) {
    for (Id unknown = first[block]; unknown < first[block + 1]; ++unknown) {
      global.push_back(static_cast<Id>(block_numbers[block]) + unknown - first[block]);
      if (block_sharing.is_shared(block)) shared.push_back({unknown, {global.back(), none, none}});
    }
  }
  sharing = Sharing(communicator, size(), shared);
}

}  // namespace sdhdg
