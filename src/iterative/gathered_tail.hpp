// The tails of all ranks as one system on the root.
//
// Ranks that each solved on their own tail would miss the couplings round the edges where three of
// them meet, which in flat cells stalls the iteration.
#pragma once

#include <unordered_map>

#include "iterative/elimination.hpp"
#include "iterative/tiled_system.hpp"

namespace sdhdg {

/// It leaves out the levels. Every call but add() is collective.
class GatheredTail {
 public:
  /// pivots: [group of this rank].
  GatheredTail(const TiledSystem &system, std::span<const PivotRule> pivots);

  /// This rank's term of a tile on or above its diagonal, and the one in the same place of the
  /// transposed matrix.
  void add(Id row, Id column, const TileRows &tile, const TileRows &mirrored);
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
  struct Tile {
    Id row, column;  // global numbers, and on the root then its groups
    std::array<std::array<double, tile_size>, 2> sides;
  };

  [[nodiscard]] Id number_of(Id group) const;

  const TiledSystem &system_;
  std::vector<Tile> tiles_;
  // On the root:
  std::unordered_map<Id, Id> group_of_;  // by global number
  Lists<Id> groups_of_rank_;             // [rank][group of its tail]
  std::vector<PivotRule> pivots_;
  std::array<std::vector<double>, 2> values_;
  TileMatrix sum_;
  std::vector<Quad> vector_;
};

}  // namespace sdhdg
