// The host's data at the quadrature points of simplices and rim facets.
#pragma once

#include "problem/samples.hpp"
#include "scheme/spaces/cells.hpp"

namespace sdhdg {

/// The Darcy cell's K at a point of the interface, or its kappa with `is_mobility`.
struct Bed {
  Mat3 tensor{};
  bool is_mobility = false;
  int point = 0;
};

/// The items of Samples are simplices, or positions in Domain::rim_facets. Data on an interface
/// facet between two ranks are read on the rank with the Stokes cell.
class SampledData {
 public:
  SampledData(const Problem &problem, const Cells &cells);

  /// Collective.
  void update_covers(const Reporter &reporter);
  [[nodiscard]] const Cover &cover(Slot slot) const { return covers_[static_cast<int>(slot)]; }

  /// Sets `changed` for each region whose cells have new coefficients, and refuses missing ones.
  /// Collective.
  void read_coefficients(double time, bool transient, std::array<bool, 2> &changed);
  /// The part of that which is on the interface. Missing coefficients pass. Collective.
  void read_interface(double time);
  /// Whether that would run a callback. Collective.
  [[nodiscard]] bool interface_has_callbacks() const;
  /// On the rank with the Stokes cell.
  [[nodiscard]] const Bed &bed_at(Id rim, int point) const { return beds_[bed_rows_[rim]][point]; }
  /// Whether any cell of a region has a density or a storage. Collective.
  [[nodiscard]] bool has_time_term(Region region) const;
  void read_boundary(double time);
  void read_loads(double time);
  /// Reads any slot at the points of another rule.
  void read_with(const Quadrature &rule, Slot slot, double time, Samples &samples) const;

  Samples viscosity, conductivity, density, storage;
  Samples brinkman_drag, forchheimer, mixing_length, canopy_drag, roughness;
  Samples force, source;
  /// At the interface, from just inside the Stokes and the Darcy cell.
  Samples rim_viscosity, rim_conductivity;
  Samples slip, resistance;
  Samples barrier_resistance;  // [facet], between two Darcy cells
  Samples flux_jump, normal_stress_jump, tangential_stress_jump;
  Samples rain, evaporation;
  Samples boundary;
  Samples boundary_nodes;  // SDHDG_BC_VELOCITY at the facet's nodes

 private:
  using Changed = FunctionRef<void(Id item)>;
  void sample(Samples &samples, Slot slot, const Sites &sites, double time,
              const Changed *changed) const;
  void sample_cells(Samples &samples, Slot slot, std::span<const Vec3> points, double time,
                    const Changed *changed) const;
  void sample_rim(Samples &samples, Slot slot, std::span<const Vec3> points, double time,
                  const Changed *changed, int only_quantity = 0) const;
  void sample_beside_interface(Samples &samples, Slot slot, int region, double time) const;
  void read_barriers(double time, bool &changed);
  void require_coefficients() const;
  void share_beds();

  const Problem &problem_;
  const Cells &cells_;
  std::array<Cover, slot_count> covers_;
  std::vector<Id> bed_rows_;  // [rim], or `none`
  Table<Bed> beds_;           // [][facet point]
};

}  // namespace sdhdg
