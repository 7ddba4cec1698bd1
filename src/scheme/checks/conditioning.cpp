#include "scheme/checks/conditioning.hpp"

#include <algorithm>

#include "core/round_off.hpp"

namespace sdhdg {

ConditioningErrors conditioning_errors(const Spaces &spaces, const CellOperators &operators,
                                       const Solution &solution) {
  const Cells &cells = spaces.cells;
  const ReferenceElement &e = spaces.element;
  const double worst = cells.communicator.reduce(operators.worst_condition(), Reduction::max);
  if (worst <= round_off::worst_condition) return {};

  ConditioningErrors errors{0, round_off::epsilon / 8 * worst};
  std::array<double, 2> dissipation{};  // by the added conductance, and in all
  for (const Id simplex : cells.simplices[darcy]) {
    const SimplexGeometry &geometry = cells.geometry[simplex];
    Mat3 mobility = operators.mobility_at(simplex, 0);
    if (errors.simplex == none && condition_of(mobility, geometry) > round_off::worst_condition)
      errors.simplex = simplex;
    const Mat3 added = limit_condition(mobility, geometry);
    const Mat3 resistivity = pulled_back_resistivity(mobility, geometry);
    const auto velocity = row(solution.velocity, simplex, e.velocity_size);
    for (int n = 0; n < e.scalar_size; ++n) {
      Vec3 u{};
      for (int i = 0; i < e.dim; ++i) u[i] = geometry.volume * velocity[i * e.scalar_size + n];
      const Vec3 flux = geometry.inverse * u;
      const Vec3 slope = resistivity * flux;
      const Vec3 gradient = transposed_times(geometry.inverse, slope);
      dissipation[0] += geometry.volume * dot(gradient, added * gradient);
      dissipation[1] += dot(flux, slope);
    }
  }
  cells.communicator.reduce(dissipation, Reduction::sum);
  errors.if_limited = dissipation[1] > 0 ? dissipation[0] / dissipation[1] : 0;
  return errors;
}

}  // namespace sdhdg
