// The clock, the open step, and the history that a step's time derivative needs.
#pragma once

#include "scheme/data/sampled_data.hpp"
#include "scheme/loads/loads.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

/// Arrays as in Solution.
struct StepFields {
  std::vector<double> velocity;
  std::vector<double> pressure;
  std::map<int, double> stages;  // of the lakes, by tag
};

/// What a snapshot holds, besides the solution.
struct History {
  double time = 0;
  double last_step = 0;  // the size of the step that led to the solution; 0 if none did
  StepFields before;     // the fields that that step began with
  bool has_stepped = false;
};

class Timeline {
 public:
  [[nodiscard]] bool is_open() const { return step_ > 0; }
  [[nodiscard]] double solve_time() const { return history_.time + step_; }
  [[nodiscard]] const History &history() const { return history_; }
  /// Rises whenever a solve would be for another time or history.
  [[nodiscard]] Index revision() const { return revision_; }
  void require_open(bool open) const;

  void set_time(double time);
  /// `start` may be null.
  void begin(double step, std::shared_ptr<const Solution> start);
  void accept();
  /// Returns the solution that the step began with.
  std::shared_ptr<const Solution> reject();
  void restore(History history, const Problem &problem);
  /// Keeps only the clock.
  void forget_mesh() noexcept;

  /// The terms of the open step, or of a steady solve. It may read the initial values.
  const TimeTerms &terms(const Problem &problem, const Cells &cells, const SampledData &data,
                         const Reporter &reporter);
  /// The solve that asked for terms() has succeeded.
  void mark_solved(const Problem &problem);

 private:
  bool apply_initial_values(const Cells &cells, const SampledData &data, Slot slot,
                            std::vector<double> &field, int modes) const;

  History history_;
  double step_ = 0;
  std::shared_ptr<const Solution> start_;
  Index initial_values_used_ = 0;  // settings up to this serial have had their step
  Index revision_ = 0;

  std::array<Index, 7> terms_key_{};  // what terms_ was made from
  TimeTerms terms_;
  double terms_step_ = 0;
  StepFields start_fields_;
  // As they were in the step's last good solve.
  double solved_step_ = 0;
  StepFields solved_start_;
  Index solved_revision_ = 0;
};

}  // namespace sdhdg
