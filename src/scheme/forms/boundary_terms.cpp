#include "scheme/forms/boundary_terms.hpp"

#include "core/round_off.hpp"
#include "core/small_matrix.hpp"

namespace sdhdg {

void integrate_leakage(const ReferenceElement &e, double area, std::span<const Drag> drags,
                       double *matrix) {
  const int size = e.facet_size;
  const double most = std::ranges::max(drags, {}, &Drag::resistance).resistance;
  std::fill_n(matrix, size * size, 0.0);
  for (int q = 0; q < e.facet_rule.size(); ++q) {
    const double weight = e.facet_rule.weights[q] *
                          std::max(drags[q].resistance / most, round_off::least_resistance_share);
    for (int i = 0; i < size * size; ++i)
      matrix[i] += weight * e.facet_values[q][i / size] * e.facet_values[q][i % size];
  }
  invert_positive_definite(matrix, size);
  for (int i = 0; i < size * size; ++i) matrix[i] *= area / most;
}

void add_traction(const Spaces &spaces, Id rim, int point, double pressure, const Vec3 &tangential,
                  std::span<Vec3> node_force) {
  const ReferenceElement &e = spaces.element;
  const double weight = e.facet_rule.weights[point] * spaces.rim[rim].geometry.area;
  for (int m = 0; m < e.facet_size; ++m) {
    const Id node = spaces.trace.rim_nodes[rim][m];
    const Vec3 traction = spaces.trace.to_axes(spaces.trace.entity_of(node), tangential) -
                          pressure * spaces.trace.rim_normals[rim][m];
    node_force[node] = node_force[node] + weight * e.node_values[point][m] * traction;
  }
}

}  // namespace sdhdg
