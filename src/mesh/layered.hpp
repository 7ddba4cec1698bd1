// A plan of polygons with a top and a bottom for each cell, as MODFLOW's DIS and DISV have them.
#pragma once

#include "mesh/facet_tags.hpp"

namespace sdhdg {

struct LayeredGrid {
  MeshInput plan;  // in 2D; its cells are the columns
  Index layer_count = 0;
  std::span<const double> top;      // [column]
  std::span<const double> bottoms;  // [layer][column]
  std::span<const int> cell_tags;   // [layer][column]; negative if inactive; none for all 0
  bool allow_thin_walls = false;
};

/// Neighbours in a layer share their corners, at the mean of their elevations. The mesh's
/// height_gradients lead back from there to the flat cells that the host stated.
TaggedMesh layered_mesh(const LayeredGrid &grid);

}  // namespace sdhdg
