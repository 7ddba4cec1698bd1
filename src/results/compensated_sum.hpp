// A sum whose round-off does not grow with the number of terms.
#pragma once

#include <cmath>

namespace sdhdg {

/// Neumaier's form of Kahan summation, which also holds when large terms cancel.
class CompensatedSum {
 public:
  void add(double term) {
    const double next = sum_ + term;
    lost_ += std::abs(sum_) >= std::abs(term) ? (sum_ - next) + term : (term - next) + sum_;
    sum_ = next;
  }
  [[nodiscard]] double value() const { return sum_ + lost_; }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

}  // namespace sdhdg
