// One nonlinear solve: the start from rest, damped Newton steps, steps on old factors,
// continuation, and steps in pseudo-time.
//
// G(w) is the solution of the linear model about w, so G(w) - w is Newton's correction while the
// tangent is that at w, and the simplified correction later on. Its length measures progress, as in
// Deuflhard's natural monotonicity test, and needs no scaling of the equations.
#pragma once

#include "linear/anderson.hpp"
#include "nonlinear/linear_model.hpp"
#include "nonlinear/newton.hpp"

namespace sdhdg {

/// Every call is collective. After a success the state is the solution.
class Iteration {
 public:
  Iteration(const Spaces &spaces, FlowSpace &space, LinearModel &model,
            const NewtonRequest &request);

  /// Starts from an earlier solution. Returns false if that is too far off.
  bool resume(const Flow &start);
  /// Fails if nothing converges.
  void start_from_rest();
  [[nodiscard]] NewtonResult result() const { return {steps_, error_}; }
  /// Of the last linear solve.
  [[nodiscard]] const Defects &defects() const { return defects_; }

 private:
  enum class Outcome : std::uint8_t { converged, advanced, failed };

  bool linearize(const Linearization &how);
  /// These set image_ to G(at), from zero and from the last image. A null flow has no remainder.
  bool solve(const Flow *at);
  bool update(const Flow &at);
  bool take_image();
  /// Whether the image is as near to this flow as is asked for.
  bool is_converged(const Flow &at);

  bool converge(bool has_factors, int most_steps);
  Outcome damped_step(bool is_fresh);
  Outcome reuse_factors(double size);
  bool approach();
  bool continue_in_inertia();
  bool march_in_pseudo_time(int most_steps);
  [[noreturn]] void give_up() const;

  const Spaces &spaces_;
  FlowSpace &space_;
  LinearModel &model_;
  const NewtonRequest &request_;
  const Options &options_;
  BlockLayout unshared_;  // each rank measures its own cells
  Anderson anderson_;

  Flow flow_, image_, step_, trial_;
  double inertia_ = 1;
  double reached_ = 0;  // the greatest inertia that has converged
  double damping_ = 1;
  int steps_ = 0;
  double error_ = HUGE_VAL;
  Defects defects_;
};

}  // namespace sdhdg
