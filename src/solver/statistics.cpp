#include "solver/statistics.hpp"

#include "core/error.hpp"

namespace sdhdg {

double Statistics::get(std::string_view key) const {
  const std::initializer_list<std::pair<std::string_view, double>> figures = {
      {"unknowns", last.unknowns},
      {"analyses", analyses},
      {"factorizations", factorizations},
      {"stokes_factorizations", stokes_factorizations},
      {"solves", solves},
      {"residual", last.residual},
      {"mass_balance", last.mass_balance},
      {"linear_solves", last.linear_solves},
      {"newton_steps", last.newton_steps},
      {"newton_error", last.newton_error},
      {"iterations", last.iterations},
      {"iterative", last.iterative},
      {"flops", last.flops},
      {"factor_entries", last.factor_entries},
      {"robust", last.robust},
      {"reynolds", last.reynolds},
      {"pore_reynolds", last.pore_reynolds},
      {"split", last.split},
      {"pivoting", last.pivoting},
      {"seconds_topology", last.seconds_topology},
      {"seconds_ordering", last.seconds_ordering},
      {"seconds_analysis", last.seconds_analysis},
      {"seconds_data", last.seconds_data},
      {"seconds_kernels", last.seconds_kernels},
      {"seconds_assembly", last.seconds_assembly},
      {"seconds_factorization", last.seconds_factorization},
      {"seconds_solve", last.seconds_solve},
      {"seconds_recovery", last.seconds_recovery},
      {"seconds_total", last.seconds_total}};
  for (const auto &[name, value] : figures) {
    if (name == key) return value;
  }
  std::string names;
  for (const auto &figure : figures) names += text(names.empty() ? "" : ", ", figure.first);
  fail(SDHDG_ERROR_ARGUMENT, "there is no statistic '", key, "'; the statistics are ", names);
}

}  // namespace sdhdg
