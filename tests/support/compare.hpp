// Compares solutions with each other, and errors with their rates.
#pragma once

#include "support/handle.hpp"

namespace support {

/// The largest difference, over the largest of the expected values.
double relative_difference(const std::vector<double> &values, const std::vector<double> &expected);

/// A solution at fixed points all over the unit square or cube.
struct Probes {
  /// For a mesh that was moved, the points move along, and the velocities are turned back.
  explicit Probes(const Handle &handle, const Affine &motion = {});

  [[nodiscard]] double difference(const Probes &expected) const;

  std::vector<double> velocity;
  std::vector<double> pressure;
};

/// Checks that halving the cells divides the errors of Exact::errors by 2^(k+1) and 2^k.
void check_rates(const std::array<double, 4> &coarse, const std::array<double, 4> &fine, int order);

}  // namespace support
