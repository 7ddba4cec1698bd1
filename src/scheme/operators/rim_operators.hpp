// The matrices of friction, resistance and leakage on all rim facets.
#pragma once

#include "core/round_off.hpp"
#include "scheme/forms/flux_coupling.hpp"
#include "scheme/forms/interface_slip.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

class RimOperators {
 public:
  RimOperators(const Spaces &spaces, const SampledData &data, const CellOperators &cell_operators);

  /// Sets `changed` for each part of the facet matrix that has new terms. Collective.
  void update(std::array<bool, 2> &changed);

  /// a_h^I, as from integrate_drag. Null for a facet that has no such term.
  [[nodiscard]] const double *drag(Id rim) const {
    return spaces_.rim[rim].kind->is_leaky() ? nullptr : matrix_of(rim);
  }
  /// As from integrate_leakage, or null.
  [[nodiscard]] const double *leakage(Id rim) const {
    return spaces_.rim[rim].kind->is_leaky() ? matrix_of(rim) : nullptr;
  }
  /// The parts of the matrix that have a facet's resistance or leakage, and its friction.
  [[nodiscard]] Region resistance_part(Id rim) const {
    const RimKind &kind = *spaces_.rim[rim].kind;
    return kind.place == FacetPlace::darcy_boundary || kind.joins_regions() ? darcy : stokes;
  }
  [[nodiscard]] Region friction_part(Id rim) const {
    return spaces_.rim[rim].kind->joins_regions() ? spaces_.conditions.friction_part
                                                  : resistance_part(rim);
  }
  [[nodiscard]] FluxCoupling flux_coupling(Id rim) const {
    return {spaces_, rim, levels_carry_bed()};
  }

  /// The greatest h^2 / K on the interface; see core/round_off.hpp.
  [[nodiscard]] double tightness() const { return tightness_; }
  /// Whether a body's level includes the Darcy pressures of its interface; see spaces/spaces.hpp.
  /// Only the Darcy part of the matrix depends on it.
  [[nodiscard]] bool levels_carry_bed() const { return tightness_ > round_off::tight_bed; }
  [[nodiscard]] bool rides_on_level(Id rim) const {
    return spaces_.rim[rim].rides_on_level(levels_carry_bed());
  }

  /// Whether a Stokes facet is a wall, or has so much friction that it acts as one.
  [[nodiscard]] bool stops_slip(Id rim) const;
  [[nodiscard]] bool has_friction(Id rim) const;
  [[nodiscard]] bool has_resistance(Id rim) const;

 private:
  [[nodiscard]] const double *matrix_of(Id rim) const {
    return row_[rim] == none ? nullptr : matrices_[row_[rim]];
  }
  [[nodiscard]] std::span<const Drag> drags_of(Id rim) const;
  [[nodiscard]] Drag boundary_drag(Id rim, int point) const;
  [[nodiscard]] Drag interface_drag(Id rim, int point) const;
  void find_tightness();

  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &cell_operators_;
  double tightness_ = 0;
  std::vector<Id> row_;  // [rim], in the tables below
  Table<Drag> drags_;    // [][facet point]
  Table<double> matrices_;
};

}  // namespace sdhdg
