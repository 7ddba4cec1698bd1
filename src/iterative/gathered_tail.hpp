// The tails of all ranks as one system on the root.
//
// Ranks that each solved on their own tail would miss the couplings round the edges where three of
// them meet, which in flat cells stalls the iteration.
#pragma once

#include <unordered_map>

#include "core/graph.hpp"
#include "iterative/elimination.hpp"
#include "iterative/tiled_system.hpp"

namespace sdhdg {

/// It leaves out the levels. Every call but add() is collective.
class GatheredTail {
 public:
  /// pivots: [group of this rank].
  GatheredTail(const TiledSystem &system, std::span<const PivotRule> pivots);

  /// This rank's term of a tile on or above its diagonal; then, unless that is the same, of the
  /// transposed matrix's.
  void add(Id row, Id column, std::span<const TileRows> sides);
  /// Sums the terms into matrix().
  void sum_over_ranks();
  void release_matrix();

  // On all ranks but the root these are empty.
  [[nodiscard]] std::span<const PivotRule> pivots() const { return pivots_; }
  [[nodiscard]] const TileMatrix &matrix() const { return sum_; }
  /// The sum of the tails of the ranks' vectors.
  Quads collect(ConstQuads x);
  /// Writes what collect() returned, as it now is, to the tail of x.
  void hand_out(Quads x) const;

 private:
  using Tile = std::array<double, tile_size>;

  [[nodiscard]] Id number_of(Id group) const;
  [[nodiscard]] std::vector<Index> find_pattern(std::vector<Edge> places);

  const TiledSystem &system_;
  std::vector<Edge> places_;                // [term]: the global numbers of its row and column
  std::array<std::vector<Tile>, 2> terms_;  // [side][term]
  // On the root:
  std::unordered_map<Id, Id> group_of_;  // by global number
  Lists<Id> groups_of_rank_;             // [rank][group of its tail]
  std::vector<PivotRule> pivots_;
  std::array<LargeVector<double>, 2> values_;
  TileMatrix sum_;
  std::vector<Quad> vector_;
};

}  // namespace sdhdg
