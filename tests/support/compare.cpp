#include "support/compare.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace support {

double relative_difference(const std::vector<double> &values, const std::vector<double> &expected) {
  double difference = values.size() == expected.size() ? 0 : HUGE_VAL;
  double size = 0;
  for (std::size_t i = 0; i < std::min(values.size(), expected.size()); ++i) {
    difference =
        std::isnan(values[i]) ? HUGE_VAL : std::max(difference, std::abs(values[i] - expected[i]));
    size = std::max(size, std::abs(expected[i]));
  }
  return difference / size;
}

Probes::Probes(const Handle &handle, const Affine &motion) {
  Random random(7);
  const int dim = handle.dim();
  for (int n = 0; n < 60; ++n) {
    Point point{};
    for (int i = 0; i < dim; ++i) point[i] = random.between(0, 1);
    const Point u = handle.velocity(motion(point));
    for (int i = 0; i < dim; ++i) {
      const Point axis = {motion.matrix[0][i], motion.matrix[1][i], motion.matrix[2][i]};
      velocity.push_back((axis[0] * u[0] + axis[1] * u[1] + axis[2] * u[2]) /
                         std::hypot(axis[0], axis[1], axis[2]));
    }
    pressure.push_back(handle.pressure(motion(point)));
  }
}

double Probes::difference(const Probes &expected) const {
  return std::max(relative_difference(velocity, expected.velocity),
                  relative_difference(pressure, expected.pressure));
}

void check_rates(const std::array<double, 4> &coarse, const std::array<double, 4> &fine,
                 int order) {
  for (int field = 0; field < 4; ++field) {
    INFO("field ", field, ": ", coarse[field], " then ", fine[field]);
    CHECK(std::log2(coarse[field] / fine[field]) > order + (field % 2 == 0 ? 1 : 0) - 0.25);
  }
}

}  // namespace support
