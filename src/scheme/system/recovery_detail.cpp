// The pressure's terms of degree k, which the facets' pressures hold and the cells' own lack.
#include <Eigen/Cholesky>

#include "core/dense.hpp"
#include "scheme/system/recovery.hpp"

namespace sdhdg {
namespace {

/// [term of degree k][facet modes of all sides, then the cell's pressure]: the terms that bring the
/// cell's pressure nearest to the facets', in the mean square.
Table<double> fit_to_facets(const ReferenceElement &e) {
  const int count = e.scalar_size - e.pressure_size;
  Dense mass = Dense::Zero(count, count);
  Dense moments = Dense::Zero(count, e.flux_size() + e.pressure_size);
  std::array<double, max_basis_size> values{};
  for (int side = 0; side < e.sides; ++side) {
    mass += as_dense(e.side_mass[side]).bottomRightCorner(count, count);
    moments.rightCols(e.pressure_size) -=
        as_dense(e.side_mass[side]).bottomLeftCorner(count, e.pressure_size);
    for (int q = 0; q < e.facet_rule.size(); ++q) {
      e.basis.evaluate(point_on_side(e.dim, side, e.facet_rule.points[q]), values.data());
      for (int j = 0; j < count; ++j) {
        for (int i = 0; i < e.facet_size; ++i) {
          moments(j, side * e.facet_size + i) +=
              e.facet_rule.weights[q] * values[e.pressure_size + j] * e.facet_values[q][i];
        }
      }
    }
  }
  return to_table(mass.llt().solve(moments));
}

}  // namespace

/// The cone round a bore bends too much for the cells' own pressure.
void Recovery::recover_detail(const Loads &loads, const State &state, ThreadPool &pool,
                              Solution &solution) {
  const ReferenceElement &e = spaces_.element;
  const bool has_bores =
      std::ranges::count(spaces_.conditions.ports, Port::bore, &Port::quantity) > 0;
  if (e.order == 1 && (has_bores || !data_.force.empty()))
    recover_slopes(loads, state, has_bores, solution);
  if (e.order == 1 || !has_bores) return;

  if (detail_fit_.empty()) detail_fit_ = fit_to_facets(e);
  const int count = e.scalar_size - e.pressure_size;
  solution.pressure_detail.resize(Index{spaces_.cells.mesh.simplex_count()} * count);
  pool.for_each(spaces_.batches.count(darcy), [&](Id batch, int /*thread*/) {
    std::array<Pack, max_outer_size + max_basis_size> known;
    const Pack constant = equations_.gather_pressures(darcy, batch, {state.x, state.inner.pressure},
                                                      &loads, known.data());
    std::copy_n(state.pressure[darcy][batch], e.pressure_size, &known[e.flux_size()]);
    known[e.flux_size()].v -= constant.v;
    std::array<Pack, max_basis_size> terms;
    multiply(detail_fit_, known.data(), terms.data());
    for (int lane = 0; lane < lanes; ++lane) {
      const auto out =
          row(solution.pressure_detail, spaces_.batches.simplex_at(darcy, batch, lane), count);
      for (int j = 0; j < count; ++j) out[j] = terms[j][lane];
    }
  });
}

/// From the pressures on its facets, in each cell that has a uniform force. That is exact for a
/// linear pressure, whether the force is held by it or drives a flow.
void Recovery::recover_slopes(const Loads &loads, const State &state, bool in_all_ground,
                              Solution &solution) const {
  const Cells &cells = spaces_.cells;
  const ReferenceElement &e = spaces_.element;
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    const Sample force = data_.force[simplex];
    const bool is_wanted = in_all_ground && cells.region_of(simplex) == darcy;
    if (!is_wanted && (force.varies() || force.vector() == Vec3{})) continue;
    solution.pressure_detail.resize(Index{cells.mesh.simplex_count()} * e.dim);
    const double first = side_pressure(simplex, 0, loads, state);
    for (int a = 0; a < e.dim; ++a) {
      const double slope = e.dim * (first - side_pressure(simplex, a + 1, loads, state));
      for (int n = 0; n < e.dim; ++n)
        row(solution.pressure_detail, simplex, e.dim)[n] += slope * e.coordinate_modes[a][n + 1];
    }
  }
}

}  // namespace sdhdg
