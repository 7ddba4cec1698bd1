// The life cycle behind a handle.
#pragma once

#include "core/host.hpp"
#include "problem/problem.hpp"
#include "scheme/solution.hpp"

namespace sdhdg {

class Solver {
 public:
  [[nodiscard]] const Communicator &communicator() const { return communicator_; }
  [[nodiscard]] const Options &options() const { return options_; }
  [[nodiscard]] Reporter &reporter() { return reporter_; }
  [[nodiscard]] const Reporter &reporter() const { return reporter_; }
  [[nodiscard]] Problem &problem() { return problem_; }
  [[nodiscard]] const Problem &problem() const { return problem_; }

  /// Forgets all that belonged to the old mesh, probes included. Call it after setting a new one.
  void forget_mesh() noexcept;
  /// The last good solution; refuses if there is none.
  [[nodiscard]] const Solution &solution() const;

  /// Located points, by the host's number for the set.
  std::map<int, std::vector<Location>> probe_sets;

 private:
  Communicator communicator_;
  Options options_;
  Reporter reporter_;
  Problem problem_{communicator_, options_};
};

}  // namespace sdhdg
