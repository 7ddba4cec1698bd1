// The figures of sdhdg_get_statistic; docs/options.md describes them.
#pragma once

#include <chrono>
#include <string_view>

namespace sdhdg {

/// Of one solve.
struct SolveFigures {
  double unknowns = 0;
  double residual = 0;
  double mass_balance = 0;
  double linear_solves = 0;
  double newton_steps = 0;
  double newton_error = 0;
  double iterations = 0;
  double iterative = 0;
  double flops = 0;
  double factor_entries = 0;
  double reynolds = 0;
  double pore_reynolds = 0;
  double robust = 0;
  double split = 0;
  double pivoting = 0;
  double seconds_topology = 0;
  double seconds_ordering = 0;
  double seconds_analysis = 0;
  double seconds_data = 0;
  double seconds_kernels = 0;
  double seconds_assembly = 0;
  double seconds_factorization = 0;
  double seconds_solve = 0;
  double seconds_recovery = 0;
  double seconds_total = 0;
};

struct Statistics {
  double analyses = 0;
  double factorizations = 0;
  double stokes_factorizations = 0;
  double solves = 0;
  SolveFigures last;     // of the last solve that succeeded
  SolveFigures running;  // of the one under way

  /// Refuses an unknown key.
  [[nodiscard]] double get(std::string_view key) const;
};

/// Adds the time of its scope to a figure.
class Timer {
 public:
  explicit Timer(double &seconds) : seconds_(seconds) {}
  ~Timer() { seconds_ += std::chrono::duration<double>(Clock::now() - start_).count(); }
  Timer(const Timer &) = delete;
  Timer &operator=(const Timer &) = delete;

 private:
  using Clock = std::chrono::steady_clock;
  double &seconds_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace sdhdg
