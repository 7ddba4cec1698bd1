#include "solver/engine.hpp"
#include <utility>

#include "nonlinear/physics.hpp"

namespace sdhdg {

Engine::Engine(const Context &context)
    : context_(context),
      cells_(context.problem.domain(), context.problem.options().order, context.problem.options()),
      data_(context.problem, cells_),
      barriers_(cells_, data_),
      chooser_(cells_, data_) {}

bool Engine::fits() const {
  return cells_.domain_handle == context_.problem.domain() &&
         cells_.element.order == context_.problem.options().order;
}

void Engine::update_covers() {
  const Problem &problem = context_.problem;
  const Timer timer(context_.statistics.running.seconds_topology);
  data_.update_covers(context_.reporter);
  if (checked_layout_ != problem.layout_revision()) check_shared_interface_tags(problem);
  checked_layout_ = problem.layout_revision();
}

void Engine::update_system() {
  const Timer timer(context_.statistics.running.seconds_topology);
  conditions_.classify(context_.problem, data_.cover(Slot::boundary));
  barriers_.mark(conditions_);
  choose_physics(cells_, data_, conditions_);
  chooser_.choose(conditions_);
  if (!cells_.communicator.any(!system_ || conditions_ != system_->spaces().conditions)) return;
  system_.reset();
  system_ = std::make_unique<FacetSystem>(context_, cells_, conditions_, data_);
  ++systems_made_;
}

double Engine::estimate(double time) {
  update_covers();
  // The scheme depends on the bed. Callbacks run in a solve only, so theirs are the last values.
  if (!data_.interface_has_callbacks()) data_.read_interface(time);
  update_system();

  return system_->bytes_needed();
}

void Engine::solve(Timeline &timeline, Solution &solution) {
  const double time = timeline.solve_time();
  context_.reporter.progress("data", 0);
  update_covers();
  const TimeTerms *terms = nullptr;
  {
    const Timer timer(context_.statistics.running.seconds_data);
    data_.read_coefficients(time, timeline.is_open(), new_coefficients_);
    if (cells_.communicator.any(new_coefficients_[darcy])) barriers_.update();
    data_.read_boundary(time);
    data_.read_loads(time);
    terms = &timeline.terms(context_.problem, cells_, data_, context_.reporter);
  }
  update_system();
  system_->note_new_coefficients(std::exchange(new_coefficients_, {}));
  system_->solve(time, *terms, solution);
  solution.time = time;

  solution.wells.clear();
  for (const auto &[number, well] : context_.problem.wells())
    solution.wells.emplace_back(number, well.rate);
  context_.reporter.progress("done", 1);
}

}  // namespace sdhdg
