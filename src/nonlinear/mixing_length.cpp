#include "nonlinear/mixing_length.hpp"

#include "nonlinear/wall_law.hpp"

namespace sdhdg {
namespace {

double nikuradse(double distance, double greatest) {
  const double s = 1 - distance / greatest;
  // 0.14 - 0.08 s^2 - 0.06 s^4, with its zero at the wall as a factor.
  return karman / 0.4 * distance * (1 + s) * (0.14 + 0.06 * s * s);
}

}  // namespace

Table<double> find_mixing_lengths(const Spaces &spaces, const SampledData &data, Walls &walls) {
  const Cells &cells = spaces.cells;
  const Quadrature &rule = spaces.element.cell_rule;
  const std::vector<Id> &simplices = spaces.batches.simplices[stokes];
  Table<double> lengths(count_of(simplices), rule.size());
  std::vector<double> greatest(spaces.bodies.count);
  for (Id position = 0; position < count_of(simplices); ++position) {
    const Id simplex = simplices[position];
    const Sample given = data.mixing_length[simplex];
    if (!given && walls.empty()) {
      fail(SDHDG_ERROR_DATA, "Stokes ", cells.describe(simplex),
           " has no mixing length, since there is no bed and no wall at rest to measure it from; "
           "set SDHDG_MIXING_LENGTH, or SDHDG_ROUGHNESS on the tag of a slip wall");
    }
    for (int q = 0; q < rule.size(); ++q) {
      double &length = lengths[position][q] = given.scalar(q);
      if (walls.empty()) continue;
      const auto distance = walls.at(cells.geometry[simplex].point(rule.points[q]));
      double &most = greatest[spaces.bodies.of_simplex[simplex]];
      most = std::max(most, distance.raised);
      if (!given) length = distance.raised;
      if (given && distance.is_in_layer) length = std::max(length, karman * distance.raised);
    }
  }
  cells.communicator.reduce(greatest, Reduction::max);
  for (Id position = 0; position < count_of(simplices); ++position) {
    if (data.mixing_length[simplices[position]]) continue;
    for (int q = 0; q < rule.size(); ++q) {
      lengths[position][q] =
          nikuradse(lengths[position][q], greatest[spaces.bodies.of_simplex[simplices[position]]]);
    }
  }
  return lengths;
}

}  // namespace sdhdg
