// A rectilinear grid as a mesh with tagged sides.
#pragma once

#include "mesh/facet_tags.hpp"

namespace sdhdg {

struct Grid {
  std::array<std::span<const double>, 3> planes;  // none along z in 2D
  std::span<const int> cell_tags;                 // x fastest; negative if inactive; none for all 0
  int index_base = 0;
};

/// The facets come side by side in the order of their tags, and on each side in their cells' order.
TaggedMeshInput grid_mesh(const Grid &grid);

}  // namespace sdhdg
