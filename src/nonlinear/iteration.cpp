#include "nonlinear/iteration.hpp"

#include <utility>

namespace sdhdg {
namespace {

/// Of the relative change in the velocity: what is asked for, what passes once old or fresh factors
/// gain no more, and what is enough on the way to the full inertia.
constexpr double tolerance = 1e-11;
constexpr double tolerance_at_old_stall = 1e-9;
constexpr double tolerance_at_stall = 1e-8;
constexpr double tolerance_on_the_way = 1e-2;

/// A linear solve that misses by more than this gives no direction.
constexpr double worst_defect = 1e-6;

constexpr double least_damping = 0.05;
/// Old factors serve while they shrink the correction by this much.
constexpr double contraction_for_reuse = 0.5;

constexpr int most_picard_steps = 6;
/// Newton's method takes over from Picard's below this relative change.
constexpr double picard_change = 0.2;

/// out = from + factor * step.
void move_along(const Flow &from, double factor, const Flow &step, Flow &out) {
  out.resize(from.size());
  for (std::size_t i = 0; i < from.size(); ++i) out[i] = from[i] + factor * step[i];
}

}  // namespace

Iteration::Iteration(const Spaces &spaces, FlowSpace &space, LinearModel &model,
                     const NewtonRequest &request)
    : spaces_(spaces),
      space_(space),
      model_(model),
      request_(request),
      options_(spaces.cells.options),
      anderson_(spaces.cells.communicator, unshared_) {}

void Iteration::give_up() const {
  const Physics &physics = spaces_.conditions.physics;
  fail(SDHDG_ERROR_ACCURACY, "Newton's method did not converge in ", steps_, " steps",
       reached_ > 0 ? text("; it solved the flow with up to ", reached_, " of the density")
                    : text("; the last one changed the velocity by ", error_, " of its size"),
       ". A fast flow may have no steady state, or need a finer mesh: ",
       physics.convection && !physics.turbulence ? "set the option turbulence, or " : "",
       steps_ == options_.newton_steps ? "raise the option newton_steps, or " : "",
       "take time steps or shorter ones");
}

bool Iteration::linearize(const Linearization &how) {
  if (steps_ == options_.newton_steps) give_up();
  ++steps_;
  request_.steps.invalidate();
  if (!model_.linearize(flow_, how)) return false;
  request_.steps.factor();
  return true;
}

bool Iteration::take_image() {
  space_.read(request_.state, image_);
  const double digits = std::log(std::clamp(error_, tolerance, 1.0)) / std::log(tolerance);
  request_.steps.report_progress(inertia_ < 1 ? 0 : digits);
  return std::max(defects_.residual, defects_.mass_balance) <= worst_defect;
}

bool Iteration::solve(const Flow *at) {
  model_.load(at, inertia_, request_.loads);
  defects_ = request_.steps.solve();
  if (!take_image()) return false;
  const bool is_finite = is_converged(flow_) || error_ < HUGE_VAL;
  if (request_.reporter.log_callback != nullptr) {
    request_.reporter.inform(text("Newton step ", steps_, ": change ", error_, ", mass balance ",
                                  defects_.mass_balance, ", inertia ", inertia_));
  }
  return is_finite;
}

bool Iteration::update(const Flow &at) {
  model_.load(&at, inertia_, request_.loads);
  defects_ = request_.steps.update(model_.added_force());
  return take_image();
}

bool Iteration::is_converged(const Flow &at) {
  error_ = space_.worst_change(image_, at);
  return error_ <= (inertia_ < 1 ? tolerance_on_the_way : tolerance);
}

/// Goes on from flow_, whose image is known and lies `size` away.
Iteration::Outcome Iteration::reuse_factors(double size) {
  anderson_.restart();
  anderson_.improve(step_, space_.units());
  // The steps that are left after new factors are few, but not free.
  const double budget = request_.steps.cost_of_factors() + 5;
  for (double earlier = HUGE_VAL;;) {
    move_along(image_, -1, flow_, step_);
    anderson_.improve(step_, space_.units());
    move_along(flow_, 1, step_, trial_);
    if (!update(trial_)) return Outcome::advanced;
    if (is_converged(trial_)) return Outcome::converged;
    const double next = space_.length(image_, trial_);
    const Outcome at_stall =
        error_ <= tolerance_at_old_stall ? Outcome::converged : Outcome::advanced;
    if (!(next < 2 * size)) return at_stall;
    std::swap(flow_, trial_);
    const double rate = std::sqrt(next / earlier);
    const double target = inertia_ < 1 ? tolerance_on_the_way : tolerance;
    if (rate > 0.8 || error_ * std::pow(rate, budget) > target) return at_stall;
    earlier = std::exchange(size, next);
  }
}

/// Moves flow_ towards its image, as far as the correction there is smaller.
Iteration::Outcome Iteration::damped_step(bool is_fresh) {
  const double error_before = error_;
  space_.set_units(image_);
  const double size = space_.length(image_, flow_);
  move_along(image_, -1, flow_, step_);
  damping_ = is_fresh ? std::min(1.0, 4 * damping_) : 1;
  for (;;) {
    move_along(flow_, damping_, step_, trial_);
    const bool is_solved = update(trial_);
    if (is_solved && is_converged(trial_)) return Outcome::converged;
    const double next = is_solved ? space_.length(image_, trial_) : HUGE_VAL;
    if (is_solved && next > size / 2 &&
        std::max(error_, error_before) <= (is_fresh ? tolerance_at_stall : tolerance_at_old_stall))
      return Outcome::converged;
    if (next <= (1 - damping_ / 4) * size) {
      std::swap(flow_, trial_);
      const bool serves =
          options_.newton_reuse && damping_ == 1 && next < contraction_for_reuse * size;
      return serves ? reuse_factors(next) : Outcome::advanced;
    }
    if (!is_fresh) return Outcome::advanced;
    if (!is_solved) return Outcome::failed;
    // The minimum of a quadratic model, from how far the image has moved.
    move_along(flow_, 1, step_, trial_);
    const double best = damping_ * damping_ * size / (2 * space_.length(image_, trial_));
    damping_ = std::clamp(best, damping_ / 10, damping_ / 2);
    if (!(damping_ >= least_damping)) return Outcome::failed;
  }
}

bool Iteration::converge(bool has_factors, int most_steps) {
  damping_ = 1;
  for (int step = has_factors ? 0 : 1; step <= most_steps; ++step) {
    const bool is_fresh = step > 0;
    if (is_fresh && !linearize({Linearization::newton, inertia_})) return false;
    if (!solve(&flow_)) {
      if (is_fresh) return false;
      continue;
    }
    if (is_converged(flow_)) return true;
    const Outcome outcome = damped_step(is_fresh);
    if (outcome != Outcome::advanced) return outcome == Outcome::converged;
  }
  return false;
}

bool Iteration::resume(const Flow &start) {
  flow_ = start;
  // A far slower flow would keep the round-off of the old one.
  constexpr double greatest_fall = 30;
  return converge(request_.has_factors, std::min(12, options_.newton_steps / 2)) &&
         space_.worst_change(image_, start) < greatest_fall;
}

/// Picard's steps, which are slow but need no good start.
bool Iteration::approach() {
  const Physics &physics = spaces_.conditions.physics;
  if (!physics.in_stokes()) return true;
  for (int step = 0; step < most_picard_steps; ++step) {
    if (!linearize({Linearization::picard, inertia_}) || !solve(nullptr)) return false;
    // Under a quadratic law and a given stress, whole steps would swing about the solution.
    const double share = physics.turbulence || physics.canopy ? 0.6 : 1;
    move_along(image_, -1, flow_, step_);
    move_along(flow_, share, step_, flow_);
    if (error_ < picard_change) break;
  }
  return true;
}

bool Iteration::continue_in_inertia() {
  Flow last = flow_;
  for (double increment = 0.25; increment > 1e-3 * reached_ && increment > 1e-12;) {
    inertia_ = std::min(1.0, reached_ + increment);
    const int before = steps_;
    if (converge(false, 8)) {
      if (inertia_ == 1) return true;
      increment = (inertia_ - reached_) * (steps_ - before <= 2 ? 3 : 1.5);
      reached_ = inertia_;
      last = image_;
    } else {
      increment = (inertia_ - reached_) / (reached_ == 0 ? 8 : 3);
    }
    flow_ = last;
  }
  return false;
}

/// Where continuation meets a fold, as when an eddy appears, the water itself finds the way.
bool Iteration::march_in_pseudo_time(int most_steps) {
  constexpr double aimed_change = 0.2;
  constexpr double greatest_change = 0.6;
  constexpr double nearly_steady = 200;
  inertia_ = 1;
  const int end = steps_ + most_steps;
  for (double courant = 1; steps_ < end && courant > 1e-3;) {
    if (!linearize({Linearization::newton, 1, 1 / courant}) || !solve(&flow_) ||
        error_ > greatest_change) {
      courant /= 3;
      continue;
    }
    flow_ = image_;
    courant *= error_ < aimed_change / 2 ? 2 : aimed_change / error_;
    if (courant < nearly_steady) continue;
    const Flow marched = flow_;
    if (converge(false, 6)) return true;
    flow_ = marched;
    courant /= 10;
  }
  return false;
}

void Iteration::start_from_rest() {
  const Physics &physics = spaces_.conditions.physics;
  flow_.assign(space_.size(), 0);
  inertia_ = 1;
  if (!linearize({Linearization::newton, 0})) give_up();
  if (!solve(nullptr)) {
    // Then the linear problem is at fault, which has a message of its own.
    request_.steps.require_accurate(defects_);
    give_up();
  }
  if (error_ == 0) return;
  // A slow flow needs no other factors.
  const Flow creeping = image_;
  if (damped_step(false) == Outcome::converged) return;
  const bool is_near = error_ < picard_change;
  if (is_near && converge(false, 12)) return;

  flow_ = creeping;
  const bool has_quadratic_law = physics.turbulence || physics.canopy || physics.forchheimer;
  if (has_quadratic_law) {
    if (!linearize({Linearization::root, 0}) || !solve(nullptr)) give_up();
    flow_ = image_;
  }
  const Flow without_inertia = flow_;
  if (approach() && converge(false, physics.convection ? 20 : options_.newton_steps)) return;
  if (!physics.convection) give_up();

  flow_ = without_inertia;
  inertia_ = 0;
  if (has_quadratic_law) {
    if (!approach() || !converge(false, options_.newton_steps)) give_up();
    flow_ = image_;
  }
  // A turbulent flow settles in time; a laminar one may have only a steady state that is unstable.
  const Flow start = flow_;
  if (physics.turbulence && march_in_pseudo_time(options_.newton_steps / 2)) return;
  flow_ = start;
  if (continue_in_inertia()) return;
  if (physics.turbulence || !march_in_pseudo_time(options_.newton_steps)) give_up();
}

}  // namespace sdhdg
