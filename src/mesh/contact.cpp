#include "mesh/contact.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "mesh/box_frame.hpp"

namespace sdhdg {
namespace {

/// Facets touch if they are closer than this share of their simplices' heights.
constexpr double closeness = 1e-4;
/// Between different tags, a gap that closes somewhere and is nowhere wider than this share of the
/// heights is a curved interface whose two sides were meshed apart.
constexpr double sliver_gap = 0.2;

/// A point's barycentric coordinates in the simplex over a facet; the last is the apex's.
using Barycentric = std::array<double, 4>;
constexpr int apex = 3;

Corners corners_of(const BoundaryFacet &facet, int dim) {
  return {facet.points[0], facet.points[1], dim == 3 ? facet.points[2] : facet.apex, facet.apex};
}

/// A segment or a convex polygon.
class Patch {
 public:
  void add(const Barycentric &point) {
    if (count_ < points_.size()) points_[count_++] = point;
  }
  [[nodiscard]] std::span<const Barycentric> points() const { return {points_.data(), count_}; }

  /// Keeps the part where a coordinate is at least `least`.
  void clip(int coordinate, double least) {
    const Patch whole = *this;
    count_ = 0;
    for (std::size_t i = 0; i < whole.count_; ++i) {
      const Barycentric &from = whole.points_[i];
      const Barycentric &to = whole.points_[(i + 1) % whole.count_];
      if (from[coordinate] >= least) add(from);
      if ((from[coordinate] >= least) == (to[coordinate] >= least)) continue;
      const double t = (least - from[coordinate]) / (to[coordinate] - from[coordinate]);
      Barycentric cut{};
      for (int k = 0; k < 4; ++k) cut[k] = from[k] + t * (to[k] - from[k]);
      add(cut);
    }
  }

  /// The least and the greatest value of a coordinate.
  [[nodiscard]] std::array<double, 2> range(int coordinate) const {
    std::array range{points_[0][coordinate], points_[0][coordinate]};
    for (const Barycentric &point : points()) {
      range = {std::min(range[0], point[coordinate]), std::max(range[1], point[coordinate])};
    }
    return range;
  }

 private:
  std::array<Barycentric, 8> points_{};
  std::size_t count_ = 0;
};

/// Looks at other facets from the simplex over one.
class Viewpoint {
 public:
  Viewpoint(const BoundaryFacet &facet, int dim)
      : facet_(facet), dim_(dim), geometry_(simplex_geometry(corners_of(facet, dim), dim)) {
    const Vec3 noise = coordinate_noise(corners_of(facet, dim));
    for (int side = 0; side <= dim; ++side) {
      noise_ = std::max(noise_, 2 * noise_along(geometry_.gradient(side), noise));
    }
  }

  [[nodiscard]] Patch patch_of(const BoundaryFacet &other) const {
    Patch patch;
    for (int k = 0; k < dim_; ++k) {
      const Vec3 xi = geometry_.reference_point(other.points[k]);
      patch.add({1 - xi[0] - xi[1] - xi[2], xi[0], dim_ == 3 ? xi[1] : 0, xi[dim_ - 1]});
    }
    return patch;
  }

  /// Which vertex of the other facet lies on this one and on none of its vertices, or `none`.
  [[nodiscard]] int hanging_vertex(const BoundaryFacet &other, const Patch &patch) const {
    const double tolerance = closeness * smaller_height(other) + noise_;
    for (int k = 0; k < dim_; ++k) {
      const Barycentric &point = patch.points()[k];
      const auto [least, most] = std::minmax({point[0], point[1], point[2]});
      if (std::abs(point[apex]) <= tolerance && least >= -tolerance &&
          most < 1 - closeness - 3 * noise_) {
        return k;
      }
    }
    return none;
  }

  /// Whether the other facet lies against this one, over more than an edge.
  [[nodiscard]] bool touches(const BoundaryFacet &other, Patch patch) const {
    if (dot(facet_.normal, other.normal) > -0.9) return false;
    Patch middle = patch;
    for (int k = 0; k < dim_; ++k) {
      patch.clip(k, 0);
      middle.clip(k, closeness + noise_);
    }
    if (middle.points().empty() || patch.points().empty()) return false;
    const double tolerance = closeness * smaller_height(other) + noise_;
    const auto [lowest, highest] = patch.range(apex);
    if (std::abs(highest) > tolerance) return false;
    if (lowest >= -tolerance) return true;
    if (other.cell_tag == facet_.cell_tag) return false;
    for (int k = 0; k < dim_; ++k) middle.clip(k, sliver_gap);
    return !middle.points().empty() && lowest >= -sliver_gap * smaller_height(other);
  }

  /// Whether the other facet passes through this simplex.
  [[nodiscard]] bool is_pierced(Patch patch) const {
    for (int k = 0; k < dim_; ++k) patch.clip(k, closeness + noise_);
    patch.clip(apex, closeness + noise_);
    return !patch.points().empty();
  }

 private:
  /// In units of this simplex's height.
  [[nodiscard]] double smaller_height(const BoundaryFacet &other) const {
    return std::min(1.0, other.cell_height / facet_.cell_height);
  }

  const BoundaryFacet &facet_;
  int dim_;
  SimplexGeometry geometry_;
  double noise_ = 0;
};

bool share_a_vertex(const BoundaryFacet &a, const BoundaryFacet &b, int dim) {
  const auto vertices = std::span(a.vertices).first(dim);
  return std::ranges::find_first_of(vertices, std::span(b.vertices).first(dim)) != vertices.end();
}

/// The messages, in the host's numbering.
struct Complaint {
  int dim;
  int index_base;

  [[nodiscard]] std::string cell(const BoundaryFacet &facet) const {
    return text("cell ", facet.cell + index_base, " (tag ", facet.cell_tag, ")");
  }

  [[nodiscard]] std::string hanging(const BoundaryFacet &coarse, const BoundaryFacet &fine,
                                    int k) const {
    return text("vertex ", fine.vertices[k] + index_base, " of ", cell(fine), " at ",
                point_text(fine.points[k], dim), " is a hanging node on a face of ", cell(coarse),
                "; cells must share whole faces, so ",
                dim == 2 ? "add the vertex to that cell as a polygon"
                         : "refine the mesh conformingly, or give the parts of that face to "
                           "sdhdg_set_polyhedral_mesh");
  }

  [[nodiscard]] std::string apart(const BoundaryFacet &a, const BoundaryFacet &b,
                                  const char *verb) const {
    const Vec3 sum = b.points[0] + b.points[1] + b.points[2];
    return text(cell(a), " and ", cell(b), " ", verb, " near ", point_text((1.0 / dim) * sum, dim),
                " but do not share their vertices there, so no water could cross; merge the "
                "duplicate vertices and remove hanging nodes, or set the option thin_walls=allow "
                "if a wall is meant");
  }
};

}  // namespace

BoundaryFacet boundary_facet(const Mesh &mesh, Id facet) {
  const Id simplex = mesh.facet_simplices[facet][0];
  BoundaryFacet result;
  result.vertices.fill(none);
  for (int k = 0; k < mesh.dim; ++k) {
    result.points[k] = mesh.point(mesh.facet_vertices[facet][k]);
    result.vertices[k] = mesh.vertex_number(mesh.facet_vertices[facet][k]);
  }
  result.apex = mesh.point(mesh.simplex_vertices[simplex][mesh.side_of(simplex, facet)]);
  result.normal = facet_geometry(mesh, facet).normal;
  result.cell_height = dot(result.normal, result.points[0] - result.apex);
  result.cell = mesh.cell_number(mesh.simplex_cell[simplex]);
  result.cell_tag = mesh.cell_tags[mesh.simplex_cell[simplex]];
  return result;
}

void check_contacts(int dim, std::span<const BoundaryFacet> facets, bool allow_thin_walls,
                    int index_base) {
  const BoxFrame frame =
      frame_for(count_of(facets), [&](Id facet) { return corners_of(facets[facet], dim); });
  std::vector<Box> boxes;
  boxes.reserve(facets.size());
  for (const auto &facet : facets)
    boxes.push_back(frame.box_of(std::span(facet.points).first(dim)));
  const BoxTree tree(boxes);

  // A hanging node explains the other two faults, and a touch is likelier than an overlap.
  const Complaint complaint{dim, index_base};
  std::string touch;
  std::string overlap;
  std::vector<Id> found;
  for (const BoundaryFacet &facet : facets) {
    const Viewpoint view(facet, dim);
    tree.find(frame.box_of(corners_of(facet, dim), 2 * closeness), found);
    for (const Id index : found) {
      const BoundaryFacet &other = facets[index];
      if (&other == &facet) continue;
      const Patch patch = view.patch_of(other);
      const int vertex =
          share_a_vertex(facet, other, dim) ? view.hanging_vertex(other, patch) : none;
      if (vertex != none) fail(SDHDG_ERROR_MESH, complaint.hanging(facet, other, vertex));
      if (allow_thin_walls || !touch.empty()) continue;
      if (view.touches(other, patch)) touch = complaint.apart(facet, other, "touch");
      if (overlap.empty() && view.is_pierced(patch)) {
        overlap = complaint.apart(facet, other, "touch and overlap");
      }
    }
  }
  if (!touch.empty() || !overlap.empty()) fail(SDHDG_ERROR_MESH, touch.empty() ? overlap : touch);
}

}  // namespace sdhdg
