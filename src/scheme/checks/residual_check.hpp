// Measures a residual so that no block's scale can hide another's error.
#pragma once

#include "scheme/checks/well_posed.hpp"
#include "scheme/system/facet_equations.hpp"

namespace sdhdg {

struct Defects {
  /// The worst equation's residual, relative to the size of its own terms plus the typical size in
  /// its group. It leaves out the pinned equations, which follow from the others.
  double residual = 0;
  /// The worst facet's mismatch in flux, relative to the largest flux of its group.
  double mass_balance = 0;
  Id worst_unknown = none;  // on this rank
};

/// The groups are the momentum and the mass of each body, the Darcy mass of each piece, and each
/// level that is measured alone. The typical size is the group's largest, times the ratio of its
/// least to its greatest mobility: the flux that matters in its tightest cell.
///
/// Still water has only round-off to be measured against. So a residual passes in any case if it
/// moves no pressure by more than its last digit, were it forced through the tightest place.
class ResidualCheck {
 public:
  /// It holds for these coefficients and pins. Collective.
  ResidualCheck(const Spaces &spaces, const SampledData &data, const CellOperators &operators,
                const Floating &floating);

  /// Collective.
  Defects measure(const State &state);
  /// The worst of some rates [piece], each relative to its piece's largest flux in the last
  /// measure(), plus its net inflow and what `capacity` stores at its largest pressure.
  [[nodiscard]] double measure_storage(std::span<const double> rates,
                                       std::span<const double> capacity, const Loads &loads) const;

  /// [unknown]: what the last measure() multiplied its residual by; 0 if it had no terms at all.
  void find_weights(const State &state, std::vector<double> &weights) const;

  /// The unknowns on this rank that are held at zero.
  [[nodiscard]] const std::vector<Id> &pinned() const { return pinned_; }
  /// The largest pressure among some unknowns. Collective.
  [[nodiscard]] double largest_pressure(std::span<const double> x);
  /// "the Darcy mass balance near cell 7 (tag 2)".
  [[nodiscard]] std::string describe(Id unknown) const;

 private:
  enum Kind : int { momentum, stokes_mass, darcy_mass, level };
  struct Block {
    Id group = none;
    Kind kind = level;
  };

  [[nodiscard]] Id group_of(Kind kind, Id simplex) const;
  [[nodiscard]] Id first_level_group() const {
    return 2 * spaces_.bodies.count + spaces_.pieces.count;
  }
  [[nodiscard]] bool is_force(Id group) const {
    return group < 2 * spaces_.bodies.count && group % 2 == momentum;
  }
  [[nodiscard]] Id piece_of(Id group) const;
  void assign_groups();
  void find_pressures(std::span<const double> x);
  void find_conductances(const SampledData &data, const CellOperators &operators);
  void find_largest(const State &state);
  void measure_composites(const State &state, Defects &defects) const;
  [[nodiscard]] double typical_size(Id group) const;
  void find_floors(const State &state);

  const Spaces &spaces_;
  std::vector<Block> blocks_;
  std::vector<double> contrast_;      // [group]
  std::vector<double> largest_;       // [group]
  std::vector<double> floor_;         // [group]
  std::vector<double> conductance_;   // [piece]: the least flux that a unit of pressure drives
  std::vector<double> fluidity_;      // [body]: the greatest flux that a unit of force drives
  std::vector<double> pressure_;      // [piece]: the largest
  std::vector<double> largest_flux_;  // [piece]
  std::vector<char> is_floating_;     // [piece]
  std::vector<Id> pinned_;
  std::vector<char> is_pinned_;
};

}  // namespace sdhdg
