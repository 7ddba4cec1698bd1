// Friction, resistance and leakage on rim facets.
#pragma once

#include "scheme/operators/cell_operators.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

class RimOperators {
 public:
  RimOperators(const Spaces &spaces, const SampledData &data, const CellOperators &cells);

  /// Sets `changed` for each part of the facet matrix that has new terms. Collective.
  void update(std::array<bool, 2> &changed);

  /// [facet node * dim][facet node * dim], in the nodes' axes: the integral of
  /// u_t . gamma v_t + R u.n v.n. Null for a facet that has no such term.
  [[nodiscard]] const double *drag(Id rim) const {
    return position_[rim] == none || is_leaky(rim) ? nullptr : matrices_[position_[rim]];
  }
  /// [facet mode][facet mode]: the flux moments of a leaky facet for each mode of p - p0.
  [[nodiscard]] const double *leakage(Id rim) const { return matrices_[position_[rim]]; }
  /// Chooses whether a body's level includes the Darcy pressures of its interface; see
  /// scheme/spaces/spaces.hpp. Only the Darcy part of the matrix depends on it.
  void let_levels_carry_bed(bool carry) { levels_carry_bed_ = carry; }
  /// Whether a rim facet's Darcy pressure is relative to its level.
  [[nodiscard]] bool rides_on_level(Id rim) const {
    const RimKind kind = spaces_.rim[rim].kind;
    return kind == RimKind::darcy_port || (kind == RimKind::interface && levels_carry_bed_);
  }
  /// The level's part in the outside pressure less the Stokes pressure.
  [[nodiscard]] double level_sign(Id rim) const {
    if (spaces_.rim[rim].kind == RimKind::stokes_port) return 1;
    return rides_on_level(rim) ? 0 : -1;
  }

  [[nodiscard]] bool has_friction(Id rim) const;
  [[nodiscard]] bool has_resistance(Id rim) const;

 private:
  struct Drag {
    Mat3 friction{};
    double resistance = 0;

    bool operator==(const Drag &) const = default;
  };

  [[nodiscard]] bool is_leaky(Id rim) const { return spaces_.rim[rim].kind == RimKind::leaky; }
  [[nodiscard]] std::span<const Drag> drags_of(Id rim) const;
  void share_permeability();
  [[nodiscard]] double least_resistance(const RimFacet &facet) const;
  [[nodiscard]] Drag drag_at(Id rim, int point) const;
  void integrate_drag(Id rim);
  void integrate_leakage(Id rim);

  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &cells_;
  bool levels_carry_bed_ = false;
  std::vector<Id> position_;  // [rim], in the tables below
  Table<Drag> drags_;         // [][facet point]
  Table<double> matrices_;
  /// The Darcy cell's K, or its kappa with `is_mobility`.
  struct Bed {
    Mat3 tensor{};
    bool is_mobility = false;
    int point = 0;
  };
  Table<Bed> beds_;  // [][facet point]
};

}  // namespace sdhdg
