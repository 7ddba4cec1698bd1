#include "scheme/loads/loads.hpp"

namespace sdhdg {

void Loads::clear(const Spaces &spaces, const ReferencePressure *relative_to) {
  if (relative_to != nullptr) {
    reference = *relative_to;
  } else {
    reference.set_zero(spaces);
  }
  for (Table<Pack> *table : {&force[stokes], &force[darcy], &source, &history}) table->assign(0, 0);
  well_rate.assign(spaces.cells.mesh.simplex_count(), 0);
  node_velocity.assign(spaces.trace.node_count(), {});
  node_force.assign(spaces.trace.node_count(), {});
  rim_flux.assign(std::ssize(spaces.rim), spaces.element.facet_size);
  rim_pressure.assign(std::ssize(spaces.rim), spaces.element.facet_size);
  well_turnover.assign(spaces.pieces.count, 0);
  net_inflow.assign(spaces.pieces.count, 0);
  level_flux.assign(spaces.level_count(), 0);
  port_pressure.assign(spaces.port_count(), 0);
  lakes.clear();
  bore_columns.clear();
}

}  // namespace sdhdg
