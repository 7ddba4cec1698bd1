#include "solver/solver.hpp"

namespace sdhdg {

void Solver::set_communicator(int fortran_handle) {
  Communicator given(fortran_handle);
  if (given.any(problem_.has_mesh() || communicator_.size() > 1)) {
    fail(SDHDG_ERROR_STATE, "a communicator is set once, before the mesh; use a new solver");
  }
  given.require_same(static_cast<double>(options_.fingerprint()), "their options");
  communicator_.swap(given);
}

void Solver::set_option(std::string_view key, std::string_view value) {
  Options next = options_;
  next.set(key, value);
  if (key == "order" && problem_.has_mesh()) check_order(next.order, problem_.mesh().dim);
  communicator_.require_same(static_cast<double>(next.fingerprint()), "their options");
  if (next == options_) return;
  options_ = std::move(next);
  ++options_revision_;
}

void Solver::forget_mesh() noexcept {
  pending_.reset();
  responses_.clear();
  engine_.reset();
  engine_is_solved_ = false;
  solution_.reset();
  buffers_.clear();
  probe_sets.clear();
  solver_record = {};
  timeline_.forget_mesh();
  statistics_.last = {};
}

Engine &Solver::prepare_engine() {
  finish_exchange();
  check_order(options_.order, problem_.domain()->mesh.dim);
  pool_.resize(options_.threads);
  statistics_.running = {};
  engine_is_solved_ = false;
  // After a failure the ranks may differ in what they hold to be done. Freeing the factors is
  // collective, so it waits until now, when all are here.
  const bool is_suspect = std::exchange(engine_is_suspect_, communicator_.size() > 1);
  if (communicator_.any(is_suspect || !engine_ || !engine_->fits())) {
    const Timer timer(statistics_.running.seconds_topology);
    responses_.clear();
    engine_.reset();
    engine_ =
        std::make_unique<Engine>(Context{problem_, reporter_, pool_, statistics_, solver_record});
  }
  return *engine_;
}

std::shared_ptr<Solution> Solver::spare_solution() const {
  for (const auto &buffer : buffers_) {
    if (buffer.use_count() == 1) return buffer;
  }
  return buffers_.emplace_back(std::make_shared<Solution>());
}

void Solver::solve() {
  double seconds = 0;
  std::shared_ptr<Solution> next;
  {
    const Timer timer(seconds);
    finish_or_drop_exchange();
    Engine &engine = prepare_engine();
    next = spare_solution();
    try {
      engine.solve(timeline_, *next);
    } catch (const Error &error) {
      // The files of the factors may be lost or cut short.
      if (error.status() == SDHDG_ERROR_FILE) engine_is_suspect_ = true;
      throw;
    }
  }
  SolveFigures &figures = statistics_.running;
  figures.seconds_total = seconds;
  if (reporter_.log_callback != nullptr) {
    reporter_.inform(text("solved ", std::llround(figures.unknowns), " unknowns in ",
                          std::round(seconds * 1e4) / 1e4, " s, with residual ", figures.residual,
                          " and mass balance ", figures.mass_balance));
  }
  communicator_.agree();
  timeline_.mark_solved(problem_);
  solution_ = next;
  statistics_.last = figures;
  ++statistics_.solves;
  engine_is_solved_ = true;
  engine_is_suspect_ = false;
  solved_revision_ = revision();
  solved_layout_ = problem_.layout_revision();
}

double Solver::estimate_memory() {
  const bool was_current = is_up_to_date();
  const double bytes = prepare_engine().estimate(timeline_.solve_time());
  engine_is_solved_ = !communicator_.any(!was_current);
  engine_is_suspect_ = false;
  return bytes;
}

const Solution &Solver::solution() const {
  if (!solution_) fail(SDHDG_ERROR_STATE, "there is no solution yet; call sdhdg_solve first");
  finish_exchange();
  return *solution_;
}

void Solver::set_time(double time) {
  if (!std::isfinite(time)) fail(SDHDG_ERROR_DATA, "time is ", time, "; it must be finite");
  communicator_.require_same(time, "time");
  timeline_.set_time(time);
}

void Solver::begin_step(double step) {
  (void)problem_.part();
  if (!(step >= 1e-60 && step <= 1e60))
    fail(SDHDG_ERROR_DATA, "step_size is ", step, "; it must be positive, from 1e-60 to 1e60");
  finish_exchange();
  communicator_.require_same(step, "step_size");
  timeline_.begin(step, solution_);
  read_before_step_ = solved_revision_[0];
}

void Solver::accept_step() {
  timeline_.require_open(true);
  finish_exchange();
  communicator_.agree();
  timeline_.accept();
}

void Solver::reject_step() {
  communicator_.agree();
  solution_ = timeline_.reject();
  // They were read at the rejected step's time.
  problem_.renew_coefficients(read_before_step_);
  solved_revision_[0] = read_before_step_;
  pending_.reset();
}

void Solver::restore(History history, std::shared_ptr<const Solution> solution,
                     const SolverRecord &record) {
  communicator_.agree();
  pending_.reset();
  forget_iterate();
  timeline_.restore(std::move(history), problem_);
  solution_ = std::move(solution);
  solver_record = record;
}

}  // namespace sdhdg
