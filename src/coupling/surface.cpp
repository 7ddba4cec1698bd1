#include "coupling/surface.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"

namespace sdhdg {
namespace {

Patch make_patch(int dim, const std::array<Vec3, 3> &corners, Id face) {
  const Vec3 edge = corners[1] - corners[0];
  Patch patch{.corners = corners, .diameter = norm(edge), .face = face};
  Vec3 area_normal = cross(edge, {0, 0, 1});
  if (dim == 3) {
    area_normal = 0.5 * cross(edge, corners[2] - corners[0]);
    patch.diameter =
        std::max({patch.diameter, norm(corners[2] - corners[0]), norm(corners[2] - corners[1])});
  }
  patch.area = norm(area_normal);
  if (patch.area > 0) patch.normal = (1 / patch.area) * area_normal;
  return patch;
}

/// Whether the polygon turns one way at every corner, and winds round once.
bool is_convex(std::span<const Vec3> corners, std::span<const Patch> fan) {
  Vec3 normal{};
  for (const Patch &patch : fan) normal = normal + patch.area * patch.normal;
  const auto faces_back = [&normal](const Patch &patch) {
    return patch.area > area_noise(patch, 3) && dot(patch.normal, normal) <= 0;
  };
  const std::size_t size = corners.size();
  for (std::size_t i = 0; i < size; ++i) {
    const Patch turn =
        make_patch(3, {corners[i], corners[(i + 1) % size], corners[(i + 2) % size]}, none);
    // A vertex on a straight side may lie a little inside it, if it was rounded in a file.
    constexpr double straight = 1e-4;
    if (turn.area > straight * turn.diameter * turn.diameter && faces_back(turn)) return false;
  }
  double folded = 0;
  for (const Patch &patch : fan) folded += faces_back(patch) ? patch.area : 0;
  constexpr double negligible = 1e-3;
  return folded <= negligible * norm(normal);
}

double distance_to_segment(const Vec3 &from, const Vec3 &to, const Vec3 &point) {
  const Vec3 edge = to - from;
  const Vec3 offset = point - from;
  return norm(offset - std::clamp(dot(offset, edge) / dot(edge, edge), 0.0, 1.0) * edge);
}

}  // namespace

void Surface::add_face(std::span<const Vec3> corners, int index_base) {
  const std::size_t first = patches.size();
  for (std::size_t last = dim - 1; last < corners.size(); ++last) {
    const Patch patch =
        dim == 2 ? make_patch(2, {corners[0], corners[1]}, face_count)
                 : make_patch(3, {corners[0], corners[last - 1], corners[last]}, face_count);
    if (std::isfinite(patch.area) && patch.area > area_noise(patch, dim)) patches.push_back(patch);
  }
  const char *fault = nullptr;
  if (patches.size() == first) {
    fault = "has no area that double precision can hold; check its vertices and their coordinates";
  } else if (corners.size() > 3 && !is_convex(corners, std::span(patches).subspan(first))) {
    fault = "is not convex; list its vertices in order round it, or split it";
  }
  if (fault != nullptr) {
    fail(SDHDG_ERROR_MESH, "face ", face_count + index_base, ", at ", point_text(corners[0], dim),
         ", ", fault);
  }
  ++face_count;
}

Surface tagged_surface(const Mesh &mesh, const FacetTags &tags, int tag) {
  Surface surface;
  surface.dim = mesh.dim;
  for (const Id position : tags.with_tag(tag)) {
    for (const Id facet : mesh.face_facets[tags.all()[position].face]) {
      std::array<Vec3, 3> corners{};
      for (int i = 0; i < mesh.dim; ++i) corners[i] = mesh.point(mesh.facet_vertices[facet][i]);
      surface.patches.push_back(make_patch(mesh.dim, corners, surface.face_count));
    }
    ++surface.face_count;
  }
  return surface;
}

double position_noise(const Patch &patch) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  return 4 * epsilon * norm(patch.corners[0]) + 64 * epsilon * patch.diameter;
}

double area_noise(const Patch &patch, int dim) {
  return position_noise(patch) * (dim == 3 ? patch.diameter : 1);
}

Vec3 inward_direction(const Patch &patch, int dim, int corner) {
  const Vec3 &base = patch.corners[(corner + 1) % dim];
  const Vec3 inward = dim == 2 ? patch.corners[corner] - base
                               : cross(patch.normal, patch.corners[(corner + 2) % 3] - base);
  return (1 / norm(inward)) * inward;
}

double distance_to(const Patch &patch, int dim, const Vec3 &point) {
  if (dim == 2) return distance_to_segment(patch.corners[0], patch.corners[1], point);
  bool above = true;
  double to_edges = std::numeric_limits<double>::max();
  for (int corner = 0; corner < 3; ++corner) {
    const Vec3 &from = patch.corners[(corner + 1) % 3];
    above = above && dot(inward_direction(patch, 3, corner), point - from) >= 0;
    to_edges =
        std::min(to_edges, distance_to_segment(from, patch.corners[(corner + 2) % 3], point));
  }
  return above ? std::abs(dot(patch.normal, point - patch.corners[0])) : to_edges;
}

}  // namespace sdhdg
