// A corner-point grid, as Eclipse's COORD and ZCORN give it.
#pragma once

#include "mesh/facet_tags.hpp"

namespace sdhdg {

struct CornerPointGrid {
  std::array<Index, 3> shape{};    // the cells along i, j and k
  std::span<const double> coord;   // [ny + 1][nx + 1][6]: two points on each pillar
  std::span<const double> zcorn;   // [2 nz][2 ny][2 nx]
  std::span<const int> cell_tags;  // [nz][ny][nx]; negative if inactive; none for all 0
  int index_base = 0;
};

/// Reads nothing of the inactive cells. z may rise or fall with k.
TaggedMesh corner_point_mesh(const CornerPointGrid &grid);

}  // namespace sdhdg
