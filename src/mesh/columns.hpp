// Meshes cells that are stacked in columns between pillars, with any faults between the columns.
#pragma once

#include "core/error.hpp"
#include "mesh/facet_tags.hpp"
#include "mesh/polygon.hpp"

namespace sdhdg {

/// "Top" and "down" go by the order of the layers, whichever way z points.
struct Column {
  std::vector<Id> pillars;                 // round it, in the same sense in all columns
  std::vector<int> side_tags;              // [pillar]: for open faces from there to the next
  std::vector<PolygonTriangle> triangles;  // of its plan
  std::vector<Id> cells;                   // from the top down
};

/// An active cell of a grid.
struct ColumnCell {
  Id column;
  Index place;  // in the grid
  int tag;
  /// For its top, if that is the highest in its column and open; likewise for its bottom.
  std::array<int, 2> cap_tags;
};

/// Refuses cells that could not be filled with simplices, and names the first.
struct TangledCells : Error {
  TangledCells(const std::string &message, std::vector<Index> grid_places)
      : Error(SDHDG_ERROR_MESH, message), places(std::move(grid_places)) {}

  std::vector<Index> places;
};

class ColumnGrid {
 public:
  /// The vertices of each pillar must be numbered downwards without gaps.
  ColumnGrid(std::vector<double> coordinates, const std::array<Index, 3> &shape, int index_base);

  /// Cells come in the grid's order. `corners` has the vertices of the top, pillar by pillar, and
  /// then of the bottom. A cell with no volume drops out.
  void add_cell(const ColumnCell &cell, std::span<const Id> corners);
  /// `right_handed` says if the columns go anticlockwise as seen from above the top. The faces are
  /// in the order of their cells, and the open ones are tagged, tag by tag.
  TaggedMesh build(bool right_handed) &&;

  std::vector<Column> columns;

 private:
  Mesh mesh_;
  int index_base_;
  Index active_count_ = 0;
  Lists<Id> corners_;                         // [cell]
  std::vector<std::array<int, 2>> cap_tags_;  // [cell]
};

}  // namespace sdhdg
