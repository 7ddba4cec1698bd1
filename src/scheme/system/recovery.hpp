// From the solved state to the physical fields and facet values of a Solution.
#pragma once

#include "scheme/system/facet_equations.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

class Recovery {
 public:
  Recovery(const Spaces &spaces, const SampledData &data, const CellOperators &operators,
           const FacetEquations &equations)
      : spaces_(spaces), data_(data), operators_(operators), equations_(equations) {}

  /// Fills the arrays that are linear in the loads. Collective.
  void recover(const Loads &loads, const State &state, std::span<const char> floating,
               ThreadPool &pool, Solution &solution);

  /// The flux of a rim facet, signed as in the C API, from the side that knows it best. It is 0 on
  /// the rank without that side.
  [[nodiscard]] double rim_flux(Id rim, const Loads &loads, const State &state) const;

  /// [piece]: what the last recover() added to the pressure, where nothing sets its level.
  [[nodiscard]] std::span<const double> shifts() const { return shifts_; }

 private:
  void recover_batch(Region region, Id batch, const Loads &loads, const State &state,
                     Solution &solution) const;
  void recover_fluxes(const Loads &loads, const State &state, Solution &solution) const;
  void recover_pressures(const Loads &loads, const State &state, std::span<const char> floating,
                         Solution &solution);
  /// The mean pressure on a side of a simplex, as that simplex has it.
  [[nodiscard]] double side_pressure(Id simplex, int side, const Loads &loads,
                                     const State &state) const;
  void find_mean_levels(std::span<const char> floating, const Solution &solution);
  [[nodiscard]] Table<double> sum_at_barriers(const Loads &loads, const State &state) const;
  void level_impermeable_bodies(const Table<double> &at_barriers, const Loads &loads,
                                const State &state, std::span<const char> floating);
  void recover_rim(const Loads &loads, const State &state, Solution &solution);
  void recover_detail(const Loads &loads, const State &state, ThreadPool &pool, Solution &solution);
  void recover_slopes(const Loads &loads, const State &state, bool in_all_ground,
                      Solution &solution) const;

  /// Takes a Stokes rim facet's part out of sums_, and returns its mean viscous traction.
  Vec3 take_viscous_traction(Id rim, const State &state, const Solution &solution);
  void share_rim(Solution &solution);

  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &operators_;
  const FacetEquations &equations_;
  Table<double> sums_;
  Table<double> detail_fit_;
  std::vector<double> shifts_;
};

}  // namespace sdhdg
