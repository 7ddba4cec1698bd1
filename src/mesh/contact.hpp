// Finds cells that touch without sharing a face, which would otherwise pass for a wall.
#pragma once

#include "mesh/mesh.hpp"

namespace sdhdg {

/// A boundary facet that stands alone, so that those of several ranks can be checked together.
struct BoundaryFacet {
  std::array<Vec3, 3> points{};
  std::array<Index, 3> vertices{};  // the host's or global numbers, from 0
  Vec3 apex{};                      // the other vertex of its simplex
  Vec3 normal{};                    // outward
  double cell_height = 0;           // of its simplex over it
  Index cell = 0;                   // the host's index, from 0
  int cell_tag = 0;
};

BoundaryFacet boundary_facet(const Mesh &mesh, Id facet);

/// Refuses hanging nodes, and cells that touch with separate vertices, each by name. With
/// `allow_thin_walls`, touching facets with separate vertices are taken as the sides of a wall.
void check_contacts(int dim, std::span<const BoundaryFacet> facets, bool allow_thin_walls,
                    int index_base);

}  // namespace sdhdg
