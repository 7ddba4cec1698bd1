// The facets on the boundary and the interface, and the kind of condition on each.
#pragma once

#include "problem/cover.hpp"
#include "scheme/spaces/cells.hpp"

namespace sdhdg {

enum class RimKind : std::uint8_t {
  interface,
  velocity,
  traction,
  slip,
  outlet,
  porous,
  stokes_port,
  flux,
  pressure,
  leaky,
  darcy_port
};

/// The kind of facet that a boundary or interface quantity belongs to.
RimKind kind_of(int quantity);

/// The facets of a tag with a prescribed flow rate, which share one unknown pressure.
struct Port {
  int quantity = 0;
  int tag = 0;

  auto operator<=>(const Port &) const = default;
};

/// What the unknowns depend on, besides the cells.
struct Conditions {
  std::vector<RimKind> kinds;  // [rim]
  std::vector<Id> port_of;     // [rim], or `none`
  std::vector<Port> ports;     // the same on all ranks
  double corner_angle = 0;
  bool smooth_interface = false;

  /// Collective.
  void classify(const Problem &problem, const Cover &boundary);
  bool operator==(const Conditions &) const = default;
};

struct RimFacet {
  Id facet = none;
  RimKind kind = RimKind::interface;
  Id port = none;
  std::array<Id, 2> simplex = {none, none};  // [region], on this rank
  std::array<int, 2> side{};                 // [region]
  FacetGeometry geometry;                    // the normal points out, or from Stokes into Darcy
  /// How far the round-off in the coordinates can turn the normal, and change the area.
  double normal_noise = 0;
  double area_noise = 0;

  [[nodiscard]] Id any_simplex() const { return std::max(simplex[stokes], simplex[darcy]); }
  /// Whether the pressure outside the free fluid is given here.
  [[nodiscard]] bool is_open() const {
    return kind == RimKind::traction || kind == RimKind::outlet || kind == RimKind::porous;
  }
  /// Whether this rank ties the Stokes cell's u.n to the facet velocity here.
  [[nodiscard]] bool carries_trace_flux() const {
    return simplex[stokes] != none && kind != RimKind::velocity && kind != RimKind::slip;
  }
};

std::vector<RimFacet> describe_rim(const Cells &cells, const Conditions &conditions);

}  // namespace sdhdg
