// Whether the terms that a solve left out would have mattered.
#pragma once

#include "scheme/operators/cell_operators.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

struct ReynoldsNumbers {
  /// rho U D / mu of the body of water where it is greatest. U is the root mean square speed, and D
  /// four times the volume over the area of the walls and beds.
  double free_flow = 0;
  /// rho |u| sqrt(K) / mu, averaged over the Darcy region with the loss of head as its weight.
  double pores = 0;
  double linear_pores = 0;  // its part from the cells with no Forchheimer's term
};

/// It gives each of its warnings once.
class ReynoldsCheck {
 public:
  ReynoldsCheck(const Problem &problem, const Spaces &spaces, const SampledData &data)
      : problem_(problem), spaces_(spaces), data_(data) {}

  /// Both are zero if no density is set. Collective.
  ReynoldsNumbers review(const Solution &solution, const Reporter &reporter);

 private:
  /// Also sets the body, and the greatest density.
  double find_free_flow_number(const Solution &solution);
  void find_pore_numbers(const Solution &solution, ReynoldsNumbers &numbers) const;
  /// The inertial force in that body over the viscous one.
  [[nodiscard]] double find_inertia_share(const Solution &solution) const;
  void warn(const ReynoldsNumbers &numbers, const Solution &solution, const Reporter &reporter);

  const Problem &problem_;
  const Spaces &spaces_;
  const SampledData &data_;
  Table<double> body_sums_;  // kept, so that a step allocates nothing
  Id body_ = none;
  double diameter_ = 0;  // its D
  double density_ = 0;
  double inertia_tried_at_ = 0;  // the Reynolds number; infinite once it has warned
  bool has_told_of_turbulence_ = false;
  bool has_told_of_pores_ = false;
};

}  // namespace sdhdg
