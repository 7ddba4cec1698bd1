#include "mesh/split.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "core/error.hpp"
#include "mesh/geometry.hpp"
#include "mesh/input_checks.hpp"

namespace sdhdg {
namespace {

/// So that the sides of all simplices can be counted in 32 bits.
constexpr Id max_simplices = 500'000'000;
/// A cone is good enough if its least simplex has this share of the mean volume. No affine map
/// changes that measure, so flat cells are split as round ones are.
constexpr double good_evenness = 0.25;

/// All faces of a shape turn the same way.
using LocalFace = std::array<int, 4>;
constexpr std::array<LocalFace, 5> pyramid_faces{
    {{0, 3, 2, 1}, {0, 1, 4, none}, {1, 2, 4, none}, {2, 3, 4, none}, {3, 0, 4, none}}};
constexpr std::array<LocalFace, 5> prism_faces{
    {{0, 2, 1, none}, {3, 4, 5, none}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}};
constexpr std::array<LocalFace, 6> hexahedron_faces{
    {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};

std::span<const LocalFace> faces_of_shape(std::size_t vertex_count) {
  if (vertex_count == 5) return pyramid_faces;
  if (vertex_count == 6) return prism_faces;
  return hexahedron_faces;
}

/// The simplices that join an apex to the facets of a cell's surface that do not hold it.
struct Cone {
  Id apex = none;  // `none` for a centre that is yet to be added
  Vec3 point{};
  double evenness = 0;  // the least volume over the mean; 0 unless the simplices fill the cell
  bool right_handed = true;
  bool flat = true;
};

class Splitter {
 public:
  Splitter(Mesh &mesh, int index_base) : mesh_(mesh), names_{mesh, index_base} {}

  void add_cell(Id cell, std::span<const Index> vertices) {
    cell_ = cell;
    vertices_.assign(vertices.begin(), vertices.end());
    if (count_of(vertices) == mesh_.dim + 1) {
      add_whole_simplex();
    } else {
      find_surface();
      add_cone(best_cone());
    }
    if (mesh_.simplex_count() > max_simplices) {
      fail(SDHDG_ERROR_LIMIT, "the cells make more simplices than the limit of ", max_simplices,
           " on one rank");
    }
    mesh_.cell_simplices.push_back(mesh_.simplex_count());
  }

  Split result;

 private:
  void add_whole_simplex() {
    std::array<Id, 4> simplex{none, none, none, none};
    std::ranges::copy(vertices_, simplex.begin());
    const double volume = signed_volume(simplex_corners(mesh_, simplex), mesh_.dim);
    if (volume == 0) refuse_flat();
    add_simplex(simplex, volume > 0);
  }

  /// Sorts the vertices; each swap turns the simplex over.
  void add_simplex(std::array<Id, 4> simplex, bool right_handed) {
    for (int i = 1; i <= mesh_.dim; ++i) {
      for (int j = i; j > 0 && simplex[j] < simplex[j - 1]; --j) {
        std::swap(simplex[j], simplex[j - 1]);
        right_handed = !right_handed;
      }
    }
    mesh_.simplex_vertices.push_back(simplex);
    mesh_.simplex_cell.push_back(cell_);
    result.right_handed.push_back(static_cast<char>(right_handed));
  }

  void find_surface() {
    surface_.clear();
    if (mesh_.dim == 2) {
      for (std::size_t i = 0; i < vertices_.size(); ++i) {
        surface_.push_back({vertices_[i], vertices_[(i + 1) % vertices_.size()], none});
      }
      return;
    }
    for (const LocalFace &face : faces_of_shape(vertices_.size())) {
      std::array<Id, 4> v{vertices_[face[0]], vertices_[face[1]], vertices_[face[2]], none};
      if (face[3] != none) {
        v[3] = vertices_[face[3]];
        std::rotate(v.begin(), std::ranges::min_element(v), v.end());
        result.quadrilaterals.push_back({cell_, v});
        surface_.push_back({v[0], v[2], v[3]});
      }
      surface_.push_back({v[0], v[1], v[2]});
    }
  }

  static bool holds(const std::array<Id, 3> &facet, Id vertex) {
    return vertex != none && std::ranges::find(facet, vertex) != facet.end();
  }

  /// A polygon can wind twice round a point that sees all its edges turn one way.
  [[nodiscard]] bool winds_once(const Cone &cone) const {
    if (mesh_.dim == 3 || vertices_.size() < 5) return true;
    double angle = 0;
    for (const auto &edge : surface_) {
      if (holds(edge, cone.apex)) continue;
      const Vec3 from = mesh_.point(edge[0]) - cone.point;
      const Vec3 to = mesh_.point(edge[1]) - cone.point;
      angle += std::atan2(cross(from, to)[2], dot(from, to));
    }
    return std::abs(angle) < (cone.apex == none ? 3 : 2) * std::numbers::pi;
  }

  [[nodiscard]] Cone cone_from(Id apex, const Vec3 &point) const {
    double least = std::numeric_limits<double>::max();
    double most = -least;
    double sum = 0;
    int count = 0;
    for (const auto &facet : surface_) {
      if (holds(facet, apex)) continue;
      const double volume = signed_volume(
          {point, mesh_.point(facet[0]), mesh_.point(facet[1]), mesh_.point(facet[mesh_.dim - 1])},
          mesh_.dim);
      least = std::min(least, volume);
      most = std::max(most, volume);
      sum += volume;
      ++count;
    }
    Cone cone{apex, point, 0, sum > 0, least == 0 && most == 0};
    if ((least > 0 || most < 0) && winds_once(cone)) {
      cone.evenness = (sum > 0 ? least : most) * count / sum;
    }
    return cone;
  }

  [[nodiscard]] Vec3 centre() const {
    const Vec3 origin = mesh_.point(vertices_[0]);
    Vec3 sum{};
    for (const Id vertex : vertices_) sum = sum + (mesh_.point(vertex) - origin);
    return origin + (1.0 / count_of(vertices_)) * sum;
  }

  /// Whether every quadrilateral at a vertex is cut through it, as a cone from there needs.
  [[nodiscard]] bool can_be_apex(Id vertex) const {
    if (mesh_.dim == 2) return true;
    for (auto face = result.quadrilaterals.rbegin();
         face != result.quadrilaterals.rend() && face->cell == cell_; ++face) {
      if (face->vertices[1] == vertex || face->vertices[3] == vertex) return false;
    }
    return true;
  }

  [[nodiscard]] Cone best_cone() const {
    const Id lowest = std::ranges::min(vertices_);
    Cone best = cone_from(lowest, mesh_.point(lowest));
    if (best.evenness >= good_evenness) return best;
    const auto consider = [&best](const Cone &cone) {
      if (cone.evenness > best.evenness) best = cone;
    };
    const Cone central = cone_from(none, centre());
    consider(central);
    if (best.evenness > 0) return best;
    // A cell that is not convex may be seen whole from one of its other vertices.
    for (const Id vertex : vertices_) {
      if (can_be_apex(vertex)) consider(cone_from(vertex, mesh_.point(vertex)));
    }
    if (best.evenness > 0) return best;
    if (central.flat) refuse_flat();
    refuse_tangled();
  }

  void add_cone(Cone cone) {
    if (cone.apex == none) {
      cone.apex = mesh_.vertex_count();
      mesh_.coordinates.insert(mesh_.coordinates.end(), cone.point.begin(),
                               cone.point.begin() + mesh_.dim);
    }
    for (const auto &facet : surface_) {
      if (holds(facet, cone.apex)) continue;
      add_simplex({cone.apex, facet[0], facet[1], facet[2]}, cone.right_handed);
    }
  }

  [[noreturn]] void refuse_flat() const {
    fail(SDHDG_ERROR_MESH, names_.cell(cell_), " has zero volume: its ", names_.vertices(vertices_),
         mesh_.dim == 2 ? " lie on one line" : " lie in one plane",
         "; remove the cell or mend its vertices");
  }

  [[noreturn]] void refuse_tangled() const {
    fail(SDHDG_ERROR_MESH, names_.cell(cell_), " is tangled or pinched, with ",
         names_.vertices(vertices_), "; vertices must be apart and go round ",
         mesh_.dim == 2 ? "a convex polygon"
                        : "the base and then the top, and faces must not be warped by more than "
                          "the cell is thick");
  }

  Mesh &mesh_;
  MeshNames names_;
  Id cell_ = 0;
  std::vector<Id> vertices_;
  std::vector<std::array<Id, 3>> surface_;  // edges or triangles that all turn the same way
};

}  // namespace

Split split_cells(const MeshInput &input, Mesh &mesh) {
  mesh.cell_simplices.reserve(mesh.cell_tags.size() + 1);
  mesh.simplex_vertices.reserve(mesh.cell_tags.size());
  mesh.simplex_cell.reserve(mesh.cell_tags.size());
  mesh.cell_simplices.push_back(0);
  Splitter splitter(mesh, input.index_base);
  for (Id cell = 0; cell < mesh.cell_count(); ++cell) {
    splitter.add_cell(cell, vertices_of_cell(input, cell));
  }
  return std::move(splitter.result);
}

}  // namespace sdhdg
