// The host's cells and faces, and the simplices and facets that they are split into.
#pragma once

#include <string>

#include "core/lists.hpp"

namespace sdhdg {

/// The vertices of a facet; `none` pads an edge.
using Triangle = std::array<Id, 3>;

/// A mesh as the host or a file gives it, not yet checked.
struct MeshInput {
  int dim = 0;
  std::vector<double> coordinates;   // [vertex][dim]
  std::vector<Index> cell_offsets;   // [cell + 1], into cell_vertices
  std::vector<Index> cell_vertices;  // positions in `coordinates`, from 0
  std::vector<int> cell_tags;        // [cell]
  /// On a rank's part of a mesh, the global number of each vertex, from 0 and ascending. Vertices
  /// then compare alike on all ranks, and so shared faces are split and oriented alike.
  std::vector<Index> vertex_numbers;
  /// Once cells have dropped out, the index that each of the others had.
  std::vector<Index> cell_numbers;
  /// Whether a cell, on any rank, has a collapsed edge.
  bool has_pinches = false;
  int index_base = 0;  // added to the indices in messages
};

/// "Cell" and "face" are the host's; "simplex" and "facet" are what the scheme works on. Simplices
/// and facets list their vertices in ascending order, so two simplices always see a shared facet
/// in the same orientation, and a Jacobian may have either sign.
struct Mesh {
  int dim = 0;
  Id host_vertex_count = 0;
  std::vector<double> coordinates;    // [vertex][dim]: the host's, then any cell centres added
  std::vector<Index> vertex_numbers;  // as in MeshInput; empty for a whole mesh
  std::vector<Index> cell_numbers;    // empty unless partitioned, or cells have dropped out
  std::vector<Index> face_numbers;    // ascending, in the whole mesh; empty unless partitioned

  /// The extents of a grid that the library meshed, fastest first and padded with 0; else all 0.
  std::array<Index, 3> grid_shape{};
  std::vector<Index> grid_places;  // [cell]: its position in that grid, inactive cells counted
  /// [simplex], or empty where all would be (0, 0, 1). In a layered grid, an affine map that keeps
  /// x and y takes each simplex into the flat cell that the host stated; this is the gradient of
  /// its z.
  std::vector<Vec3> height_gradients;
  std::vector<double> stated_heights;  // likewise: that z at each simplex's first vertex

  std::vector<int> cell_tags;      // [cell]
  std::vector<Id> cell_simplices;  // [cell + 1]: cell c has simplices [c] up to [c + 1]

  Lists<Id> face_vertices;  // round it, right-handed about the normal out of the first cell
  std::vector<std::array<Id, 2>> face_cells;  // the lower index first; `none` on the boundary
  Lists<Id> face_facets;                      // ascending; one or more

  /// [face], or empty unless the host gave the faces: -1 if its first cell is our second, else 1.
  std::vector<std::int8_t> face_directions;

  std::vector<std::array<Id, 4>> simplex_vertices;  // `none` pads a triangle
  std::vector<std::array<Id, 4>> simplex_facets;    // facet i is opposite vertex i
  std::vector<Id> simplex_cell;

  /// In lexicographic order; `none` pads an edge.
  std::vector<std::array<Id, 3>> facet_vertices;
  /// The lower index first, which lies in the face's first cell; `none` on the boundary.
  std::vector<std::array<Id, 2>> facet_simplices;
  std::vector<Id> facet_face;     // `none` inside a cell
  std::vector<Id> vertex_facets;  // [vertex + 1]: the range of facets whose lowest vertex it is

  [[nodiscard]] Id vertex_count() const { return static_cast<Id>(coordinates.size() / dim); }
  [[nodiscard]] Id cell_count() const { return count_of(cell_tags); }
  [[nodiscard]] Id face_count() const { return count_of(face_cells); }
  [[nodiscard]] Id simplex_count() const { return count_of(simplex_cell); }
  [[nodiscard]] Id facet_count() const { return count_of(facet_face); }
  [[nodiscard]] Vec3 point(Id vertex) const {
    return to_vec3(row(coordinates, vertex, dim).data(), dim);
  }
  /// The host's index of a cell, from 0.
  [[nodiscard]] Index cell_number(Id cell) const {
    return cell_numbers.empty() ? cell : cell_numbers[cell];
  }
  /// "cell 7", and in a grid "cell 7 (i = 1, j = 0, k = 2)".
  [[nodiscard]] std::string cell_name(Id cell, int index_base) const;
  [[nodiscard]] int face_direction(Id face) const {
    return face_directions.empty() ? 1 : face_directions[face];
  }
  /// The host's or global number of one of its vertices, from 0.
  [[nodiscard]] Index vertex_number(Id vertex) const {
    return vertex_numbers.empty() ? vertex : vertex_numbers[vertex];
  }
  /// The facet with these vertices, given as in facet_vertices, or `none`.
  [[nodiscard]] Id find_facet(const std::array<Id, 3> &vertices) const;
  /// Likewise, with the vertices in any order.
  [[nodiscard]] Id find_triangle(Triangle vertices) const;
  /// Which of a simplex's facets this is.
  [[nodiscard]] int side_of(Id simplex, Id facet) const {
    int side = 0;
    while (simplex_facets[simplex][side] != facet) ++side;
    return side;
  }
};

/// "i = 1, j = 0, k = 2", or in a grid with two extents "column 5, layer 2".
std::string grid_place_text(const std::array<Index, 3> &shape, Index place, int index_base);

/// Checks, splits and connects the cells. An input with no cells gives an empty mesh, as a rank
/// may have. Cells that touch without sharing vertices are found by mesh/contact.hpp.
Mesh build_mesh(MeshInput input);

}  // namespace sdhdg
