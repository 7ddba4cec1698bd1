#include "mesh/input_checks.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "mesh/shapes.hpp"

namespace sdhdg {
namespace {

Index host_vertex(const MeshInput &input, Index vertex) {
  return (input.vertex_numbers.empty() ? vertex : input.vertex_numbers[vertex]) + input.index_base;
}

Index host_cell(const MeshInput &input, Id cell) {
  return (input.cell_numbers.empty() ? cell : input.cell_numbers[cell]) + input.index_base;
}

void check_vertex(std::span<const double> point, Index number) {
  for (const double value : point) {
    if (std::abs(value) <= max_coordinate) continue;
    fail(SDHDG_ERROR_MESH, "vertex ", number, " has the coordinate ", value,
         "; coordinates must be finite, and at most ", max_coordinate, " in size");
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
  const bool may_repeat = input.has_pinches && has_collapsed_edges(input.dim, vertices);
  for (auto vertex = vertices.begin(); vertex != vertices.end(); ++vertex) {
    if (*vertex < 0 || *vertex >= vertex_count) {
      fail(SDHDG_ERROR_MESH, "cell ", host_cell(input, cell), " has vertex ",
           *vertex + input.index_base, ", which is out of range for ", vertex_count, " vertices",
           index_base_hint(input.index_base));
    }
    if (!may_repeat && std::find(vertices.begin(), vertex, *vertex) != vertex) {
      fail(
          SDHDG_ERROR_MESH, "cell ", host_cell(input, cell), " has the repeated vertex ",
          host_vertex(input, *vertex),
          ", which leaves it or a face with zero volume; a vertex may repeat only at the ends of a "
          "collapsed edge, and not in a triangle or a tetrahedron");
    }
  }
}

}  // namespace

void check_input(const MeshInput &input) {
  const Index vertex_count = std::ssize(input.coordinates) / input.dim;
  for (Index vertex = 0; vertex < vertex_count; ++vertex)
    check_vertex(row(input.coordinates, vertex, input.dim), host_vertex(input, vertex));
  for (Id cell = 0; cell < count_of(input.cell_tags); ++cell) {
    check_shape(input, cell);
    check_vertices(input, cell, vertex_count);
    check_cell_tag(input.cell_tags[cell], host_cell(input, cell));
  }
}

void check_coordinates(const MeshNames &names) {
  const Mesh &mesh = names.mesh;
  for (Id vertex = 0; vertex < mesh.host_vertex_count; ++vertex)
    check_vertex(row(mesh.coordinates, vertex, mesh.dim), vertex + names.index_base);
}

void check_cell_tag(int tag, Index cell) {
  if (tag >= 0) return;
  fail(SDHDG_ERROR_MESH, "cell ", cell, " has the negative tag ", tag, "; tags must be 0 or more");
}

std::string index_base_hint(int index_base) {
  return text("; the option index_base is ", index_base, ", so set it to ", 1 - index_base,
              " if vertices are numbered from ", 1 - index_base);
}

std::string MeshNames::cell(Id cell) const { return mesh.cell_name(cell, index_base); }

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
