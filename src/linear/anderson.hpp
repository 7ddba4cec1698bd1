// Anderson's acceleration of iterative refinement.
#pragma once

#include "linear/block_layout.hpp"

namespace sdhdg {

/// It mends the few modes that the factors get wrong, such as the level of a lens of gravel in
/// clay. It minimizes the correction that the factors propose, not the residual: rounding a lens's
/// pressures leaves a residual far above that of its wrong level, but hardly any correction.
/// Every call is collective.
class Anderson {
 public:
  Anderson(const Communicator &communicator, const BlockLayout &layout)
      : communicator_(communicator), layout_(layout) {}

  void restart() { count_ = none; }

  /// Turns the factors' correction at the present iterate into the step to take. Each unknown is
  /// measured in its `unit`. Returns the size of the correction as it was given.
  double improve(std::span<double> correction, std::span<const double> unit);

 private:
  [[nodiscard]] double inner_product(std::span<const double> a, std::span<const double> b) const;
  void record_last_step();

  const Communicator &communicator_;
  const BlockLayout &layout_;
  int count_ = none;               // of the pairs below; `none` before the first step
  std::vector<double> measured_;   // the present correction, in units
  std::vector<double> previous_;   // and the one before it
  std::vector<double> last_step_;  // in units too
  /// Orthonormal changes of the correction, and with each the change of the iterate that caused it.
  std::vector<std::vector<double>> changes_;
  std::vector<std::vector<double>> steps_;
};

}  // namespace sdhdg
