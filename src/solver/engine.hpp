// Works out which stages a solve must run again, and runs them.
#pragma once

#include "scheme/checks/scheme_choice.hpp"
#include "scheme/spaces/barriers.hpp"
#include "solver/facet_system.hpp"
#include "solver/reynolds.hpp"
#include "solver/timeline.hpp"

namespace sdhdg {

/// Belongs to one domain and order. A failure leaves each stage either done or marked to be done.
/// Every call is collective, destruction included.
class Engine {
 public:
  explicit Engine(const Context &context);

  /// Whether it still belongs to the problem.
  [[nodiscard]] bool fits() const;
  /// The memory that a solve is expected to need.
  double estimate(double time);
  void solve(Timeline &timeline, Solution &solution);
  void forget_iterate() {
    if (system_) system_->forget_iterate();
  }

  /// These are as the last solve left them.
  [[nodiscard]] FacetSystem &system() { return *system_; }
  [[nodiscard]] const SampledData &data() const { return data_; }
  /// Changes whenever the matrix does.
  [[nodiscard]] std::array<Index, 2> matrix_revision() const {
    return {systems_made_, system_->matrix_revision()};
  }

 private:
  void update_system();
  void update_covers();

  Context context_;
  Cells cells_;
  SampledData data_;
  std::array<bool, 2> new_coefficients_{};  // [region]: the system has not been told yet
  Barriers barriers_;
  WellIndices well_indices_;
  SchemeChooser chooser_;
  Conditions conditions_;
  bool has_parted_seams_ = false;
  Index checked_layout_ = none;
  std::unique_ptr<FacetSystem> system_;
  std::optional<ReynoldsCheck> reynolds_;  // for that system
  Index systems_made_ = 0;
};

}  // namespace sdhdg
