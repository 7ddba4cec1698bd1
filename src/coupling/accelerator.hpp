// Speeds up a fixed-point iteration x = G(x) that the host runs.
#pragma once

#include <memory>

#include "core/types.hpp"

namespace sdhdg {

/// With r = G(x) - x, and dx and dr the changes from one iteration to the next:
///
///   relaxation  x + w r
///   Aitken      x + w r, with w = -dx.dr / dr.dr from the last change
///   Anderson    x + r - sum_j a_j (dx_j + dr_j), with the a that makes |r - sum_j a_j dr_j| least
///
/// Anderson's is preCICE's IQN-ILS with its QR2 filter: from the newest change to the oldest, one
/// that the newer ones nearly span is dropped.
class Accelerator {
 public:
  Accelerator(int method, Index size, double relaxation, int depth)
      : method_(method), size_(size), relaxation_(relaxation), depth_(depth), factor_(relaxation) {}

  [[nodiscard]] Index size() const { return size_; }
  /// Overwrites x with the next iterate, and returns |r| / |G(x)|, or 1 where G(x) alone is zero.
  /// Changes nothing if it throws.
  double update(std::span<double> x, std::span<const double> image);
  void restart(bool keep_history);

  /// Divided by |dr|, so that no product depends on the units of x.
  struct Change {
    std::vector<double> dx;
    std::vector<double> dr;
    Index restarts = 0;  // when it was seen
  };
  /// Newest first.
  using History = std::vector<std::shared_ptr<const Change>>;

 private:
  /// Null in the first iteration, and where the change is lost in round-off.
  [[nodiscard]] std::shared_ptr<const Change> change_to(std::span<const double> x,
                                                        std::span<const double> residual) const;

  int method_;
  Index size_;
  double relaxation_;
  int depth_;
  double factor_;  // w
  Index restarts_ = 0;
  History history_;
  std::vector<double> last_x_;  // empty before the first iteration
  std::vector<double> last_residual_;
};

}  // namespace sdhdg
