// Chooses between the direct and the iterative solver; docs/solvers.md has the rule.
#pragma once

#include <optional>

#include "linear/mumps.hpp"
#include "scheme/data/sampled_data.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// All that the choice remembers of earlier solves. A snapshot keeps it, and no time is measured,
/// so a restarted run chooses as the first would have.
struct SolverRecord {
  std::uint64_t matrix = 0;        // a hash of the last solve's coefficients
  std::uint64_t iterated = 0;      // how many solves in a row have had them
  std::uint64_t stays_direct = 0;  // the host runs a loop, or the iteration has failed

  bool operator==(const SolverRecord &) const = default;
};

enum class Job : std::uint8_t { estimate, steady_solve, time_step, response, response_matrix };

/// Every call is collective.
class SolverChooser {
 public:
  SolverChooser(const Spaces &spaces, const SampledData &data, SolverRecord &record)
      : spaces_(spaces), data_(data), record_(record) {}

  /// other_bytes: what this rank needs besides the solver.
  void choose(Job job, double other_bytes);
  [[nodiscard]] bool iterates() const { return iterates_ && !has_failed_; }
  /// For one solve. Where `auto` could take the factors, they cost as much as these.
  [[nodiscard]] double most_iterations() const { return most_iterations_; }
  /// The job has succeeded.
  void keep_record() { record_ = next_; }

  /// The direct solver takes over, until retry().
  void give_up();
  [[nodiscard]] bool has_failed() const { return has_failed_; }
  /// For a new matrix. Returns whether that changes the choice.
  bool retry() { return std::exchange(has_failed_, false) && iterates_; }
  /// Takes the direct solver's true need. Returns whether that changes the choice.
  bool reconsider(double bytes);
  /// The least that any rank has of its machine's memory.
  [[nodiscard]] double machine_bytes() const;

 private:
  /// What a first and a further iterative solve cost, over the direct solver's first.
  [[nodiscard]] std::array<double, 2> relative_costs();
  [[nodiscard]] bool has_host_bed() const;
  [[nodiscard]] double room() const;
  [[nodiscard]] std::uint64_t hash_coefficients() const;

  const Spaces &spaces_;
  const SampledData &data_;
  SolverRecord &record_;
  SolverRecord next_;
  std::optional<FactorCost> direct_;  // estimated
  double flatness_ = 0;               // the mean of all simplices
  double direct_bytes_ = 0;           // once it is known
  double most_iterations_ = HUGE_VAL;
  bool may_iterate_ = false;
  bool iterates_ = false;
  bool has_failed_ = false;
};

}  // namespace sdhdg
