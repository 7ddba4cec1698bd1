// The facets on the boundary and the interface, and the kind of condition on each.
#pragma once

#include "problem/cover.hpp"
#include "scheme/spaces/rim_kind.hpp"

namespace sdhdg {

/// The facet velocity on a rim facet.
enum class FacetVelocity : std::uint8_t {
  continuous,    ///< shared with its neighbours, as in the paper
  own,           ///< shared with no other facet
  own_mean_flux  ///< likewise, and its normal part is one constant
};

/// The facets of a tag with a prescribed flow rate, which share one unknown pressure.
struct Port {
  /// In place of a quantity, for a well's bore. Its tag is the well's number.
  static constexpr int bore = 1000;

  int quantity = 0;
  int tag = 0;

  auto operator<=>(const Port &) const = default;
};

/// The terms that are not linear; see nonlinear/physics.hpp.
struct Physics {
  bool convection = false;
  bool turbulence = false;
  bool canopy = false;
  bool forchheimer = false;

  /// Then the matrix is not symmetric.
  [[nodiscard]] bool in_stokes() const { return convection || turbulence || canopy; }
  [[nodiscard]] bool is_nonlinear() const { return in_stokes() || forchheimer; }
  /// Whether the law of the wall takes the place of a facet's friction.
  [[nodiscard]] bool has_wall_law(const RimKind &kind) const {
    return turbulence && (kind.is_interface() || (kind.is_bed && !kind.is_lid()) ||
                          kind.quantity == SDHDG_ROUGHNESS);
  }
  bool operator==(const Physics &) const = default;
};

/// A simplex that a bore feeds.
struct BoreLink {
  Id simplex = none;
  Id port = none;

  bool operator==(const BoreLink &) const = default;
};

/// What the unknowns depend on, besides the cells.
struct Conditions {
  std::vector<const RimKind *> kinds;  // [rim]
  std::vector<Id> port_of;             // [rim], or `none`
  std::vector<Port> ports;             // the same on all ranks
  Physics physics;
  double corner_angle = 0;
  bool smooth_interface = false;
  bool is_lifted = false;      // see forms/stokes_cell.hpp
  bool has_mean_flux = false;  // on any rank
  /// The part of the matrix with the interface's friction. In the Darcy part it lets the Stokes
  /// factors outlast any new permeability, but all the slip velocities join the border.
  Region friction_part = darcy;
  std::vector<FacetVelocity> velocities;  // [rim]

  Seams seams;  // those that are joined; see periodic.hpp
  bool constant_face_flux = false;
  // These are ascending; see barriers.hpp.
  std::vector<Id> sealed_facets;
  std::vector<Id> resistant_facets;
  std::vector<Id> impermeable_simplices;

  std::vector<BoreLink> bore_links;  // ascending

  [[nodiscard]] std::span<const BoreLink> bores_in(Id simplex) const {
    return {std::ranges::lower_bound(bore_links, simplex, {}, &BoreLink::simplex),
            std::ranges::upper_bound(bore_links, simplex, {}, &BoreLink::simplex)};
  }
  [[nodiscard]] bool is_sealed(Id facet) const {
    return std::ranges::binary_search(sealed_facets, facet);
  }
  [[nodiscard]] bool is_resistant(Id facet) const {
    return std::ranges::binary_search(resistant_facets, facet);
  }
  [[nodiscard]] bool is_impermeable(Id simplex) const {
    return std::ranges::binary_search(impermeable_simplices, simplex);
  }

  /// Reads the kinds and the ports, for the paper's scheme. Collective.
  void classify(const Problem &problem, const Cover &boundary);
  bool operator==(const Conditions &) const = default;
};

/// The option corner_angle. An angle of round-off is no corner.
double corner_in_radians(double degrees);

struct RimFacet {
  Id facet = none;
  const RimKind *kind = nullptr;
  FacetVelocity velocity = FacetVelocity::continuous;
  Id port = none;
  Id seam = none;                            // in Conditions::seams
  std::array<Id, 2> simplex = {none, none};  // [region], on this rank
  std::array<int, 2> side{};                 // [region]
  FacetGeometry geometry;                    // the normal points out, or from Stokes into Darcy
  /// How far the round-off in the coordinates can turn the normal, and change the area.
  double normal_noise = 0;
  double area_noise = 0;

  [[nodiscard]] Id any_simplex() const { return std::max(simplex[stokes], simplex[darcy]); }
  [[nodiscard]] double squared_size(int dim) const {
    return dim == 2 ? geometry.area * geometry.area : geometry.area;
  }
  [[nodiscard]] bool has_own_velocity() const {
    return simplex[stokes] != none && velocity != FacetVelocity::continuous;
  }
  /// Whether its Darcy pressure is relative to its level; see spaces.hpp.
  [[nodiscard]] bool rides_on_level(bool levels_carry_bed) const {
    return kind->joins_regions() ? levels_carry_bed : port != none && simplex[darcy] != none;
  }
  /// Whether this rank ties the Stokes cell's u.n to the facet velocity here.
  [[nodiscard]] bool carries_trace_flux() const {
    return simplex[stokes] != none && !kind->fixes_flux();
  }
};

std::vector<RimFacet> describe_rim(const Cells &cells, const Conditions &conditions);

}  // namespace sdhdg
