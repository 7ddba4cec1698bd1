#include "scheme/forms/flux_coupling.hpp"

namespace sdhdg {

FluxCoupling::FluxCoupling(const Spaces &spaces, Id rim, bool levels_carry_bed)
    : spaces_(spaces), rim_(rim), area_(spaces.rim[rim].geometry.area) {
  const RimFacet &facet = spaces.rim[rim];
  if (!facet.carries_trace_flux()) return;
  const bool is_interface = facet.kind->is_interface();
  // A port's level is its pressure, less that of its body.
  level_sign_ = facet.port != none ? 1 : (facet.rides_on_level(levels_carry_bed) ? 0 : -1);
  // The two sides of a periodic pair cancel in it.
  if (facet.seam != none) level_sign_ = 0;
  pressures_[count_++] = {spaces.facet_blocks[facet.facet][stokes], -1, stokes};
  if (is_interface) pressures_[count_++] = {spaces.facet_blocks[facet.facet][darcy], 1, darcy};
  if (facet.seam != none) return;
  pressures_[count_++] = {spaces.level_block(spaces.rim_level[rim]), level_sign_,
                          is_interface ? darcy : stokes};
}

double FluxCoupling::flux(const Vec3 *velocity) const {
  double sum = 0;
  for (int m = 0; m < spaces_.element.facet_size; ++m)
    sum += weight({none, 1}, 0, m) * spaces_.normal_velocity(rim_, m, velocity[m]);
  return sum;
}

}  // namespace sdhdg
