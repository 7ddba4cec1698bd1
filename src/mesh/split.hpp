// Splits the host's cells into simplices.
#pragma once

#include "mesh/mesh.hpp"

namespace sdhdg {

/// A cell's quadrilateral face, round from its lowest vertex. The diagonal from there cuts it, so
/// that the cells on its two sides agree.
struct Quadrilateral {
  Id cell;
  std::array<Id, 4> vertices;
};

/// What connecting the simplices needs to know of the split.
struct Split {
  std::vector<char> right_handed;  // [simplex], by ascending vertex
  std::vector<Quadrilateral> quadrilaterals;
};

/// Fills cell_simplices, simplex_vertices and simplex_cell, and appends any centres to the mesh's
/// coordinates. A cell becomes the cone over its faces from its lowest vertex or, if that gives
/// slivers, from its centre. Refuses flat and tangled cells.
Split split_cells(const MeshInput &input, Mesh &mesh);

}  // namespace sdhdg
