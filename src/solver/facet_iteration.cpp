// How the facet system takes up the iterative solver, and leaves it.
#include "iterative/iterative_system.hpp"
#include "solver/facet_system.hpp"

namespace sdhdg {

void FacetSystem::choose_solver(Job job) {
  job_ = job;
  solver_chooser_.choose(job, bytes_besides_solver());
  analyse();
  if (!matrix_->is_iterative() && solver_chooser_.reconsider(bytes_analysed())) analyse();
  refinement_.most_iterations = solver_chooser_.most_iterations();
}

void FacetSystem::analyse_iterative() {
  const Communicator &communicator = spaces_.cells.communicator;
  const bool is_done =
      analysed_ && matrix_->is_iterative() && iterative_threads_ == context_.pool.size();
  if (!communicator.any(!is_done)) return;
  context_.reporter.progress("ordering", 0.1);
  const Timer timer(context_.statistics.running.seconds_ordering);
  analysed_ = false;
  stale_ = {true, true};
  communicator.agree();
  matrix_.reset();
  Cliques cliques = cliques_of(stokes);
  const Cliques bed = cliques_of(darcy);
  for (Id clique = 0; clique < bed.size(); ++clique) cliques.add(bed[clique]);
  const auto on_iteration = [this] {
    const double done = ++context_.statistics.running.iterations;
    if (job_ == Job::response_matrix) return;
    const double fraction =
        newton_ ? std::max(newton_progress_, 0.4) : 0.9 + 0.1 * done / (done + 20);
    context_.reporter.progress("iteration", fraction);
  };
  matrix_ = std::make_unique<IterativeSystem>(
      spaces_, cell_operators_, cliques, wanted_factors().unsymmetric, context_.pool, on_iteration);
  iterative_threads_ = context_.pool.size();
  analysed_ = true;
  ++context_.statistics.analyses;
}

void FacetSystem::leave_iteration(const std::string &reason) {
  context_.reporter.inform(reason + "; leaving the iterative solver for the direct one");
  solver_chooser_.give_up();
  analyse();
  require_room();
}

}  // namespace sdhdg
