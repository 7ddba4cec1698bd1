#include "mesh/mesh.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "mesh/pieces.hpp"
#include "mesh/shapes.hpp"
#include "mesh/topology.hpp"

namespace sdhdg {

std::string grid_place_text(const std::array<Index, 3> &shape, Index place, int index_base) {
  const Index first = place % shape[0] + index_base;
  const Index second = place / shape[0] % shape[1] + index_base;
  if (shape[2] == 0) return text("column ", first, ", layer ", second);
  return text("i = ", first, ", j = ", second, ", k = ", place / shape[0] / shape[1] + index_base);
}

std::string Mesh::cell_name(Id cell, int index_base) const {
  std::string name = text("cell ", cell_number(cell) + index_base);
  if (grid_places.empty()) return name;
  return text(name, " (", grid_place_text(grid_shape, grid_places[cell], index_base), ")");
}

Id Mesh::find_triangle(Triangle vertices) const {
  std::ranges::sort(vertices, {}, [](Id vertex) { return static_cast<std::uint32_t>(vertex); });
  return find_facet(vertices);
}

Id Mesh::find_facet(const std::array<Id, 3> &vertices) const {
  const auto end = facet_vertices.begin() + vertex_facets[vertices[0] + 1];
  const auto found =
      std::lower_bound(facet_vertices.begin() + vertex_facets[vertices[0]], end, vertices);
  return found != end && *found == vertices ? static_cast<Id>(found - facet_vertices.begin())
                                            : none;
}

Mesh build_mesh(MeshInput input) {
  if (input.dim != 2 && input.dim != 3) {
    fail(SDHDG_ERROR_ARGUMENT, "dim is ", input.dim, "; it must be 2 or 3");
  }
  check_input(input);
  if (input.has_pinches) drop_collapsed_cells(input);
  Mesh mesh;
  mesh.dim = input.dim;
  mesh.coordinates = std::move(input.coordinates);
  mesh.host_vertex_count = mesh.vertex_count();
  mesh.vertex_numbers = std::move(input.vertex_numbers);
  mesh.cell_numbers = std::move(input.cell_numbers);
  mesh.cell_tags = std::move(input.cell_tags);
  const MeshNames names{mesh, input.index_base};
  connect(mesh, split_cells(input, mesh), names);
  check_pieces_apart(mesh, names);
  return mesh;
}

}  // namespace sdhdg
