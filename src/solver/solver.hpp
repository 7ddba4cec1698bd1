// The life cycle behind a handle.
#pragma once

#include <optional>
#include <utility>

#include "solver/response.hpp"

namespace sdhdg {

/// A call that changes it is collective, and changes nothing that the host can see if it throws.
class Solver {
 public:
  [[nodiscard]] const Communicator &communicator() const { return communicator_; }
  [[nodiscard]] const Options &options() const { return options_; }
  [[nodiscard]] Reporter &reporter() { return reporter_; }
  [[nodiscard]] const Reporter &reporter() const { return reporter_; }
  [[nodiscard]] Problem &problem() { return problem_; }
  [[nodiscard]] const Problem &problem() const { return problem_; }
  [[nodiscard]] const Statistics &statistics() const { return statistics_; }
  [[nodiscard]] const Timeline &timeline() const { return timeline_; }

  void set_communicator(int fortran_handle);
  void set_option(std::string_view key, std::string_view value);
  /// Forgets all that belonged to the old mesh, probes included. Call it after setting a new one.
  void forget_mesh() noexcept;

  void solve();
  double estimate_memory();
  [[nodiscard]] bool has_solution() const { return solution_ != nullptr; }
  /// The last good solution; refuses if there is none.
  [[nodiscard]] const Solution &solution() const;

  void set_time(double time);
  void begin_step(double step);
  void accept_step();
  void reject_step();
  /// Newton's method starts afresh after a snapshot, so that a restarted run has the same bits.
  void forget_iterate() const {
    if (engine_) engine_->forget_iterate();
  }
  /// Takes the state of a snapshot. The solution may be null.
  void restore(History history, std::shared_ptr<const Solution> solution,
               const SolverRecord &record);

  // In response.cpp.
  const Table<double> &response(int tag, Index count);
  void apply_response(int tag, std::span<const double> pressure_change,
                      std::span<double> flux_change);
  void exchange(int tag, std::span<const double> pressure, std::span<double> flux);

  /// Located points, by the host's number for the set.
  std::map<int, std::vector<Location>> probe_sets;
  SolverRecord solver_record;

 private:
  using Revision = std::array<Index, 3>;

  Engine &prepare_engine();
  [[nodiscard]] std::shared_ptr<Solution> spare_solution() const;
  [[nodiscard]] Revision revision() const {
    return {problem_.revision(), timeline_.revision(), options_revision_};
  }
  /// Whether the solution is that of the present data, callbacks aside.
  [[nodiscard]] bool is_up_to_date() const {
    return engine_is_solved_ && solved_revision_ == revision();
  }

  [[nodiscard]] const KeptResponse *kept_response(int tag) const;
  [[nodiscard]] std::array<Index, 3> response_key() const;
  CoupledFaces coupled_faces(int tag, Index count);
  void set_pressures(const CoupledFaces &faces, std::span<const double> pressure,
                     std::vector<double> &values);
  void exchange_by_solve(const CoupledFaces &faces, std::span<const double> pressure,
                         std::span<double> flux);
  void finish_exchange() const;
  void finish_or_drop_exchange();

  Communicator communicator_;
  Options options_;
  Index options_revision_ = 0;
  mutable Reporter reporter_;
  Problem problem_{communicator_, options_};
  ThreadPool pool_;
  Statistics statistics_;
  Timeline timeline_;
  std::unique_ptr<Engine> engine_;
  bool engine_is_solved_ = false;   // its last work was a solve that succeeded
  bool engine_is_suspect_ = false;  // a failure may have left it unfit to go on
  Revision solved_revision_{};
  Index solved_layout_ = none;
  Index read_before_step_ = 0;  // the problem's revision at the last solve before the open step

  mutable std::shared_ptr<const Solution> solution_;
  mutable std::vector<std::shared_ptr<Solution>> buffers_;  // reused when nothing else holds them
  std::map<int, KeptResponse> responses_;
  std::array<Index, 3> responses_key_{};
  mutable std::optional<PendingExchange> pending_;
};

}  // namespace sdhdg
