// A sum whose round-off does not grow with the number of terms.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

/// Neumaier's form of Kahan summation, which also holds when large terms cancel.
class CompensatedSum {
 public:
  void add(double term) {
    const auto [sum, lost] = two_sum(sum_, term);
    sum_ = sum;
    lost_ += lost;
  }
  [[nodiscard]] double value() const { return sum_ + lost_; }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

}  // namespace sdhdg
