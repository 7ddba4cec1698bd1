// The kinds of condition on the boundary and the interface: what each holds, frees and loads.
#pragma once

#include "scheme/spaces/cells.hpp"

namespace sdhdg {

/// What a condition holds of the facet velocity. Its other components are free.
enum class Held : std::uint8_t { nothing, normal, tangential, everything };

/// What the host's data load the facet with.
enum class Given : std::uint8_t {
  nothing,
  jumps,     ///< in flux and stress
  velocity,  ///< which is also a flux
  flux,
  traction,  ///< whose normal part is a pressure
  pressure,
  flow_rate  ///< of all the facets of a port, which share one unknown pressure
};

// In place of a quantity. The ground behind a sealed facet passes no water across it.
inline constexpr int sealed_interface = -1;
inline constexpr int sealed_boundary = -2;
inline constexpr int periodic_stokes = -3;
inline constexpr int periodic_darcy = -4;

struct RimKind {
  int quantity;  // that chooses it; 0 for the interface
  FacetPlace place;
  Held held;
  Given given;
  bool is_bed;            // its flux may be a tiny part of the slip, as into porous ground
  bool holds_pressure;    // the Darcy pressure on it is no unknown of its own
  int resistance;         // which component of its data is R, or `none`
  int friction;           // likewise gamma
  bool has_own_velocity;  // in the robust scheme

  [[nodiscard]] bool is_interface() const { return place == FacetPlace::interface; }
  [[nodiscard]] bool is_sealed() const {
    return quantity == sealed_interface || quantity == sealed_boundary;
  }
  [[nodiscard]] bool is_periodic() const {
    return quantity == periodic_stokes || quantity == periodic_darcy;
  }
  /// Whether water passes between a Stokes and a Darcy cell.
  [[nodiscard]] bool joins_regions() const { return is_interface() && is_bed; }
  /// A lake's lid, whose facets share one normal velocity in either scheme.
  [[nodiscard]] bool is_lid() const { return quantity == SDHDG_BC_FREE_SURFACE; }
  [[nodiscard]] bool gives_pressure() const {
    return given == Given::pressure || given == Given::traction;
  }
  [[nodiscard]] bool gives_darcy_pressure() const {
    return gives_pressure() && place == FacetPlace::darcy_boundary;
  }
  /// Whether the pressure outside the free fluid is given.
  [[nodiscard]] bool is_open() const {
    return gives_pressure() && place == FacetPlace::stokes_boundary;
  }
  /// Open with nothing in between, so that the fluid's pressure level follows at once.
  [[nodiscard]] bool sets_level() const { return is_open() && !is_bed; }
  /// Whether u.n is known before the solve.
  [[nodiscard]] bool fixes_flux() const {
    return held == Held::normal || held == Held::everything || given == Given::flux;
  }
  [[nodiscard]] bool is_leaky() const {
    return place == FacetPlace::darcy_boundary && resistance != none;
  }
};

// clang-format off
inline constexpr auto rim_kinds = std::to_array<RimKind>({
  //                           place                        held              given             bed    holds p R     gamma own
  {0,                         FacetPlace::interface,       Held::nothing,    Given::jumps,     true,  false, none, none, true},
  {SDHDG_BC_VELOCITY,         FacetPlace::stokes_boundary, Held::everything, Given::velocity,  false, false, none, none, false},
  {SDHDG_BC_TRACTION,         FacetPlace::stokes_boundary, Held::nothing,    Given::traction,  false, false, none, none, false},
  {SDHDG_BC_SLIP,             FacetPlace::stokes_boundary, Held::normal,     Given::nothing,   false, false, none, 0,    false},
  {SDHDG_ROUGHNESS,           FacetPlace::stokes_boundary, Held::normal,     Given::nothing,   false, false, none, none, true},
  {SDHDG_BC_OUTLET_PRESSURE,  FacetPlace::stokes_boundary, Held::tangential, Given::pressure,  false, false, none, none, true},
  {SDHDG_BC_POROUS,           FacetPlace::stokes_boundary, Held::nothing,    Given::pressure,  true,  false, 1,    2,    true},
  {SDHDG_BC_STOKES_FLOW_RATE, FacetPlace::stokes_boundary, Held::tangential, Given::flow_rate, false, false, none, none, true},
  {SDHDG_BC_FREE_SURFACE,     FacetPlace::stokes_boundary, Held::nothing,    Given::flow_rate, true,  false, none, none, true},
  {SDHDG_BC_FLUX,             FacetPlace::darcy_boundary,  Held::nothing,    Given::flux,      false, false, none, none, false},
  {SDHDG_BC_PRESSURE,         FacetPlace::darcy_boundary,  Held::nothing,    Given::pressure,  false, true,  none, none, false},
  {SDHDG_BC_LEAKY,            FacetPlace::darcy_boundary,  Held::nothing,    Given::pressure,  false, false, 1,    none, false},
  {SDHDG_BC_DARCY_FLOW_RATE,  FacetPlace::darcy_boundary,  Held::nothing,    Given::flow_rate, false, true,  none, none, false},
  {periodic_stokes,           FacetPlace::stokes_boundary, Held::nothing,    Given::nothing,   false, false, none, none, true},
  {periodic_darcy,            FacetPlace::darcy_boundary,  Held::nothing,    Given::nothing,   false, false, none, none, false},
  {sealed_interface,          FacetPlace::interface,       Held::normal,     Given::nothing,   false, false, none, none, false},
  {sealed_boundary,           FacetPlace::darcy_boundary,  Held::normal,     Given::nothing,   false, false, none, none, false},
});
// clang-format on

/// The kind of facet that a boundary or interface quantity belongs to.
inline const RimKind *kind_of(int quantity) {
  for (const RimKind &kind : rim_kinds) {
    if (kind.quantity == quantity) return &kind;
  }
  return kind_of(0);
}

}  // namespace sdhdg
