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

void GatheredTail::add(Id row, Id column, std::span<const TileRows> sides) {
  places_.push_back({number_of(row), number_of(column)});
  for (std::size_t side = 0; side < sides.size(); ++side)
    sides[side].store(terms_[side].emplace_back().data());
}

/// Sums up the pattern, and returns each term's tile. A term below the diagonal has -1 - tile.
std::vector<Index> GatheredTail::find_pattern(std::vector<Edge> places) {
  std::vector<Index> ends(pivots_.size() + 1);
  for (Edge &place : places) {
    place = {group_of_.at(place[0]), group_of_.at(place[1])};
    ++ends[std::ranges::min(place) + 1];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  LargeVector<std::pair<Id, Id>> by_row(places.size());  // (column, term)
  for (Id term = 0; term < count_of(places); ++term)
    by_row[ends[std::ranges::min(places[term])]++] = {std::ranges::max(places[term]), term};
  std::vector<Index> tiles(places.size());
  sum_.starts = {0};
  for (Index row = 0, at = 0; row < std::ssize(pivots_); ++row) {
    std::sort(by_row.begin() + at, by_row.begin() + ends[row]);
    for (Id last = none; at < ends[row]; ++at) {
      const auto [column, term] = by_row[at];
      if (std::exchange(last, column) != column) sum_.columns.push_back(column);
      const Index tile = std::ssize(sum_.columns) - 1;
      tiles[term] = places[term][0] == row ? tile : -1 - tile;
    }
    sum_.starts.push_back(std::ssize(sum_.columns));
  }
  return tiles;
}

void GatheredTail::sum_over_ranks() {
  const Communicator &communicator = system_.communicator;
  const std::vector<Index> tiles = find_pattern(communicator.gather(std::exchange(places_, {})));
  const int sides = system_.is_symmetric() ? 1 : 2;
  // The spare number is for TileRows::load.
  for (int side = 0; side < sides; ++side)
    values_[side].resize(tile_size * sum_.columns.size() + 1);
  for (int side = 0; side < sides; ++side) {
    std::vector<std::vector<Tile>> outgoing(communicator.size());
    outgoing[0] = std::move(terms_[side]);
    auto tile = tiles.begin();
    for (const std::vector<Tile> &terms : communicator.exchange(std::move(outgoing))) {
      for (const Tile &term : terms) {
        const bool is_mirrored = *tile < 0;
        double *sum = is_mirrored ? &values_[sides - 1 - side][tile_size * (-1 - *tile)]
                                  : &values_[side][tile_size * *tile];
        for (int i = 0; i < tile_size; ++i)
          sum[i] += term[is_mirrored ? i % tile_width * tile_width + i / tile_width : i];
        ++tile;
      }
    }
  }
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
