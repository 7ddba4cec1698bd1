// Rounds an estimate for a message.
#pragma once

#include <cmath>

namespace sdhdg {

/// The value must be positive.
inline double two_digits(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::round(value / unit) * unit;
}

}  // namespace sdhdg
