// Splits the host's cells into simplices.
#pragma once

#include "mesh/cone.hpp"

namespace sdhdg {

/// A cell's quadrilateral face, round from the vertex whose diagonal cuts it. The cells on its two
/// sides choose the same one.
struct Quadrilateral {
  Id cell;
  std::array<Id, 4> vertices;
};

/// What connecting the simplices needs to know of the split.
struct Split {
  std::vector<char> right_handed;  // [simplex], by ascending vertex
  std::vector<Quadrilateral> quadrilaterals;
  /// Where cells pinch out, the two halves of a quadrilateral may meet different cells.
  bool has_pinches = false;
};

/// Appends simplices to a mesh, cell after cell.
class SimplexWriter {
 public:
  explicit SimplexWriter(Mesh &mesh);

  void add_simplex(std::array<Id, 4> vertices, bool right_handed);
  /// Appends a centre to the mesh's coordinates.
  void add_cone(Cone cone, CellSurface surface);
  void end_cell();

  Split split;

 private:
  Mesh &mesh_;
};

/// Fills cell_simplices, simplex_vertices and simplex_cell, and appends any centres to the mesh's
/// coordinates. A cell becomes the cone over its faces from its first vertex or, if that gives
/// slivers, from its centre. The first is the lowest in number, but in a mesh with collapsed edges
/// the first by position. Refuses flat and tangled cells.
Split split_cells(const MeshInput &input, Mesh &mesh);

}  // namespace sdhdg
