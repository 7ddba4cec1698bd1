#include "scheme/loads/cell_loads.hpp"

namespace sdhdg {

/// Whether any cell has a force other than that which is taken out.
bool CellLoads::has_force(Region region, const Loads &loads) const {
  if (data_.force.empty() &&
      std::ranges::count(loads.reference.force, Vec3{}) == spaces_.pieces.count)
    return false;
  return std::ranges::any_of(spaces_.cells.simplices[region], [&](Id simplex) {
    const Sample force = data_.force[simplex];
    return force.varies() ||
           force.vector() != loads.reference.force[spaces_.pieces.of_simplex[simplex]];
  });
}

void CellLoads::add(const Problem &problem, const TimeTerms &time, ThreadPool &pool, Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  for (const Region region : regions) {
    if ((region == darcy || operators_.parameters(stokes).rate == 0) && !has_force(region, loads))
      continue;
    loads.force[region].assign(spaces_.batches.count(region), e.velocity_size);
    pool.for_each(spaces_.batches.count(region),
                  [&](Id batch, int /*thread*/) { add_force(region, batch, time, loads); });
  }
  if (!data_.source.empty() || !problem.wells().empty())
    loads.source.assign(spaces_.batches.count(darcy), e.pressure_size);
  if (operators_.parameters(darcy).rate > 0)
    loads.history.assign(spaces_.batches.count(darcy), e.pressure_size);
  pool.for_each(spaces_.batches.count(darcy), [&](Id batch, int /*thread*/) {
    if (!data_.source.empty()) add_source(batch, loads);
    if (!loads.history.empty()) add_history(batch, time, loads);
  });
  add_wells(problem, loads);
}

/// The integral of f . v is the mean of (J^T f) . v_ref.
void CellLoads::add_force(Region region, Id batch, const TimeTerms &time, Loads &loads) const {
  const Cells &cells = spaces_.cells;
  const ReferenceElement &e = spaces_.element;
  const double rate = region == stokes ? operators_.parameters(stokes).rate : 0;
  std::array<std::array<Pack, max_cell_points>, 3> values;
  std::array<Pack, max_velocity_size> modes;
  const int history_components = rate > 0 ? e.dim : 0;
  for (int i = 0; i < history_components; ++i) {
    for (int lane = 0; lane < lanes; ++lane) {
      const auto old =
          row(time.velocity, Index{spaces_.batches.simplex_at(region, batch, lane)} * e.dim + i,
              e.scalar_size);
      for (int n = 0; n < e.scalar_size; ++n) modes[n][lane] = old[n];
    }
    multiply(e.cell_values, modes.data(), values[i].data());
  }
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = spaces_.batches.simplex_at(region, batch, lane);
    const Sample force = data_.force[simplex];
    const Sample density = data_.density[simplex];
    const Vec3 hydrostatic = loads.reference.force[spaces_.pieces.of_simplex[simplex]];
    const Mat3 jacobian = cells.geometry[simplex].jacobian;
    for (int q = 0; q < e.cell_rule.size(); ++q) {
      Vec3 f = force.vector(q) - hydrostatic;
      for (int i = 0; i < history_components; ++i)
        f[i] += rate * density.scalar(q) * values[i][q][lane];
      const Vec3 pulled_back = transposed_times(jacobian, f);
      for (int a = 0; a < 3; ++a) values[a][q][lane] = pulled_back[a];
    }
  }
  for (Index a = 0; a < e.dim; ++a)
    multiply_transposed(e.cell_moments, e.scalar_size, values[a].data(), &modes[a * e.scalar_size]);
  multiply(e.velocity_modes, modes.data(), loads.force[region][batch]);
}

void CellLoads::add_source(Id batch, Loads &loads) const {
  const ReferenceElement &e = spaces_.element;
  std::array<Pack, max_cell_points> values;
  Pack first{};
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = spaces_.batches.simplex_at(darcy, batch, lane);
    const Sample source = data_.source[simplex];
    const double volume = spaces_.cells.geometry[simplex].volume;
    // Taking out the first value makes a constant exact.
    first[lane] = volume * source.scalar();
    for (int q = 0; q < e.cell_rule.size(); ++q)
      values[q][lane] = volume * (source.scalar(q) - source.scalar());
  }
  multiply_transposed(e.cell_moments, e.pressure_size, values.data(), loads.source[batch]);
  loads.source[batch][0].v += first.v;
}

void CellLoads::add_history(Id batch, const TimeTerms &time, Loads &loads) const {
  const int size = spaces_.element.pressure_size;
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = spaces_.batches.simplex_at(darcy, batch, lane);
    std::array<double, max_basis_size> old{};
    std::copy_n(row(time.pressure, simplex, size).data(), size, old.begin());
    loads.reference.add_to(spaces_, simplex, -1, old.data());
    for (int j = 0; j < size; ++j) loads.history[batch][j][lane] = old[j];
  }
}

/// A well's moments are those of a delta function, so the first is exactly its rate.
void CellLoads::add_wells(const Problem &problem, Loads &loads) {
  const Cells &cells = spaces_.cells;
  if (well_revision_ != problem.well_revision()) {
    well_points_.clear();
    for (const auto &[number, well] : problem.wells()) {
      well_points_.emplace_back();
      if (well.has_bore()) continue;
      well_points_.back() = spread_well(problem.part(), number, well.path, [&](Id simplex) {
        return !cells.domain.is_stokes(simplex);
      });
    }
    well_revision_ = problem.well_revision();
  }
  auto points = well_points_.begin();
  for (const auto &[number, well] : problem.wells()) {
    for (const auto &[location, share] : *points++) {
      std::array<double, max_basis_size> values{};
      cells.element.basis.evaluate(location.reference_point, values.data());
      for (int j = 0; j < cells.element.pressure_size; ++j) {
        entry_of(loads.source, spaces_.batches.position[location.simplex], j) +=
            share * well.rate * values[j];
      }
      loads.well_turnover[spaces_.pieces.of_simplex[location.simplex]] +=
          std::abs(share * well.rate);
      loads.well_rate[location.simplex] += share * well.rate;
    }
  }
}

}  // namespace sdhdg
