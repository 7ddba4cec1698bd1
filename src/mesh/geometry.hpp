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
  /// The gradient of the barycentric coordinate that is 1 at a vertex.
  [[nodiscard]] Vec3 gradient(int vertex) const {
    return vertex == 0 ? -1.0 * (inverse[0] + inverse[1] + inverse[2]) : inverse[vertex - 1];
  }
  /// The outward normal of the facet opposite vertex `side`, times its area.
  [[nodiscard]] Vec3 area_normal(int side) const { return -dim * volume * gradient(side); }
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

/// The vertices of a simplex; in 2D the last is not used.
using Corners = std::array<Vec3, 4>;

Corners simplex_corners(const Mesh &mesh, const std::array<Id, 4> &vertices);
/// In a layered grid, those of its image in the flat cell that the host stated.
Corners stated_corners(const Mesh &mesh, Id simplex);
/// Positive for a right-handed simplex. Zero if round-off could hide its volume, or if it is over
/// 1e12 times wider than high.
double signed_volume(const Corners &corners, int dim);
/// For a simplex that is known to have a volume.
bool is_right_handed(const Corners &corners, int dim);
/// How far round-off may have moved the coordinates of these points, along each axis.
Vec3 coordinate_noise(std::span<const Vec3> points);
/// The most that the linear function with this gradient changes under that noise.
inline double noise_along(const Vec3 &gradient, const Vec3 &noise) {
  return std::abs(gradient[0]) * noise[0] + std::abs(gradient[1]) * noise[1] +
         std::abs(gradient[2]) * noise[2];
}

SimplexGeometry simplex_geometry(const Corners &corners, int dim);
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
/// The volume of a cell as the host stated it, which in a layered grid is not that of its
/// simplices.
double stated_volume(const Mesh &mesh, Id cell);
FaceGeometry face_geometry(const Mesh &mesh, Id face);

}  // namespace sdhdg
