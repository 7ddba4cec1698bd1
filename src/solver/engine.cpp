#include "solver/engine.hpp"

namespace sdhdg {

Engine::Engine(const Context &context)
    : context_(context),
      cells_(context.problem.domain(), context.problem.options().order, context.problem.options()),
      data_(context.problem, cells_),
      operators_(cells_, data_) {}

bool Engine::fits() const {
  return cells_.domain_handle == context_.problem.domain() &&
         cells_.element.order == context_.problem.options().order;
}

void Engine::update_system() {
  const Problem &problem = context_.problem;
  const Timer timer(context_.statistics.running.seconds_topology);
  data_.update_covers(context_.reporter);
  if (checked_layout_ != problem.layout_revision()) check_shared_interface_tags(problem);
  checked_layout_ = problem.layout_revision();
  conditions_.classify(problem, data_.cover(Slot::boundary));
  if (!cells_.communicator.any(!system_ || conditions_ != system_->spaces().conditions)) return;
  system_.reset();
  system_ = std::make_unique<FacetSystem>(context_, cells_, conditions_, data_, operators_);
  ++systems_made_;
}

double Engine::estimate() {
  update_system();
  system_->analyse();
  return system_->bytes_needed();
}

void Engine::update_cells(double rate) {
  const Options &options = context_.problem.options();
  const Timer timer(context_.statistics.running.seconds_kernels);
  for (const Region region : regions) {
    const bool has_time_term = rate > 0 && data_.has_time_term(region);
    CellParameters parameters{has_time_term ? rate : 0};
    if (region == stokes)
      parameters = {parameters.rate, options.penalty_factor(), options.penalty_by_diameter};
    const bool differs = parameters != operators_.parameters(region) && cells_.count(region) > 0;
    stale_cells_[region] = cells_.communicator.any(stale_cells_[region] || differs);
    if (!stale_cells_[region]) continue;
    context_.reporter.progress("cell kernels", region == stokes ? 0.25 : 0.3);
    system_->cells_changed(region);
    operators_.build(region, parameters, context_.pool);
    stale_cells_[region] = false;
  }
}

void Engine::solve(Timeline &timeline, Solution &solution) {
  const Options &options = context_.problem.options();
  const double time = timeline.solve_time();
  context_.reporter.progress("data", 0);
  update_system();
  const TimeTerms *terms = nullptr;
  {
    const Timer timer(context_.statistics.running.seconds_data);
    data_.read_coefficients(time, timeline.is_open(), stale_cells_);
    data_.read_boundary(time);
    data_.read_loads(time);
    terms = &timeline.terms(cells_, data_, context_.reporter);
  }
  system_->analyse();
  if (const double needed = options.memory_limit > 0 ? system_->bytes_needed() : 0;
      needed > options.memory_limit) {
    fail(SDHDG_ERROR_MEMORY, "the solve needs about ", std::llround(needed), " bytes (",
         std::llround(needed / (1 << 20)), " MiB), and the option memory_limit is ",
         std::llround(options.memory_limit),
         "; raise it, or use a coarser mesh, a lower order, more ranks or out_of_core_directory");
  }
  update_cells(terms->rate);
  system_->update_conditions();
  system_->set_loads(time, *terms);
  try {
    system_->factor();
    system_->solve(solution);
  } catch (const Error &error) {
    if (error.status() == SDHDG_ERROR_FILE) system_->forget_factors();
    throw;
  }

  solution.time = time;
  solution.permeability = operators_.permeability;
  solution.wells.clear();
  for (const auto &[number, well] : context_.problem.wells())
    solution.wells.emplace_back(number, well.rate);
  context_.reporter.progress("done", 1);
}

}  // namespace sdhdg
