#include "iterative/gathered_tail.hpp"

#include <numeric>

namespace sdhdg {

Id GatheredTail::number_of(Id group) const {
  return system_.layout.global_number(system_.first_unknown(group));
}

/// The groups keep the order of their roles, and within that the order of their lowest rank.
GatheredTail::GatheredTail(const TiledSystem &system, std::span<const PivotRule> pivots)
    : system_(system) {
  struct Group {
    Id number;
    Role role;
    PivotRule pivot;
  };
  std::vector<Group> groups;
  for (Id group = system.order.tail_begin; group < system.order.levels_begin; ++group) {
    groups.push_back(
        {number_of(group), std::min(system.role_of(group), Role::stokes_pressure), pivots[group]});
  }
  const std::vector<Id> counts = system.communicator.gather(std::vector{count_of(groups)});
  groups = system.communicator.gather(std::move(groups));
  std::vector<Id> order(groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Id i) { return groups[i].role; });
  for (const Id i : order) {
    if (group_of_.emplace(groups[i].number, count_of(pivots_)).second)
      pivots_.push_back(groups[i].pivot);
  }
  auto next = groups.begin();
  for (const Id count : counts) {
    groups_of_rank_.add();
    for (Id i = 0; i < count; ++i) groups_of_rank_.extend(group_of_.at(next++->number));
  }
}

void GatheredTail::add(Id row, Id column, const TileRows &tile, const TileRows &mirrored) {
  Tile &added = tiles_.emplace_back(Tile{number_of(row), number_of(column), {}});
  tile.store(added.sides[0].data());
  mirrored.store(added.sides[1].data());
}

void GatheredTail::sum_over_ranks() {
  std::vector<Tile> tiles = system_.communicator.gather(std::exchange(tiles_, {}));
  std::vector<std::array<Id, 3>> places;
  places.reserve(tiles.size());
  for (Tile &tile : tiles) {
    tile = {group_of_.at(tile.row), group_of_.at(tile.column), tile.sides};
    if (tile.row > tile.column) {
      tile = {tile.column, tile.row, {tile.sides[1], tile.sides[0]}};
      for (auto &side : tile.sides)
        side = {side[0], side[3], side[6], side[1], side[4], side[7], side[2], side[5], side[8]};
    }
    places.push_back({tile.row, tile.column, count_of(places)});
  }
  std::ranges::sort(places);
  sum_.starts.assign(pivots_.size() + 1, 0);
  for (const auto [row, column, index] : places) {
    if (sum_.starts[row + 1] == 0 || sum_.columns.back() != column) {
      ++sum_.starts[row + 1];
      sum_.columns.push_back(column);
    }
    for (int side = 0; side < 2; ++side) {
      // The spare number is for TileRows::load.
      values_[side].resize(tile_size * sum_.columns.size() + 1);
      double *entry = &values_[side][tile_size * (sum_.columns.size() - 1)];
      for (const double term : tiles[index].sides[side]) *entry++ += term;
    }
  }
  std::partial_sum(sum_.starts.begin(), sum_.starts.end(), sum_.starts.begin());
  sum_.upper = values_[0];
  sum_.lower = values_[1];
}

void GatheredTail::release_matrix() {
  sum_ = {};
  values_ = {};
}

Quads GatheredTail::collect(ConstQuads x) {
  std::vector<Vec3> shares;
  for (Id group = system_.order.tail_begin; group < system_.order.levels_begin; ++group)
    shares.push_back({x[group][0], x[group][1], x[group][2]});
  shares = system_.communicator.gather(std::move(shares));
  vector_.assign(pivots_.size(), Quad{});
  for (std::size_t i = 0; i < shares.size(); ++i)
    vector_[groups_of_rank_.flat()[i]].v += Quad::of(shares[i][0], shares[i][1], shares[i][2]).v;
  return vector_;
}

void GatheredTail::hand_out(Quads x) const {
  std::vector<std::vector<Vec3>> parts(system_.communicator.size());
  for (Id rank = 0; rank < groups_of_rank_.size(); ++rank) {
    for (const Id group : groups_of_rank_[rank])
      parts[rank].push_back({vector_[group][0], vector_[group][1], vector_[group][2]});
  }
  parts = system_.communicator.exchange(std::move(parts));
  Id group = system_.order.tail_begin;
  for (const Vec3 &value : parts[0]) x[group++] = Quad::of(value[0], value[1], value[2]);
}

}  // namespace sdhdg
