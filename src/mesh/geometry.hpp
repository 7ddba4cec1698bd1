// Affine maps and measures of simplices and facets.
#pragma once

#include "mesh/mesh.hpp"

namespace sdhdg {

/// x = origin + jacobian * xi, from the reference simplex with vertices 0, e1, ..., e_dim.
struct SimplexGeometry {
  int dim = 0;
  Vec3 origin{};
  Mat3 jacobian{};  // [i][a] = dx_i / dxi_a
  Mat3 inverse{};   // [a][i] = dxi_a / dx_i
  double volume = 0;

  [[nodiscard]] Vec3 point(const Vec3 &xi) const { return origin + jacobian * xi; }
  [[nodiscard]] Vec3 reference_point(const Vec3 &x) const { return inverse * (x - origin); }
  /// The outward normal of the facet opposite vertex `side`, times its area.
  [[nodiscard]] Vec3 area_normal(int side) const {
    const Vec3 inward =
        side == 0 ? -1.0 * (inverse[0] + inverse[1] + inverse[2]) : inverse[side - 1];
    return -dim * volume * inward;
  }
};

/// x = origin + s * edges[0] + t * edges[1], by ascending vertex.
struct FacetGeometry {
  Vec3 origin{};
  std::array<Vec3, 2> edges{};
  Vec3 normal{};  // of unit length, out of the facet's first simplex
  double area = 0;

  [[nodiscard]] Vec3 offset(const Vec3 &s) const { return s[0] * edges[0] + s[1] * edges[1]; }
  [[nodiscard]] Vec3 point(const Vec3 &s) const { return origin + offset(s); }
};

SimplexGeometry simplex_geometry(const Mesh &mesh, Id simplex);
FacetGeometry facet_geometry(const Mesh &mesh, Id facet);
Vec3 simplex_centroid(const Mesh &mesh, Id simplex);
Vec3 facet_centroid(const Mesh &mesh, Id facet);
double simplex_diameter(const Mesh &mesh, Id simplex);

struct CellGeometry {
  double volume = 0;
  Vec3 centroid{};
};

struct FaceGeometry {
  double area = 0;
  Vec3 centroid{};
  Vec3 normal{};  // the mean, of unit length, out of the first cell
};

CellGeometry cell_geometry(const Mesh &mesh, Id cell);
FaceGeometry face_geometry(const Mesh &mesh, Id face);

}  // namespace sdhdg
