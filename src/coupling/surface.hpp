// A set of faces as flat patches: segments in 2D, triangles in 3D.
#pragma once

#include "mesh/facet_tags.hpp"

namespace sdhdg {

struct Patch {
  std::array<Vec3, 3> corners{};  // the first dim of them
  Vec3 normal{};                  // of unit length, to either side
  double area = 0;
  double diameter = 0;
  Id face = none;
};

struct Surface {
  int dim = 0;
  Id face_count = 0;
  std::vector<Patch> patches;

  /// Adds a segment or a convex polygon as the next face. Refuses one with no area, and one that is
  /// not convex.
  void add_face(std::span<const Vec3> corners, int index_base);
};

Surface tagged_surface(const Mesh &mesh, const FacetTags &tags, int tag);

/// How far round-off in its coordinates may have moved a patch's edges.
double position_noise(const Patch &patch);
/// The area that this makes doubtful.
double area_noise(const Patch &patch, int dim);

/// The unit vector in the patch's plane that points from the side opposite `corner` into it.
Vec3 inward_direction(const Patch &patch, int dim, int corner);
double distance_to(const Patch &patch, int dim, const Vec3 &point);

}  // namespace sdhdg
