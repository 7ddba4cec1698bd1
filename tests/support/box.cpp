// The structured meshes of meshes.hpp.
#include <algorithm>

#include "support/meshes.hpp"

namespace support {
namespace {

using Local = std::vector<std::vector<int>>;

Indices picked(const Indices &vertices, const std::vector<int> &places) {
  Indices result;
  result.reserve(places.size());
  for (const int place : places) result.push_back(vertices[place]);
  return result;
}

const Local &faces_of(int dim, std::size_t vertex_count) {
  static const Local triangle{{0, 1}, {1, 2}, {2, 0}};
  static const Local quadrilateral{{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  static const Local tetrahedron{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}};
  static const Local pyramid{{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}};
  static const Local prism{{0, 1, 2}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}};
  static const Local hexahedron{{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4},
                                {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}};
  if (dim == 2) return vertex_count == 3 ? triangle : quadrilateral;
  if (vertex_count < 6) return vertex_count == 4 ? tetrahedron : pyramid;
  return vertex_count == 6 ? prism : hexahedron;
}

/// How a square or a cube of the grid is divided.
const Local &parts_of(Cells cells, bool odd_column) {
  static const Local square{{0, 1, 2, 3}};
  static const Local triangles{{0, 1, 2}, {0, 2, 3}};
  static const Local cube{{0, 1, 2, 3, 4, 5, 6, 7}};
  static const Local prisms{{0, 1, 2, 4, 5, 6}, {0, 2, 3, 4, 6, 7}};
  static const Local tetrahedra{{0, 1, 2, 6}, {0, 1, 5, 6}, {0, 3, 2, 6},
                                {0, 3, 7, 6}, {0, 4, 5, 6}, {0, 4, 7, 6}};
  if (cells == Cells::triangles || (cells == Cells::mixed_2d && odd_column)) return triangles;
  if (cells == Cells::prisms || (cells == Cells::mixed_3d && odd_column)) return prisms;
  if (cells == Cells::tetrahedra) return tetrahedra;
  return dim_of(cells) == 2 ? square : cube;
}

int tag_of_face(const TestMesh &mesh, const Indices &cell, const std::vector<int> &face,
                bool in_stokes) {
  const auto lies_at = [&](int axis, double value) {
    return std::ranges::all_of(face, [&](int i) { return mesh.vertices[cell[i]][axis] == value; });
  };
  const int up = mesh.dim - 1;
  if (lies_at(0, 0)) return in_stokes ? tag::stokes_left : tag::darcy_left;
  if (lies_at(0, 1)) return in_stokes ? tag::stokes_right : tag::darcy_right;
  if (lies_at(up, 0)) return tag::darcy_bottom;
  if (lies_at(up, 1)) return tag::stokes_top;
  if (lies_at(up, 0.5) && in_stokes) return tag::interface;
  if (lies_at(1, 0) || lies_at(1, 1)) return in_stokes ? tag::stokes_sides : tag::darcy_sides;
  return SDHDG_NONE;
}

void add_cell(TestMesh &mesh, const Indices &cell, bool in_stokes) {
  mesh.cells.push_back(cell);
  mesh.cell_tags.push_back(in_stokes ? tag::stokes : tag::darcy);
  for (const auto &face : faces_of(mesh.dim, cell.size())) {
    const int facet_tag = tag_of_face(mesh, cell, face, in_stokes);
    if (facet_tag == SDHDG_NONE) continue;
    mesh.facets.push_back(picked(cell, face));
    mesh.facet_tags.push_back(facet_tag);
  }
}

/// Fills a cell with the pyramids and tetrahedra from its centre to its faces.
void add_cones(TestMesh &mesh, const Indices &cell, bool in_stokes) {
  Point centre{};
  for (const sdhdg_index vertex : cell) {
    for (int i = 0; i < 3; ++i) centre[i] += mesh.vertices[vertex][i] / std::ssize(cell);
  }
  mesh.vertices.push_back(centre);
  for (const auto &face : faces_of(3, cell.size())) {
    Indices cone = picked(cell, face);
    cone.push_back(std::ssize(mesh.vertices) - 1);
    add_cell(mesh, cone, in_stokes);
  }
}

}  // namespace

const char *name_of(Cells cells) {
  constexpr std::array names{"triangles", "quadrilaterals", "mixed_2d", "tetrahedra",
                             "hexahedra", "prisms",         "mixed_3d"};
  return names[static_cast<int>(cells)];
}

TestMesh box(Cells cells, int across, int up) {
  TestMesh mesh;
  mesh.dim = dim_of(cells);
  if (up == 0) up = across;
  const int nx = across;
  const int ny = mesh.dim == 2 ? up : across;
  const int nz = mesh.dim == 2 ? 1 : up;
  const sdhdg_index line = nx + 1;
  const sdhdg_index layer = line * (ny + 1);
  for (sdhdg_index v = 0; v < layer * (mesh.dim == 2 ? 1 : nz + 1); ++v) {
    const std::array place{v % line, v % layer / line, v / layer};
    mesh.vertices.push_back({1.0 * place[0] / nx, 1.0 * place[1] / ny, 1.0 * place[2] / nz});
  }
  for (int c = 0; c < nx * ny * nz; ++c) {
    const int i = c % nx;
    const int j = c / nx % ny;
    const int k = c / (nx * ny);
    const sdhdg_index v = i + j * line + k * layer;
    const sdhdg_index w = v + layer;
    const Indices corners{v, v + 1, v + line + 1, v + line, w, w + 1, w + line + 1, w + line};
    const bool in_stokes = 2 * (mesh.dim == 2 ? j : k) >= up;
    const bool coned = cells == Cells::mixed_3d && (i + 2 * j + k) % 3 == 0;
    for (const auto &part : parts_of(cells, (i + j) % 2 == 1)) {
      (coned ? add_cones : add_cell)(mesh, picked(corners, part), in_stokes);
    }
  }
  return mesh;
}

}  // namespace support
