// Sums the ranks' Schur complements on the groups that they share.
#pragma once

#include "iterative/tiled_system.hpp"

namespace sdhdg {

/// Each rank ends up with the whole matrix on the groups of its own tail.
class TailSum {
 public:
  explicit TailSum(const TiledSystem &system) : system_(system) {}

  /// A tile on or above the diagonal, and the one in the same place of the transposed matrix.
  void add(Id row, Id column, const TileRows &tile, const TileRows &mirrored);
  /// Its rows before the tail are empty. Collective.
  const TileMatrix &over_ranks();

 private:
  struct Tile {
    Id row, column;
    std::array<std::array<double, tile_size>, 2> sides;
  };

  void take_from_other_ranks();

  const TiledSystem &system_;
  std::vector<Tile> tiles_;
  std::array<std::vector<double>, 2> values_;
  TileMatrix sum_;
};

}  // namespace sdhdg
