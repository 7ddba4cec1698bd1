#include "nonlinear/local_flow.hpp"

namespace sdhdg {

PointTables::PointTables(const ReferenceElement &e) {
  for (int a = 0; a < e.dim; ++a) slopes[a].assign(e.cell_rule.size(), e.scalar_size);
  for (int q = 0; q < e.cell_rule.size(); ++q) {
    std::array<Vec3, max_basis_size> gradients{};
    e.basis.differentiate(e.cell_rule.points[q], gradients.data());
    for (int a = 0; a < e.dim; ++a) {
      for (int n = 0; n < e.scalar_size; ++n) slopes[a][q][n] = gradients[n][a];
    }
  }
  for (int side = 0; side < e.sides; ++side) {
    side_values[side].assign(e.facet_rule.size(), e.scalar_size);
    for (int q = 0; q < e.facet_rule.size(); ++q)
      e.basis.evaluate(point_on_side(e.dim, side, e.facet_rule.points[q]), side_values[side][q]);
  }
}

}  // namespace sdhdg
