#include "scheme/loads/loads.hpp"

namespace sdhdg {

void Loads::clear(const Spaces &spaces) {
  hydrostatic_force.assign(spaces.pieces.count, {});
  datum.assign(spaces.pieces.count, 0);
  body_offset.assign(spaces.bodies.count, 0);
  for (Table<Pack> *table : {&force[stokes], &force[darcy], &source, &history}) table->assign(0, 0);
  well_rate.assign(spaces.cells.mesh.simplex_count(), 0);
  node_velocity.assign(spaces.trace.node_count(), {});
  node_force.assign(spaces.trace.node_count(), {});
  rim_flux.assign(std::ssize(spaces.rim), spaces.element.facet_size);
  rim_pressure.assign(std::ssize(spaces.rim), spaces.element.facet_size);
  level_flux.assign(spaces.level_count(), 0);
}

void Loads::add_reference_pressure(const Spaces &spaces, Id simplex, double sign,
                                   double *pressure) const {
  const ReferenceElement &e = spaces.element;
  const Id piece = spaces.pieces.of_simplex[simplex];
  const SimplexGeometry &geometry = spaces.cells.geometry[simplex];
  const Vec3 slope = transposed_times(geometry.jacobian, hydrostatic_force[piece]);
  for (int n = 0; n < std::min(e.sides, e.pressure_size); ++n) {
    double mode = n == 0 ? datum[piece] + hydrostatic(spaces, piece, geometry.origin) : 0;
    for (int a = 0; a < e.dim; ++a) mode += slope[a] * e.coordinate_modes[a][n];
    pressure[n] += sign * mode;
  }
}

void Loads::add_traction(const Spaces &spaces, Id rim, int point, double pressure,
                         const Vec3 &tangential) {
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
