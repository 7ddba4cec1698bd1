#include "mesh/split.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "mesh/geometry.hpp"
#include "mesh/input_checks.hpp"
#include "mesh/shapes.hpp"

namespace sdhdg {
namespace {

/// So that the sides of all simplices can be counted in 32 bits.
constexpr Id max_simplices = 500'000'000;

class Splitter {
 public:
  Splitter(Mesh &mesh, const MeshInput &input)
      : writer(mesh), mesh_(mesh), names_{mesh, input.index_base} {
    writer.split.has_pinches = input.has_pinches && mesh.dim == 3;
  }

  void add_cell(Id cell, std::span<const Index> vertices) {
    cell_ = cell;
    vertices_.assign(vertices.begin(), vertices.end());
    if (count_of(vertices) == mesh_.dim + 1) {
      add_whole_simplex();
    } else {
      find_surface();
      writer.add_cone(best_cone(), surface_);
    }
    writer.end_cell();
  }

  SimplexWriter writer;

 private:
  void add_whole_simplex() {
    std::array<Id, 4> simplex{none, none, none, none};
    std::ranges::copy(vertices_, simplex.begin());
    const double volume = signed_volume(simplex_corners(mesh_, simplex), mesh_.dim);
    if (volume == 0) refuse_flat();
    writer.add_simplex(simplex, volume > 0);
  }

  void find_surface() {
    surface_.clear();
    if (mesh_.dim == 2) {
      for (std::size_t i = 0; i < vertices_.size(); ++i) {
        surface_.push_back({vertices_[i], vertices_[(i + 1) % vertices_.size()], none});
      }
      return;
    }
    const auto is_before = [this](Id a, Id b) {
      return writer.split.has_pinches ? comes_before(mesh_, a, b) : a < b;
    };
    list_faces(vertices_, faces_);
    for (SmallFace &v : faces_) {
      if (v[3] != none) {
        std::rotate(v.begin(), std::ranges::min_element(v, is_before), v.end());
        writer.split.quadrilaterals.push_back({cell_, v});
        add_to_surface({v[0], v[2], v[3]});
      }
      add_to_surface({v[0], v[1], v[2]});
    }
    if (surface_.empty()) refuse_flat();
  }

  /// Where three edges have collapsed, half of the top may lie on the base, and neither is left.
  void add_to_surface(const Triangle &triangle) {
    const auto is_same = [&triangle](const Triangle &other) {
      return holds(other, triangle[0]) && holds(other, triangle[1]) && holds(other, triangle[2]);
    };
    if (writer.split.has_pinches && std::erase_if(surface_, is_same) > 0) return;
    surface_.push_back(triangle);
  }

  /// Whether every quadrilateral at a vertex is cut through it, as a cone from there needs.
  [[nodiscard]] bool can_be_apex(Id vertex) const {
    if (mesh_.dim == 2) return true;
    return std::ranges::none_of(faces_, [vertex](const SmallFace &face) {
      return face[3] != none && (face[1] == vertex || face[3] == vertex);
    });
  }

  /// Snapshots rely on this choice.
  [[nodiscard]] Cone cone_by_numbers() const {
    Cone best = cone_from_vertex(mesh_, surface_, std::ranges::min(vertices_));
    if (best.evenness >= good_evenness) return best;
    const auto consider = [&best](const Cone &cone) {
      if (cone.evenness > best.evenness) best = cone;
    };
    const Cone central = cone_from_centre(mesh_, surface_, vertices_);
    consider(central);
    if (best.evenness > 0) return best;
    // A cell that is not convex may be seen whole from one of its other vertices.
    for (const Id vertex : vertices_) {
      if (can_be_apex(vertex)) consider(cone_from_vertex(mesh_, surface_, vertex));
    }
    if (best.evenness == 0 && mesh_.dim == 3) consider(cone_from_kernel(mesh_, surface_));
    return best.evenness > 0 ? best : central;
  }

  [[nodiscard]] Cone best_cone() const {
    const Cone cone =
        writer.split.has_pinches ? cone_of_polyhedron(mesh_, surface_) : cone_by_numbers();
    if (cone.evenness > 0) return cone;
    if (cone.flat) refuse_flat();
    refuse_tangled();
  }

  [[noreturn]] void refuse_flat() const {
    fail(SDHDG_ERROR_MESH, names_.cell(cell_), " has zero volume: its ", names_.vertices(vertices_),
         mesh_.dim == 2 ? " lie on one line" : " lie in one plane",
         "; remove the cell, or give vertices that coincide the same number");
  }

  [[noreturn]] void refuse_tangled() const {
    fail(SDHDG_ERROR_MESH, names_.cell(cell_), " is tangled or pinched, with ",
         names_.vertices(vertices_),
         "; vertices that coincide must have the same number, and all must go round ",
         mesh_.dim == 2 ? "a convex polygon"
                        : "the base and then the top, and faces must not be warped by more than "
                          "the cell is thick");
  }

  Mesh &mesh_;
  MeshNames names_;
  Id cell_ = 0;
  std::vector<Id> vertices_;
  std::vector<SmallFace> faces_;
  std::vector<Triangle> surface_;
};

}  // namespace

SimplexWriter::SimplexWriter(Mesh &mesh) : mesh_(mesh) {
  mesh.cell_simplices.reserve(mesh.cell_tags.size() + 1);
  mesh.simplex_vertices.reserve(mesh.cell_tags.size());
  mesh.simplex_cell.reserve(mesh.cell_tags.size());
  mesh.cell_simplices.push_back(0);
}

/// Sorts the vertices; each swap turns the simplex over.
void SimplexWriter::add_simplex(std::array<Id, 4> vertices, bool right_handed) {
  for (int i = 1; i <= mesh_.dim; ++i) {
    for (int j = i; j > 0 && vertices[j] < vertices[j - 1]; --j) {
      std::swap(vertices[j], vertices[j - 1]);
      right_handed = !right_handed;
    }
  }
  mesh_.simplex_vertices.push_back(vertices);
  mesh_.simplex_cell.push_back(count_of(mesh_.cell_simplices) - 1);
  split.right_handed.push_back(static_cast<char>(right_handed));
}

void SimplexWriter::add_cone(Cone cone, CellSurface surface) {
  if (cone.apex == none) {
    cone.apex = mesh_.vertex_count();
    mesh_.coordinates.insert(mesh_.coordinates.end(), cone.point.begin(),
                             cone.point.begin() + mesh_.dim);
  }
  for (const Triangle &facet : surface) {
    if (holds(facet, cone.apex)) continue;
    add_simplex({cone.apex, facet[0], facet[1], facet[2]}, cone.right_handed);
  }
}

void SimplexWriter::end_cell() {
  if (mesh_.simplex_count() > max_simplices) {
    fail(SDHDG_ERROR_LIMIT, "the cells make more simplices than the limit of ", max_simplices,
         " on one rank");
  }
  mesh_.cell_simplices.push_back(mesh_.simplex_count());
}

Split split_cells(const MeshInput &input, Mesh &mesh) {
  Splitter splitter(mesh, input);
  for (Id cell = 0; cell < mesh.cell_count(); ++cell) {
    splitter.add_cell(cell, vertices_of_cell(input, cell));
  }
  return std::move(splitter.writer.split);
}

}  // namespace sdhdg
