#include "iterative/tail_sum.hpp"

#include <numeric>
#include <unordered_map>

namespace sdhdg {

void TailSum::add(Id row, Id column, const TileRows &tile, const TileRows &mirrored) {
  Tile &added = tiles_.emplace_back(Tile{row, column, {}});
  tile.store(added.sides[0].data());
  mirrored.store(added.sides[1].data());
}

/// A tile travels with the global number of its column. Ranks order their tails differently.
void TailSum::take_from_other_ranks() {
  const Id begin = system_.order.tail_begin;
  const Sharing &sharing = system_.tail_sharing();
  const auto number = [&](Id group) {
    return system_.layout.global_number(system_.first_unknown(group));
  };
  std::unordered_map<Id, Id> group_of;
  for (Id group = begin; group < system_.order.levels_begin; ++group)
    group_of[number(group)] = group;
  std::vector<Attached<Tile>> sent;
  for (const Tile &tile : tiles_) {
    if (sharing.is_shared(tile.row - begin) && sharing.is_shared(tile.column - begin))
      sent.push_back({tile.row - begin, {none, number(tile.column), tile.sides}});
  }
  for (auto [row, tile] : sharing.swap(sent)) {
    const auto found = group_of.find(tile.column);
    if (found == group_of.end()) continue;
    tile = {begin + row, found->second, tile.sides};
    if (tile.row > tile.column) {
      tile = {tile.column, tile.row, {tile.sides[1], tile.sides[0]}};
      for (auto &side : tile.sides) {
        side = {side[0], side[3], side[6], side[1], side[4], side[7], side[2], side[5], side[8]};
      }
    }
    tiles_.push_back(tile);
  }
}

const TileMatrix &TailSum::over_ranks() {
  take_from_other_ranks();
  std::vector<std::array<Id, 3>> places;
  places.reserve(tiles_.size());
  for (const Tile &tile : tiles_) places.push_back({tile.row, tile.column, count_of(places)});
  std::ranges::sort(places);
  sum_.starts.assign(system_.size() + 1, 0);
  for (const auto [row, column, index] : places) {
    if (sum_.starts[row + 1] == 0 || sum_.columns.back() != column) {
      ++sum_.starts[row + 1];
      sum_.columns.push_back(column);
    }
    for (int side = 0; side < 2; ++side) {
      // The spare number is for TileRows::load.
      values_[side].resize(tile_size * sum_.columns.size() + 1);
      double *entry = &values_[side][tile_size * (sum_.columns.size() - 1)];
      for (const double term : tiles_[index].sides[side]) *entry++ += term;
    }
  }
  std::partial_sum(sum_.starts.begin(), sum_.starts.end(), sum_.starts.begin());
  sum_.upper = values_[0];
  sum_.lower = values_[1];
  return sum_;
}

}  // namespace sdhdg
