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

  ConditioningErrors errors;
  // Of the dissipation: all, that by the conductance added to limit the condition and to open
  // closed directions, and what round-off spoils with and without the first.
  enum Sum : int { whole, by_added, by_opened, spoilt_if_limited, spoilt_if_exact, sum_count };
  std::array<double, sum_count> sums{};
  // The largest flux in a cell, and the largest through the added conductance. A short circuit
  // dissipates nothing, and shows only here.
  std::array<double, 2> fluxes{};
  double most_by_opening = 0;
  for (const Id simplex : cells.simplices[darcy]) {
    const SimplexGeometry &geometry = cells.geometry[simplex];
    Mat3 mobility = operators.mobility_at(simplex, 0);
    const Mat3 opened = operators.open_closed(simplex, mobility);
    const double condition = condition_of(mobility, geometry);
    const double lost = std::min(round_off::epsilon / 8 * condition, 1.0);
    if (errors.simplex == none && (condition > round_off::worst_condition || opened != Mat3{}))
      errors.simplex = simplex;
    const Mat3 added = limit_condition(mobility, geometry);
    const Mat3 resistivity = pulled_back_resistivity(mobility, geometry);
    const auto velocity = row(solution.velocity, simplex, e.velocity_size);
    for (int n = 0; n < e.scalar_size; ++n) {
      Vec3 u{};
      for (int i = 0; i < e.dim; ++i) u[i] = velocity[i * e.scalar_size + n];
      const Vec3 flux = geometry.volume * (geometry.inverse * u);
      const Vec3 slope = resistivity * flux;
      const auto flux_through = [&](const Mat3 &part) {
        return geometry.volume *
               (geometry.inverse * (part * transposed_times(geometry.inverse, slope)));
      };
      const Vec3 added_flux = flux_through(added);
      const double by_opening = std::abs(dot(flux_through(opened), slope));
      sums[by_opened] += by_opening;
      if (by_opening > most_by_opening) errors.simplex = simplex;
      most_by_opening = std::max(most_by_opening, by_opening);
      const double dissipation = std::abs(dot(flux, slope));
      sums[whole] += dissipation;
      sums[by_added] += std::abs(dot(added_flux, slope));
      sums[spoilt_if_limited] += added == Mat3{} ? lost * dissipation : 0;
      sums[spoilt_if_exact] += lost * dissipation;
      fluxes = {std::max(fluxes[0], norm(flux)), std::max(fluxes[1], norm(added_flux))};
    }
  }
  cells.communicator.reduce(sums, Reduction::sum);
  cells.communicator.reduce(fluxes, Reduction::max);
  if (sums[whole] == 0) return errors;
  errors.if_limited = std::max(sums[by_added] / sums[whole], fluxes[1] / fluxes[0]) +
                      sums[spoilt_if_limited] / sums[whole];
  errors.if_exact = sums[spoilt_if_exact] / sums[whole];
  errors.limit_matters = errors.if_limited > std::min(errors.if_exact, 1e-2) && fluxes[1] > 0 &&
                         errors.if_limited > round_off::notable_error / 10;
  const double leak = sums[by_opened] / sums[whole];
  errors.if_limited += leak;
  errors.if_exact += leak;
  errors.limit_matters = errors.limit_matters || leak > round_off::closed_share;
  return errors;
}

}  // namespace sdhdg
