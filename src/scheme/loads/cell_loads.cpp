#include "scheme/loads/cell_loads.hpp"

namespace sdhdg {

Vec3 mean_force(const Sample &force, const Quadrature &rule) {
  Vec3 mean = force.vector();
  for (int q = 1; force.varies() && q < rule.size(); ++q)
    mean = mean + rule.weights[q] * (force.vector(q) - force.vector());
  return mean;
}

void ForceRanges::include(Id set, const Sample &force, int points) {
  double *bounds = bounds_[set];
  for (int q = 0; q < (force.varies() ? points : 1); ++q) {
    const Vec3 value = force.vector(q);
    for (int i = 0; i < 3; ++i) {
      bounds[i] = std::max(bounds[i], value[i]);
      bounds[3 + i] = std::max(bounds[3 + i], -value[i]);
    }
  }
}

Vec3 ForceRanges::middle(Id set) const {
  return 0.5 * (to_vec3(bounds_[set], 3) - to_vec3(bounds_[set] + 3, 3));
}

/// Free fluid is by far the more sensitive to round-off, so its force is the one taken out.
void CellLoads::choose_hydrostatic_force(Loads &loads) {
  const Cells &cells = spaces_.cells;
  has_force_ = {};
  if (!cells.communicator.any(!data_.force.empty())) return;
  ranges_.reset(2 * spaces_.pieces.count);
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    ranges_.include(2 * spaces_.pieces.of_simplex[simplex] + cells.region_of(simplex),
                    data_.force[simplex], spaces_.element.cell_rule.size());
  }
  ranges_.finish(cells.communicator);
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) {
    loads.hydrostatic_force[piece] =
        ranges_.middle(2 * piece + (ranges_.is_empty(2 * piece) ? darcy : stokes));
  }
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    const Sample force = data_.force[simplex];
    if (force.varies() ||
        force.vector() != loads.hydrostatic_force[spaces_.pieces.of_simplex[simplex]]) {
      has_force_[cells.region_of(simplex)] = true;
    }
  }
}

void CellLoads::choose_stored_datum(const TimeTerms &time, Loads &loads) const {
  const Cells &cells = spaces_.cells;
  const ReferenceElement &e = spaces_.element;
  if (time.rate == 0) return;
  std::ranges::fill(loads.datum, HUGE_VAL);
  for (const Id simplex : cells.simplices[darcy]) {
    if (data_.storage.empty() || data_.storage[simplex].largest(e.cell_rule.size()) == 0) continue;
    const Id piece = spaces_.pieces.of_simplex[simplex];
    const SimplexGeometry &geometry = cells.geometry[simplex];
    const double share = 1.0 / e.sides;
    const Vec3 centroid = geometry.jacobian * Vec3{share, share, e.dim == 3 ? share : 0};
    const double mean = row(time.pressure, simplex, e.pressure_size)[0];
    loads.datum[piece] = std::min(
        loads.datum[piece], mean - loads.hydrostatic(spaces_, piece, geometry.origin, centroid));
  }
  cells.communicator.reduce(loads.datum, Reduction::min);
  std::ranges::replace(loads.datum, HUGE_VAL, 0.0);
}

void CellLoads::add(const Problem &problem, const TimeTerms &time, ThreadPool &pool, Loads &loads) {
  const Cells &cells = spaces_.cells;
  const ReferenceElement &e = spaces_.element;
  for (const Region region : regions) {
    if (!has_force_[region] && (region == darcy || operators_.parameters(stokes).rate == 0))
      continue;
    loads.force[region].assign(cells.batches(region), e.velocity_size);
    pool.for_each(cells.batches(region),
                  [&](Id batch, int /*thread*/) { add_force(region, batch, time, loads); });
  }
  if (!data_.source.empty() || !problem.wells().empty())
    loads.source.assign(cells.batches(darcy), e.pressure_size);
  if (operators_.parameters(darcy).rate > 0)
    loads.history.assign(cells.batches(darcy), e.pressure_size);
  pool.for_each(cells.batches(darcy), [&](Id batch, int /*thread*/) {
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
  for (int i = 0; i < e.dim && rate > 0; ++i) {
    for (int lane = 0; lane < lanes; ++lane) {
      const auto old = row(time.velocity, Index{cells.simplex_at(region, batch, lane)} * e.dim + i,
                           e.scalar_size);
      for (int n = 0; n < e.scalar_size; ++n) modes[n][lane] = old[n];
    }
    multiply(e.cell_values, modes.data(), values[i].data());
  }
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = cells.simplex_at(region, batch, lane);
    const Sample force = data_.force[simplex];
    const Sample density = data_.density[simplex];
    const Vec3 hydrostatic = loads.hydrostatic_force[spaces_.pieces.of_simplex[simplex]];
    const Mat3 jacobian = cells.geometry[simplex].jacobian;
    for (int q = 0; q < e.cell_rule.size(); ++q) {
      Vec3 f = force.vector(q) - hydrostatic;
      for (int i = 0; i < e.dim && rate > 0; ++i)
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
    const Id simplex = spaces_.cells.simplex_at(darcy, batch, lane);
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
    const Id simplex = spaces_.cells.simplex_at(darcy, batch, lane);
    std::array<double, max_basis_size> old{};
    std::copy_n(row(time.pressure, simplex, size).data(), size, old.begin());
    loads.add_reference_pressure(spaces_, simplex, -1, old.data());
    for (int j = 0; j < size; ++j) loads.history[batch][j][lane] = old[j];
  }
}

/// A well's moments are those of a delta function, so the first is exactly its rate.
void CellLoads::add_wells(const Problem &problem, Loads &loads) {
  const Cells &cells = spaces_.cells;
  if (well_revision_ != problem.well_revision()) {
    well_points_.clear();
    for (const auto &[number, well] : problem.wells()) {
      well_points_.push_back(spread_well(problem.part(), number, well.path, [&](Id simplex) {
        return !cells.domain.is_stokes(simplex);
      }));
    }
    well_revision_ = problem.well_revision();
  }
  auto points = well_points_.begin();
  for (const auto &[number, well] : problem.wells()) {
    for (const auto &[location, share] : *points++) {
      std::array<double, max_basis_size> values{};
      cells.element.basis.evaluate(location.reference_point, values.data());
      for (int j = 0; j < cells.element.pressure_size; ++j) {
        entry_of(loads.source, cells.slot[location.simplex], j) += share * well.rate * values[j];
      }
      loads.well_rate[location.simplex] += share * well.rate;
    }
  }
}

}  // namespace sdhdg
