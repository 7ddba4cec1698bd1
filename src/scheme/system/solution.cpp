#include "scheme/system/solution.hpp"

namespace sdhdg {

void Solution::reset(std::shared_ptr<const Domain> new_domain, int new_order) {
  domain = std::move(new_domain);
  order = new_order;
  const Index simplices = domain->mesh.simplex_count();
  const Index facets = domain->mesh.facet_count();
  const Index rim = std::ssize(domain->rim_facets);
  velocity.assign(simplices * dim() * velocity_size(), 0);
  pressure.assign(simplices * pressure_size(), 0);
  divergence.assign(simplices * pressure_size(), 0);
  pressure_detail.clear();
  clear_levels();
  well_rate.assign(simplices, 0);
  storage_rate.assign(simplices, 0);
  facet_flux.assign(facets, 0);
  facet_pressure.assign(2 * facets, 0);
  rim_traction.assign(rim * dim(), 0);
  rim_slip.assign(rim * dim(), 0);
  rim_flux_jump.assign(rim * facet_size(), 0);
}

}  // namespace sdhdg
