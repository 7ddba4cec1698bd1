#include "solver/timeline.hpp"

#include "core/round_off.hpp"
#include "lakes/surface.hpp"

namespace sdhdg {
namespace {

/// Copies rows of coefficients. The basis is hierarchical, so another order is a cut or a padding.
void copy_modes(const std::vector<double> &from, Index rows, int modes, std::vector<double> &to) {
  to.assign(rows * modes, 0);
  const Index width = rows == 0 ? 0 : std::ssize(from) / rows;
  for (Index i = 0; i < rows; ++i)
    std::copy_n(row(from, i, width).begin(), std::min<Index>(width, modes),
                row(to, i, modes).begin());
}

}  // namespace

void Timeline::require_open(bool open) const {
  if (is_open() == open) return;
  fail(SDHDG_ERROR_STATE,
       open ? "no step is open; call sdhdg_begin_step first"
            : "a step is open; call sdhdg_accept_step or sdhdg_reject_step first");
}

void Timeline::set_time(double time) {
  require_open(false);
  history_.time = time;
  ++revision_;
}

void Timeline::begin(double step, std::shared_ptr<const Solution> start) {
  require_open(false);
  step_ = step;
  start_ = std::move(start);
  solved_step_ = 0;
  ++revision_;
}

void Timeline::accept() {
  require_open(true);
  if (solved_step_ == 0)
    fail(SDHDG_ERROR_STATE,
         "the step has not been solved; call sdhdg_solve first, or sdhdg_reject_step");
  history_.time = solve_time();
  history_.last_step = solved_step_;
  history_.has_stepped = true;
  std::swap(history_.before, solved_start_);
  initial_values_used_ = solved_revision_;
  (void)reject();
}

std::shared_ptr<const Solution> Timeline::reject() {
  require_open(true);
  step_ = 0;
  ++revision_;
  return std::move(start_);
}

void Timeline::restore(History history, const Problem &problem) {
  history_ = std::move(history);
  initial_values_used_ = history_.has_stepped ? problem.revision() : 0;
  ++revision_;
}

void Timeline::forget_mesh() noexcept {
  history_ = {history_.time, 0, {}, false};
  step_ = 0;
  start_.reset();
  ++revision_;
}

/// Projects the initial values that no step has used yet. Returns whether there are any.
bool Timeline::apply_initial_values(const Cells &cells, const SampledData &data, Slot slot,
                                    std::vector<double> &field, int modes) const {
  const ReferenceElement &e = cells.element;
  const auto is_new = [&](Id cell) {
    const Setting *setting = data.cover(slot)[cell].setting;
    return setting != nullptr && setting->serial > initial_values_used_;
  };
  if (data.cover(slot).empty()) return false;
  if (std::ranges::none_of(cells.mesh.simplex_cell, is_new)) return false;
  Samples samples;
  data.read_with(e.cell_rule, slot, history_.time, samples);
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    const Sample given = samples[simplex];
    if (!is_new(cells.mesh.simplex_cell[simplex])) continue;
    for (int i = 0; i < given.components; ++i) {
      const auto coefficients = row(field, Index{simplex} * given.components + i, modes);
      for (int n = 0; n < modes; ++n) {
        coefficients[n] = n == 0 ? given.at(0)[i] : 0;
        for (int q = 0; q < e.cell_rule.size(); ++q)
          coefficients[n] += e.cell_moments[q][n] * (given.at(q)[i] - given.at(0)[i]);
      }
    }
  }
  return true;
}

const TimeTerms &Timeline::terms(const Problem &problem, const Cells &cells,
                                 const SampledData &data, const Reporter &reporter) {
  const ReferenceElement &e = cells.element;
  const bool bdf2 = cells.options.bdf2;
  const LakeSurfaces lakes(problem, cells, data);
  Index lake_serials = 0;
  for (const LakeSurface &lake : lakes.all) lake_serials += lake.setting->serial;
  const std::array<Index, 7> key = {revision_,
                                    lake_serials,
                                    data.cover(Slot::initial_stage).revision(),
                                    data.cover(Slot::initial_velocity).revision(),
                                    data.cover(Slot::initial_pressure).revision(),
                                    e.order,
                                    bdf2 ? 1 : 0};
  if (!cells.communicator.any(key != terms_key_)) return terms_;
  terms_key_ = {};
  terms_.rate = 0;
  if (!is_open()) return terms_;

  const Index count = cells.mesh.simplex_count();
  const std::vector<double> nothing;
  copy_modes(start_ ? start_->velocity : nothing, count * e.dim, e.scalar_size,
             start_fields_.velocity);
  copy_modes(start_ ? start_->pressure : nothing, count, e.pressure_size, start_fields_.pressure);
  const bool new_velocity = apply_initial_values(cells, data, Slot::initial_velocity,
                                                 start_fields_.velocity, e.scalar_size);
  const bool new_pressure = apply_initial_values(cells, data, Slot::initial_pressure,
                                                 start_fields_.pressure, e.pressure_size);
  const bool new_stage = lakes.find_starting_stages(start_.get(), initial_values_used_,
                                                    history_.time, start_fields_.stages);
  const bool restarts = cells.communicator.any(new_velocity || new_pressure || new_stage);
  if (restarts && history_.has_stepped) {
    reporter.warn("initial values set since the last step or snapshot replace the state at time " +
                  text(history_.time));
  }

  // Steps that differ by the clock's round-off are one size, and share their factors.
  const double last = history_.last_step;
  const double noise = std::min(round_off::of_input * std::abs(solve_time()), 1e-9 * step_);
  terms_step_ = std::abs(step_ - last) <= noise ? last : step_;
  // Variable-step BDF2, with w the ratio of this step to the last; w = 0 is backward Euler.
  const bool has_past = std::ranges::all_of(lakes.all, [&](const LakeSurface &lake) {
    return history_.before.stages.contains(lake.tag());
  });
  const double w = bdf2 && last > 0 && !restarts && has_past ? terms_step_ / last : 0;
  terms_.rate = (1 + 2 * w) / ((1 + w) * terms_step_);
  copy_modes(w > 0 ? history_.before.velocity : nothing, count * e.dim, e.scalar_size,
             terms_.velocity);
  copy_modes(w > 0 ? history_.before.pressure : nothing, count, e.pressure_size, terms_.pressure);
  const auto history_of = [w](double start, double before) {
    return start + w * w / (1 + 2 * w) * (start - before);
  };
  const auto extrapolate = [&](const std::vector<double> &start, std::vector<double> &history) {
    std::ranges::transform(start, history, history.begin(), history_of);
  };
  terms_.stages = start_fields_.stages;
  for (auto &[tag, stage] : terms_.stages) {
    if (w > 0) stage = history_of(stage, history_.before.stages.at(tag));
  }
  extrapolate(start_fields_.velocity, terms_.velocity);
  extrapolate(start_fields_.pressure, terms_.pressure);
  terms_key_ = key;
  return terms_;
}

void Timeline::mark_solved(const Problem &problem) {
  if (!is_open()) {
    history_.last_step = 0;
    return;
  }
  solved_start_ = start_fields_;
  solved_step_ = terms_step_;
  solved_revision_ = problem.revision();
}

}  // namespace sdhdg
