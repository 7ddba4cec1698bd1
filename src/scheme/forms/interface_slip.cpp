#include "scheme/forms/interface_slip.hpp"

namespace sdhdg {
namespace {

Mat3 scaled(double factor, const Mat3 &m) { return {factor * m[0], factor * m[1], factor * m[2]}; }

}  // namespace

Mat3 plain_friction(double gamma, const Vec3 &normal, int dim) {
  Mat3 projector{};
  for (int i = 0; i < dim; ++i) {
    projector[i] = -normal[i] * normal;
    projector[i][i] += 1;
  }
  return scaled(gamma, projector);
}

Mat3 beavers_joseph_friction(double factor, const Mat3 &permeability, const FacetGeometry &facet,
                             int dim) {
  const Mat3 &k = permeability;
  const Vec3 s = 1 / norm(facet.edges[0]) * facet.edges[0];
  const Vec3 t = dim == 3 ? cross(facet.normal, s) : Vec3{};
  const double a = dot(s, k * s);
  const double b = dot(s, k * t);
  const double c = dim == 3 ? dot(t, k * t) : a;
  // For A = [a b; b c] and r = sqrt(det A), the root of A is (A + r I) / sqrt(a + c + 2 r).
  const double r = std::sqrt(a * c - b * b);
  const double scale = 1 / (r * std::sqrt(a + c + 2 * r));
  Mat3 root{};
  for (int i = 0; i < dim; ++i)
    root[i] = scale * (((c + r) * s[i] - b * t[i]) * s + ((a + r) * t[i] - b * s[i]) * t);
  return scaled(factor, root);
}

void integrate_drag(const Spaces &spaces, Id rim, std::span<const Drag> drags, double *matrix) {
  const ReferenceElement &e = spaces.element;
  const TraceSpace &trace = spaces.trace;
  const int size = e.facet_size * e.dim;
  std::fill_n(matrix, size * size, 0.0);
  for (int q = 0; q < e.facet_rule.size(); ++q) {
    const Drag &drag = drags[q];
    const double weight = e.facet_rule.weights[q] * spaces.rim[rim].geometry.area;
    // Each function's value at this point, and its normal part.
    std::array<Vec3, 3 * max_facet_basis_size> value;
    std::array<double, 3 * max_facet_basis_size> normal;
    for (int i = 0; i < size; ++i) {
      const int m = i / e.dim;
      Vec3 axis{};
      axis[i % e.dim] = e.node_values[q][m];
      value[i] = trace.to_cartesian(trace.entity_of(trace.rim_nodes[rim][m]), axis);
      normal[i] = dot(axis, trace.rim_normals[rim][m]);
      const Vec3 force = weight * (drag.friction * value[i]);
      for (int j = 0; j <= i; ++j) {
        matrix[i * size + j] +=
            dot(force, value[j]) + weight * drag.resistance * normal[i] * normal[j];
        matrix[j * size + i] = matrix[i * size + j];
      }
    }
  }
}

}  // namespace sdhdg
