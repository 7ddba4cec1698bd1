// The simplices of each region, in the batches that the kernels work on.
#pragma once

#include "scheme/local/pack.hpp"
#include "scheme/spaces/rim.hpp"

namespace sdhdg {

/// A simplex's "position" counts within its region. Stokes cells with a facet that has its own
/// velocity come last, so that few batches need the larger layout.
struct Batches {
  Batches(const Cells &cells, std::span<const RimFacet> rim, bool keeps_darcy_cells_whole);

  std::array<std::vector<Id>, 2> simplices;  // [region][position]
  std::vector<Id> position;                  // [simplex]
  Id first_by_side = 0;                      // of the Stokes batches

  [[nodiscard]] Id cell_count(Region region) const { return count_of(simplices[region]); }
  [[nodiscard]] Id count(Region region) const { return (cell_count(region) + lanes - 1) / lanes; }
  /// The last batch is filled up with its last simplex.
  [[nodiscard]] Id position_at(Region region, Id batch, int lane) const {
    return std::min(batch * lanes + lane, cell_count(region) - 1);
  }
  [[nodiscard]] Id simplex_at(Region region, Id batch, int lane) const {
    return simplices[region][position_at(region, batch, lane)];
  }
  [[nodiscard]] TraceLayout::Nodes layout_of(Id stokes_batch) const {
    return stokes_batch < first_by_side ? TraceLayout::shared : TraceLayout::by_side;
  }
};

/// Entry i of a position in a [batch][entries] table.
inline double &entry_of(Table<Pack> &table, Id position, int i) {
  return table[position / lanes][i][position % lanes];
}
inline double entry_of(const Table<Pack> &table, Id position, int i) {
  return table[position / lanes][i][position % lanes];
}

}  // namespace sdhdg
