#include "nonlinear/physics.hpp"

namespace sdhdg {
namespace {

bool is_at_rest(const Source &velocity) {
  if (velocity.setting == nullptr) return true;
  if (velocity.setting->form == Setting::Form::callback) return false;
  return std::ranges::all_of(
      row(velocity.setting->values, velocity.entry, velocity.setting->components),
      [](double component) { return component == 0; });
}

void mark_walls(const Cells &cells, const SampledData &data, Conditions &conditions) {
  for (Id rim = 0; rim < count_of(conditions.kinds); ++rim) {
    const RimKind &kind = *conditions.kinds[rim];
    const Setting *roughness = data.cover(Slot::roughness)[rim].setting;
    const bool is_named = roughness != nullptr && roughness->tag != SDHDG_ALL;
    const bool is_wall = kind.quantity == SDHDG_BC_VELOCITY
                             ? is_at_rest(data.cover(Slot::boundary)[rim])
                             : kind.quantity == SDHDG_BC_SLIP && is_named;
    if (is_wall) conditions.kinds[rim] = kind_of(SDHDG_ROUGHNESS);
    if (!is_named || conditions.physics.has_wall_law(*conditions.kinds[rim])) continue;
    fail(SDHDG_ERROR_DATA, "SDHDG_ROUGHNESS on tag ", roughness->tag, " reaches the facet at ",
         point_text(facet_centroid(cells.mesh, cells.domain.rim_facets[rim]), cells.mesh.dim),
         ", which has ", find_quantity(kind.quantity).name,
         "; it applies to beds and to walls at rest, whose velocity is unset or given as zeros");
  }
}

}  // namespace

void choose_physics(const Cells &cells, const SampledData &data, Conditions &conditions) {
  const Options &options = cells.options;
  const auto acts = [&](bool is_set, Region region) {
    return is_set && cells.communicator.any(cells.count(region) > 0);
  };
  const auto is_set = [&](Slot slot) { return cells.communicator.any(!data.cover(slot).empty()); };
  conditions.physics = {acts(options.convection, stokes), acts(options.turbulence, stokes),
                        acts(is_set(Slot::canopy_drag), stokes),
                        acts(is_set(Slot::forchheimer), darcy)};
  if (conditions.physics.turbulence) mark_walls(cells, data, conditions);
}

void require_density(const Cells &cells, const SampledData &data, const Physics &physics) {
  if (!physics.convection && !physics.turbulence) return;
  for (const Id simplex : cells.simplices[stokes]) {
    const Sample density = data.density[simplex];
    const bool is_zero = density.largest(cells.element.cell_rule.size()) == 0;
    if (density && !(is_zero && physics.turbulence)) continue;
    fail(SDHDG_ERROR_DATA, "Stokes ", cells.describe(simplex), " has no density, which the option ",
         physics.turbulence ? "turbulence" : "convection", " needs; set SDHDG_DENSITY on its tag");
  }
}

}  // namespace sdhdg
