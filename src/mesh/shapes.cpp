#include "mesh/shapes.hpp"

#include <numeric>

#include "core/error.hpp"
#include "mesh/input_checks.hpp"

namespace sdhdg {
namespace {

constexpr std::array<SmallFace, 5> pyramid_faces{
    {{0, 3, 2, 1}, {0, 1, 4, none}, {1, 2, 4, none}, {2, 3, 4, none}, {3, 0, 4, none}}};
constexpr std::array<SmallFace, 5> prism_faces{
    {{0, 2, 1, none}, {3, 4, 5, none}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}};
constexpr std::array<SmallFace, 6> hexahedron_faces{
    {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};

std::span<const SmallFace> faces_of_shape(std::size_t vertex_count) {
  if (vertex_count == 5) return pyramid_faces;
  if (vertex_count == 6) return prism_faces;
  return hexahedron_faces;
}

int corner_count(const SmallFace &face) { return face[3] == none ? 3 : 4; }

template <class Vertex>
Id distinct_count(std::span<const Vertex> vertices) {
  Id count = 0;
  for (auto vertex = vertices.begin(); vertex != vertices.end(); ++vertex)
    count += std::find(vertices.begin(), vertex, *vertex) == vertex ? 1 : 0;
  return count;
}

/// How many corners are left once the collapsed edges are contracted; 0 if a face folds on itself.
Id corners_left(std::span<const Index> vertices) {
  std::array<int, 8> group{};
  std::iota(group.begin(), group.end(), 0);
  for (const SmallFace &face : faces_of_shape(vertices.size())) {
    const int count = corner_count(face);
    for (int i = 0; i < count; ++i) {
      const Id from = face[i];
      const Id to = face[(i + 1) % count];
      const Index before = vertices[face[(i + count - 1) % count]];
      if (vertices[from] == vertices[to]) {
        std::ranges::replace(group, int{group[to]}, int{group[from]});
      } else if (before == vertices[to] && vertices[face[(i + 2) % count]] != before) {
        return 0;
      }
    }
  }
  return distinct_count(std::span<const int>(group).first(vertices.size()));
}

/// Whether each face lies against another, as a top that has sunk onto its base does.
bool faces_cancel(std::span<const SmallFace> faces) {
  return std::ranges::all_of(faces, [faces](const SmallFace &face) {
    return std::ranges::count_if(faces, [&face](const SmallFace &other) {
             return std::ranges::is_permutation(face, other);
           }) == 2;
  });
}

/// Takes the repeats out of a polygon, too.
bool has_no_volume(int dim, std::vector<Id> &vertices) {
  if (dim == 2) {
    remove_repeats(vertices);
    return vertices.size() < 3;
  }
  std::vector<SmallFace> faces;
  list_faces(vertices, faces);
  return faces_cancel(faces) || distinct_count<Id>(vertices) < 4;
}

}  // namespace

void list_faces(std::span<const Id> vertices, std::vector<SmallFace> &faces) {
  faces.clear();
  for (const SmallFace &corners : faces_of_shape(vertices.size())) {
    const int count = corner_count(corners);
    SmallFace face{none, none, none, none};
    int kept = 0;
    for (int i = 0; i < count; ++i) {
      const Id vertex = vertices[corners[i]];
      if (vertex != vertices[corners[(i + 1) % count]]) face[kept++] = vertex;
    }
    if (kept >= 3) faces.push_back(face);
  }
}

bool has_collapsed_edges(int dim, std::span<const Index> vertices) {
  const Id count = count_of(vertices);
  if (count <= dim + 1 || (dim == 3 && (count == 7 || count > 8))) return false;
  const Id distinct = distinct_count(vertices);
  if (distinct == count) return false;
  if (dim == 3) return corners_left(vertices) == distinct;
  std::vector<Index> ring(vertices.begin(), vertices.end());
  remove_repeats(ring);
  return count_of(ring) == distinct;
}

bool has_collapsed_edges(const MeshInput &input) {
  for (Id cell = 0; cell < count_of(input.cell_tags); ++cell) {
    if (has_collapsed_edges(input.dim, vertices_of_cell(input, cell))) return true;
  }
  return false;
}

void drop_collapsed_cells(MeshInput &input) {
  MeshInput kept;
  kept.cell_offsets = {0};
  std::vector<Id> vertices;
  for (Id cell = 0; cell < count_of(input.cell_tags); ++cell) {
    const auto given = vertices_of_cell(input, cell);
    vertices.assign(given.begin(), given.end());
    if (has_collapsed_edges(input.dim, given) && has_no_volume(input.dim, vertices)) continue;
    kept.cell_vertices.insert(kept.cell_vertices.end(), vertices.begin(), vertices.end());
    kept.cell_offsets.push_back(std::ssize(kept.cell_vertices));
    kept.cell_tags.push_back(input.cell_tags[cell]);
    kept.cell_numbers.push_back(cell);
  }
  input.cell_offsets = std::move(kept.cell_offsets);
  input.cell_vertices = std::move(kept.cell_vertices);
  input.cell_tags = std::move(kept.cell_tags);
  input.cell_numbers = std::move(kept.cell_numbers);
}

std::string dropped_cells_text(Index count) {
  return text("cells with no volume have dropped out, ", count,
              " in all; arrays and results are for the others, which sdhdg_get_cell_numbers lists");
}

}  // namespace sdhdg
