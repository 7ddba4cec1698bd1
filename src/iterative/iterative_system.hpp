// The iterative solver of the facet system: flexible GMRES, preconditioned by incomplete factors
// and then an exact solve on the coarse space.
#pragma once

#include <functional>

#include "iterative/coarse_problem.hpp"
#include "iterative/gmres.hpp"
#include "iterative/incomplete_factors.hpp"

namespace sdhdg {

/// The coarse solve comes last, so every iterate balances each level's water exactly, however
/// small its flows are. A solve depends on its right-hand side and its aim alone.
class IterativeSystem final : public LinearSolver {
 public:
  /// `on_iteration` may throw.
  IterativeSystem(const Spaces &spaces, const CellOperators &operators, const Cliques &cliques,
                  bool unsymmetric, ThreadPool &pool, std::function<void()> on_iteration);

  [[nodiscard]] bool factor(const FactorRequest &request) override;
  [[nodiscard]] std::string failure() const override { return failure_; }
  void solve(std::span<double> x, int count) override;
  void aim(const Aim &aim) override { aim_ = aim; }

  [[nodiscard]] bool is_iterative() const override { return true; }
  void find_units(std::vector<double> &units) const override;
  /// The bytes are an estimate until it is factored.
  [[nodiscard]] FactorCost cost() const override;
  [[nodiscard]] double last_flops() const override { return cost().flops; }

 private:
  [[nodiscard]] double fixed_bytes() const;
  void form_coarse(const Surroundings &surroundings);
  /// room: the bytes for the incomplete factors. factor_coarse runs beside them.
  [[nodiscard]] bool factor_both(const Surroundings &surroundings, double room,
                                 FunctionRef<bool()> factor_coarse);
  void precondition(Quads r, Quads z, Quads product);
  void solve_one(std::span<double> x);
  void iterate();

  const Spaces &spaces_;
  const CellOperators &operators_;
  std::function<void()> on_iteration_;
  TiledSystem system_;
  std::vector<char> has_own_mean_;  // [block], as the coarse space has it
  std::unique_ptr<CoarseProblem> coarse_;
  std::unique_ptr<IncompleteFactors> factors_;
  bool is_single_ = false;
  bool is_factored_ = false;
  FactorCost factor_cost_;
  Gmres gmres_;
  Aim aim_;
  std::string failure_;
  Workspace vectors_;
  Quads solution_, residual_, weights_, product_;  // in that
};

}  // namespace sdhdg
