#include "mesh/input_checks.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace sdhdg {
namespace {

/// Beyond it, squares of volumes overflow.
constexpr double max_coordinate = 1e50;

Index host_vertex(const MeshInput &input, Index vertex) {
  return (input.vertex_numbers.empty() ? vertex : input.vertex_numbers[vertex]) + input.index_base;
}

Index host_cell(const MeshInput &input, Id cell) {
  return (input.cell_numbers.empty() ? cell : input.cell_numbers[cell]) + input.index_base;
}

void check_coordinates(const MeshInput &input) {
  for (Index i = 0; i < std::ssize(input.coordinates); ++i) {
    if (std::abs(input.coordinates[i]) <= max_coordinate) continue;
    fail(SDHDG_ERROR_MESH, "vertex ", host_vertex(input, i / input.dim), " has the coordinate ",
         input.coordinates[i], "; coordinates must be finite, and at most ", max_coordinate,
         " in size");
  }
}

void check_shape(const MeshInput &input, Id cell) {
  const Index count = std::ssize(vertices_of_cell(input, cell));
  if (input.dim == 2 && count > max_polygon_vertices) {
    fail(SDHDG_ERROR_LIMIT, "cell ", host_cell(input, cell), " has ", count,
         " vertices; the limit is ", max_polygon_vertices);
  }
  if (input.dim == 2 ? count < 3 : count < 4 || count == 7 || count > 8) {
    fail(SDHDG_ERROR_MESH, "cell ", host_cell(input, cell), " has ", count, " vertices; ",
         input.dim == 2 ? "a polygon has at least 3"
                        : "a tetrahedron has 4, a pyramid 5, a prism 6 and a hexahedron 8");
  }
}

void check_vertices(const MeshInput &input, Id cell, Index vertex_count) {
  const auto vertices = vertices_of_cell(input, cell);
  for (auto vertex = vertices.begin(); vertex != vertices.end(); ++vertex) {
    if (*vertex < 0 || *vertex >= vertex_count) {
      fail(SDHDG_ERROR_MESH, "cell ", host_cell(input, cell), " has vertex ",
           *vertex + input.index_base, ", which is out of range for ", vertex_count, " vertices",
           index_base_hint(input.index_base));
    }
    if (std::find(vertices.begin(), vertex, *vertex) != vertex) {
      fail(SDHDG_ERROR_MESH, "cell ", host_cell(input, cell), " has the repeated vertex ",
           host_vertex(input, *vertex),
           ", which leaves it or a face with zero volume; give a collapsed cell as the shape that "
           "is left, or drop it");
    }
  }
}

}  // namespace

void check_input(const MeshInput &input) {
  check_coordinates(input);
  const Index vertex_count = std::ssize(input.coordinates) / input.dim;
  for (Id cell = 0; cell < count_of(input.cell_tags); ++cell) {
    check_shape(input, cell);
    check_vertices(input, cell, vertex_count);
    if (input.cell_tags[cell] < 0) {
      fail(SDHDG_ERROR_MESH, "cell ", host_cell(input, cell), " has the negative tag ",
           input.cell_tags[cell], "; tags must be 0 or more");
    }
  }
}

std::string index_base_hint(int index_base) {
  return text("; the option index_base is ", index_base, ", so set it to ", 1 - index_base,
              " if vertices are numbered from ", 1 - index_base);
}

std::string MeshNames::cell(Id cell) const {
  return text("cell ", mesh.cell_number(cell) + index_base);
}

std::string MeshNames::vertices(std::span<const Id> vertices) const {
  std::string list;
  Vec3 sum{};
  int count = 0;
  for (const Id vertex : vertices) {
    if (vertex == none || vertex >= mesh.host_vertex_count) continue;
    constexpr int most_listed = 8;
    if (count < most_listed) {
      list += text(count == 0 ? "" : ", ", mesh.vertex_number(vertex) + index_base);
    }
    if (count == most_listed) list += ", ...";
    sum = sum + mesh.point(vertex);
    ++count;
  }
  return text("vertices ", list, " near ", point_text((1.0 / count) * sum, mesh.dim));
}

}  // namespace sdhdg
