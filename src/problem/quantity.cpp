#include "problem/quantity.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/semidefinite.hpp"

namespace sdhdg {
namespace {

using enum Shape;
using enum Range;

// clang-format off
constexpr auto quantities = std::to_array<Quantity>({
  {SDHDG_VISCOSITY, "SDHDG_VISCOSITY", Slot::viscosity, Support::cells, scalar, positive},
  {SDHDG_PERMEABILITY, "SDHDG_PERMEABILITY", Slot::conductivity, Support::darcy_cells, tensor, semidefinite},
  {SDHDG_MOBILITY, "SDHDG_MOBILITY", Slot::conductivity, Support::darcy_cells, tensor, semidefinite},
  {SDHDG_BODY_FORCE, "SDHDG_BODY_FORCE", Slot::force, Support::cells, vector, any},
  {SDHDG_SOURCE, "SDHDG_SOURCE", Slot::source, Support::darcy_cells, scalar, any},
  {SDHDG_DENSITY, "SDHDG_DENSITY", Slot::density, Support::stokes_cells, scalar, not_negative},
  {SDHDG_STORAGE, "SDHDG_STORAGE", Slot::storage, Support::darcy_cells, scalar, not_negative},
  {SDHDG_INITIAL_VELOCITY, "SDHDG_INITIAL_VELOCITY", Slot::initial_velocity, Support::stokes_cells, vector, any},
  {SDHDG_INITIAL_PRESSURE, "SDHDG_INITIAL_PRESSURE", Slot::initial_pressure, Support::darcy_cells, scalar, any},
  {SDHDG_BRINKMAN_DRAG, "SDHDG_BRINKMAN_DRAG", Slot::brinkman_drag, Support::stokes_cells, scalar, not_negative},
  {SDHDG_FORCHHEIMER, "SDHDG_FORCHHEIMER", Slot::forchheimer, Support::darcy_cells, scalar, not_negative},
  {SDHDG_MIXING_LENGTH, "SDHDG_MIXING_LENGTH", Slot::mixing_length, Support::stokes_cells, scalar, not_negative},
  {SDHDG_CANOPY_DRAG, "SDHDG_CANOPY_DRAG", Slot::canopy_drag, Support::stokes_cells, scalar, not_negative},
  {SDHDG_ROUGHNESS, "SDHDG_ROUGHNESS", Slot::roughness, Support::stokes_rim, scalar, not_negative},
  {SDHDG_SLIP_COEFFICIENT, "SDHDG_SLIP_COEFFICIENT", Slot::slip, Support::interface, scalar, not_negative},
  {SDHDG_SLIP_FRICTION, "SDHDG_SLIP_FRICTION", Slot::slip, Support::interface, scalar, not_negative},
  {SDHDG_INTERFACE_RESISTANCE, "SDHDG_INTERFACE_RESISTANCE", Slot::resistance, Support::interface, scalar, not_negative},
  {SDHDG_FLUX_JUMP, "SDHDG_FLUX_JUMP", Slot::flux_jump, Support::interface, scalar, any},
  {SDHDG_NORMAL_STRESS_JUMP, "SDHDG_NORMAL_STRESS_JUMP", Slot::normal_stress_jump, Support::interface, scalar, any},
  {SDHDG_TANGENTIAL_STRESS_JUMP, "SDHDG_TANGENTIAL_STRESS_JUMP", Slot::tangential_stress_jump, Support::interface, vector, any},
  {SDHDG_BC_VELOCITY, "SDHDG_BC_VELOCITY", Slot::boundary, Support::stokes_boundary, vector, any},
  {SDHDG_BC_TRACTION, "SDHDG_BC_TRACTION", Slot::boundary, Support::stokes_boundary, vector, any},
  {SDHDG_BC_SLIP, "SDHDG_BC_SLIP", Slot::boundary, Support::stokes_boundary, scalar, not_negative},
  {SDHDG_BC_OUTLET_PRESSURE, "SDHDG_BC_OUTLET_PRESSURE", Slot::boundary, Support::stokes_boundary, scalar, any},
  {SDHDG_BC_POROUS, "SDHDG_BC_POROUS", Slot::boundary, Support::stokes_boundary, triple, not_negative_after_first},
  {SDHDG_BC_STOKES_FLOW_RATE, "SDHDG_BC_STOKES_FLOW_RATE", Slot::boundary, Support::stokes_boundary, scalar, any},
  {SDHDG_BC_FLUX, "SDHDG_BC_FLUX", Slot::boundary, Support::darcy_boundary, scalar, any},
  {SDHDG_BC_PRESSURE, "SDHDG_BC_PRESSURE", Slot::boundary, Support::darcy_boundary, scalar, any},
  {SDHDG_BC_LEAKY, "SDHDG_BC_LEAKY", Slot::boundary, Support::darcy_boundary, pair, not_negative_after_first},
  {SDHDG_BC_DARCY_FLOW_RATE, "SDHDG_BC_DARCY_FLOW_RATE", Slot::boundary, Support::darcy_boundary, scalar, any},
  {SDHDG_BC_FREE_SURFACE, "SDHDG_BC_FREE_SURFACE", Slot::boundary, Support::stokes_boundary, scalar, positive},
  {SDHDG_PRESSURE_DROP, "SDHDG_PRESSURE_DROP", Slot::pressure_drop, Support::boundary, scalar, any},
  {SDHDG_RAIN, "SDHDG_RAIN", Slot::rain, Support::stokes_boundary, scalar, not_negative},
  {SDHDG_EVAPORATION, "SDHDG_EVAPORATION", Slot::evaporation, Support::stokes_boundary, scalar, not_negative},
  {SDHDG_LAKE_INFLOW, "SDHDG_LAKE_INFLOW", Slot::lake_inflow, Support::stokes_boundary, scalar, any},
  {SDHDG_INITIAL_STAGE, "SDHDG_INITIAL_STAGE", Slot::initial_stage, Support::stokes_boundary, scalar, any},
});
// clang-format on

/// Magnitudes beyond these would overflow in the scheme's products.
constexpr double largest_value = 1e100;
constexpr double least_coefficient = 1e-60;
constexpr double largest_coefficient = 1e60;

const char *positive_fault(std::span<const double> value) {
  for (const double entry : value) {
    if (entry <= 0) return "must be positive";
    if (entry < least_coefficient || entry > largest_coefficient) {
      return "must lie between 1e-60 and 1e60";
    }
  }
  return nullptr;
}

const char *conductivity_fault(std::span<const double> diagonal) {
  for (const double entry : diagonal) {
    if (entry < 0) return "must be positive or zero";
    if (entry > 0 && positive_fault({&entry, 1}) != nullptr)
      return "must lie between 1e-60 and 1e60, or be zero";
  }
  return nullptr;
}

const char *tensor_fault(std::span<const double> value, int dim) {
  constexpr const char *indefinite = "must be positive definite or semidefinite";
  if (count_of(value) != dim * dim) return conductivity_fault(value);
  const Vec3 diagonal = {value[0], value[dim + 1], dim == 3 ? value[8] : 1.0};
  if (std::ranges::min(diagonal) < 0) return indefinite;
  if (const char *fault = conductivity_fault(diagonal)) return fault;
  Mat3 tensor{};
  for (int i = 0; i < dim; ++i) {
    for (int j = 0; j <= i; ++j) {
      const double scale = std::sqrt(diagonal[i] * diagonal[j]);
      if (std::abs(value[i * dim + j] - value[j * dim + i]) > 1e-6 * scale)
        return "must be symmetric";
      tensor[i][j] = tensor[j][i] = (value[i * dim + j] + value[j * dim + i]) / 2;
    }
  }
  return nullity_of(tensor, dim).is_indefinite ? indefinite : nullptr;
}

}  // namespace

bool Quantity::is_flow_rate() const {
  return id == SDHDG_BC_STOKES_FLOW_RATE || id == SDHDG_BC_DARCY_FLOW_RATE ||
         id == SDHDG_BC_FREE_SURFACE || id == SDHDG_LAKE_INFLOW || id == SDHDG_PRESSURE_DROP;
}

int Quantity::component_count(int dim) const {
  if (shape == vector) return dim;
  return shape == tensor ? 1 : static_cast<int>(shape) + 1;
}

void Quantity::check_components(int components, int dim) const {
  if (shape == tensor) {
    if (components == 1 || components == dim || components == dim * dim) return;
    fail(SDHDG_ERROR_ARGUMENT, "components is ", components, ", but ", name, " has 1, ", dim,
         " or ", dim * dim);
  }
  const int expected = component_count(dim);
  if (components != expected) {
    fail(SDHDG_ERROR_ARGUMENT, "components is ", components, ", but ", name, " has ", expected);
  }
}

const char *Quantity::fault(std::span<const double> value, int dim) const {
  for (const double entry : value) {
    if (std::abs(entry) <= largest_value) continue;
    return std::isfinite(entry) ? "must be below 1e100 in size" : "must be finite";
  }
  const auto negative = [](double entry) { return entry < 0; };
  switch (range) {
    case positive:
      return positive_fault(value);
    case not_negative:
      return negative(value[0]) ? "must not be negative" : nullptr;
    case not_negative_after_first:
      return std::any_of(value.begin() + 1, value.end(), negative)
                 ? "must have no negative resistance or friction"
                 : nullptr;
    case semidefinite:
      return tensor_fault(value, dim);
    default:
      return nullptr;
  }
}

const Quantity &find_quantity(int id) {
  for (const Quantity &quantity : quantities) {
    if (quantity.id == id) return quantity;
  }
  fail(SDHDG_ERROR_ARGUMENT, "quantity is ", id, ", which is none of those in sdhdg.h");
}

const char *support_name(Support support) {
  constexpr std::array names = {"cells",
                                "Stokes cells",
                                "Darcy cells",
                                "interface facets",
                                "Stokes boundary facets",
                                "Darcy boundary facets",
                                "interface or Stokes boundary facets",
                                "boundary facets"};
  return names[static_cast<int>(support)];
}

std::string values_text(std::span<const double> value) {
  if (value.size() == 1) return text(value[0]);
  std::string joined;
  for (const double entry : value) joined += text(joined.empty() ? "(" : ", ", entry);
  return joined + ")";
}

}  // namespace sdhdg
