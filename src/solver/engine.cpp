#include "solver/engine.hpp"
#include <utility>

#include "nonlinear/physics.hpp"
#include "scheme/spaces/periodic.hpp"

namespace sdhdg {

Engine::Engine(const Context &context)
    : context_(context),
      cells_(context.problem.domain(), context.problem.options().order, context.problem.options()),
      data_(context.problem, cells_),
      barriers_(cells_, data_),
      well_indices_(context.problem, cells_, data_),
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
  const bool is_parted = join_seams(context_.problem, data_.cover(Slot::boundary), conditions_);
  if (!std::exchange(has_parted_seams_, is_parted) && is_parted)
    context_.reporter.warn(
        "the mesh file's periodic sides are not joined where they have a boundary condition; to "
        "join them there, call sdhdg_set_periodic");
  barriers_.mark(conditions_);
  well_indices_.mark(conditions_);
  choose_physics(cells_, data_, conditions_);
  chooser_.choose(conditions_);
  if (!cells_.communicator.any(!system_ || conditions_ != system_->spaces().conditions)) return;
  system_.reset();
  system_ = std::make_unique<FacetSystem>(context_, cells_, conditions_, data_, well_indices_);
  reynolds_.emplace(context_.problem, system_->spaces(), data_);
  ++systems_made_;
}

double Engine::estimate(double time) {
  update_covers();
  // The scheme depends on the bed. Callbacks run in a solve only, so theirs are the last values.
  if (!data_.interface_has_callbacks()) data_.read_interface(time);
  well_indices_.guess();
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
    well_indices_.update(new_coefficients_[darcy], context_.pool);
    data_.read_boundary(time);
    data_.read_loads(time);
    terms = &timeline.terms(context_.problem, cells_, data_, context_.reporter);
  }
  update_system();
  well_indices_.warn_of_neighbours(context_.reporter);
  system_->note_new_coefficients(std::exchange(new_coefficients_, {}));
  system_->solve(time, *terms, solution);
  solution.time = time;
  const ReynoldsNumbers numbers = reynolds_->review(solution, context_.reporter);
  context_.statistics.running.reynolds = numbers.free_flow;
  context_.statistics.running.pore_reynolds = numbers.pores;

  solution.wells.clear();
  for (const auto &[number, well] : context_.problem.wells())
    solution.wells.emplace_back(number, well.rate);
  context_.reporter.progress("done", 1);
}

}  // namespace sdhdg
