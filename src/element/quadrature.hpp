// Quadrature on the reference interval, triangle and tetrahedron.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

struct Quadrature {
  std::vector<Vec3> points;
  std::vector<double> weights;  // positive, with sum 1: a rule gives the mean

  [[nodiscard]] int size() const { return count_of(weights); }
};

/// A rule exact to `degree`, with all points inside. Up to degree 14 on triangles and 10 on
/// tetrahedra it has all the simplex's symmetries, so that results do not depend on numbering.
Quadrature quadrature(int dim, int degree);

/// The degree + 1 Gauss-Lobatto points on [0, 1].
std::vector<double> lobatto_points(int degree);

/// The point of the reference simplex at `s` on its facet opposite vertex `side`.
Vec3 point_on_side(int dim, int side, const Vec3 &s);

inline Vec3 side_centroid(int dim, int side) {
  Vec3 centroid = {1.0 / dim, 1.0 / dim, dim == 3 ? 1.0 / dim : 0};
  if (side > 0) centroid[side - 1] = 0;
  return centroid;
}

}  // namespace sdhdg
