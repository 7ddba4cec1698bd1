// The faces of pyramids, prisms and hexahedra, and what is left of them where edges have collapsed.
#pragma once

#include <algorithm>

#include "mesh/mesh.hpp"

namespace sdhdg {

/// The vertices round a triangle or a quadrilateral; `none` pads.
using SmallFace = std::array<Id, 4>;

/// The faces of a cell with 5, 6 or 8 vertices, which all turn the same way. A face that has
/// collapsed to an edge or a point is left out.
void list_faces(std::span<const Id> vertices, std::vector<SmallFace> &faces);

/// Whether a cell lists a vertex twice, and only at the ends of collapsed edges.
bool has_collapsed_edges(int dim, std::span<const Index> vertices);
bool has_collapsed_edges(const MeshInput &input);

/// Removes the cells that have collapsed to a surface or less, and the repeats in polygons. The
/// other cells keep their numbers in cell_numbers.
void drop_collapsed_cells(MeshInput &input);

/// The warning that tells the host of such cells.
std::string dropped_cells_text(Index count);

/// Leaves one of each run of equal vertices round a polygon.
template <class Vertex>
void remove_repeats(std::vector<Vertex> &ring) {
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
}

}  // namespace sdhdg
