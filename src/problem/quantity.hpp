// The table of quantities: where each applies, its components and its range.
#pragma once

#include <span>
#include <string>

namespace sdhdg {

enum class Support {
  cells,
  stokes_cells,
  darcy_cells,
  interface,
  stokes_boundary,
  darcy_boundary,
  stokes_rim,
  boundary
};

/// Quantities of one slot compete for a place, and the latest setting wins it.
enum class Slot {
  viscosity,
  conductivity,
  force,
  source,
  density,
  storage,
  initial_velocity,
  initial_pressure,
  brinkman_drag,
  forchheimer,
  mixing_length,
  canopy_drag,
  slip,
  resistance,
  roughness,
  flux_jump,
  normal_stress_jump,
  tangential_stress_jump,
  rain,
  evaporation,
  lake_inflow,
  initial_stage,
  pressure_drop,
  boundary
};
inline constexpr int slot_count = static_cast<int>(Slot::boundary) + 1;

enum class Shape { scalar, pair, triple, vector, tensor };
enum class Range { any, positive, not_negative, not_negative_after_first, semidefinite };

struct Quantity {
  int id;
  const char *name;
  Slot slot;
  Support support;
  Shape shape;
  Range range;

  [[nodiscard]] bool on_cells() const { return support <= Support::darcy_cells; }
  /// Whether it is one number for a whole tag. As a boundary condition it then makes a port.
  [[nodiscard]] bool is_flow_rate() const;
  /// For a tensor, the fewest.
  [[nodiscard]] int component_count(int dim) const;
  /// Refuses a number of components that the quantity cannot have.
  void check_components(int components, int dim) const;
  /// What is wrong with a value, as in "must be positive"; null if nothing is.
  [[nodiscard]] const char *fault(std::span<const double> value, int dim) const;
};

/// Refuses an unknown id.
const Quantity &find_quantity(int id);
const char *support_name(Support support);
std::string values_text(std::span<const double> value);

}  // namespace sdhdg
