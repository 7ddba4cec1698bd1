// A mesh of polyhedra that are given by their faces.
#pragma once

#include "mesh/facet_tags.hpp"

namespace sdhdg {

/// The most faces of one cell.
inline constexpr int max_cell_faces = 1000;

/// Not yet checked, and with the host's index_base in its numbers.
struct Polyhedra {
  std::span<const double> coordinates;   // [vertex][3]
  std::span<const int> face_sizes;       // [face]
  std::span<const Index> face_vertices;  // round each face in turn
  std::span<const Index> face_cells;     // [face][2]
  std::span<const int> face_tags;        // [face]: negative for no tag; empty for none at all
  std::vector<int> cell_tags;            // [cell]
  int index_base = 0;
};

/// The faces keep the host's order and direction.
TaggedMesh polyhedral_mesh(const Polyhedra &polyhedra);

}  // namespace sdhdg
