// Checks of a mesh's raw arrays, and the names that messages give to its parts.
#pragma once

#include "mesh/mesh.hpp"

namespace sdhdg {

inline constexpr int max_polygon_vertices = 1000;
/// Beyond it, squares of volumes overflow.
inline constexpr double max_coordinate = 1e50;

/// Refuses what can be seen without geometry or topology.
void check_input(const MeshInput &input);

/// `cell` is the host's number.
void check_cell_tag(int tag, Index cell);

/// The end of a message about a vertex number that is out of range.
std::string index_base_hint(int index_base);

inline std::span<const Index> vertices_of_cell(const MeshInput &input, Id cell) {
  const Index first = input.cell_offsets[cell];
  return std::span(input.cell_vertices).subspan(first, input.cell_offsets[cell + 1] - first);
}

/// Names a mesh's parts in the host's numbering.
struct MeshNames {
  const Mesh &mesh;
  int index_base;

  /// "cell 7".
  [[nodiscard]] std::string cell(Id cell) const;
  /// "vertices 3, 4, 9 near (0.5, 1)". Padding and added centres are left out.
  [[nodiscard]] std::string vertices(std::span<const Id> vertices) const;
};

/// Refuses a vertex as check_input does.
void check_coordinates(const MeshNames &names);

}  // namespace sdhdg
