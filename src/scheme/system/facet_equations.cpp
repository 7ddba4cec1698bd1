#include "scheme/system/facet_equations.hpp"

namespace sdhdg {
namespace {

const Pack *row_or_null(const Table<Pack> &table, Id batch) {
  return table.empty() ? nullptr : table[batch];
}

/// Moves one term of an equation to its right-hand side.
void subtract(State &state, Id unknown, double term) {
  state.residual[unknown] -= term;
  state.term_size[unknown] += std::abs(term);
}

}  // namespace

void FacetEquations::evaluate(const Loads &loads, State &state) {
  if (spaces_.cells.communicator.any(!spaces_.composites.all.empty()))
    solve_composites(loads, state);
  evaluate_cells(loads, state);
}

/// The inner pressures are those that the loads alone give, plus the effect of state.x.
void FacetEquations::solve_composites(const Loads &loads, State &state) {
  state.inner.pressure.assign(spaces_.composites.inner_size, 0);
  state.inner.flux.assign(spaces_.composites.flux_size, 0);
  std::vector<double> x(state.x.size());
  state.x.swap(x);
  evaluate_cells(loads, state);
  state.x.swap(x);
  composite_operators_.expand(state.x, state.inner, inner_change_, pool_);
}

void FacetEquations::evaluate_cells(const Loads &loads, State &state) const {
  const ReferenceElement &e = spaces_.element;
  for (const Region region : regions) {
    const Id batches = spaces_.batches.count(region);
    state.velocity[region].assign(batches, e.velocity_size);
    state.pressure[region].assign(batches, e.pressure_size);
    if (state.response[region].empty())
      state.response[region].assign(batches, Response::size(cell_operators_.largest_shape(region)));
  }
  state.bore_rates.resize(bores_.connections.size());
  expand_trace(state.x, &loads, state.trace);
  advance_cells({state.x, state.inner.pressure}, &loads, state.trace, state, &loads.force);
  for (const LevelTerms *terms : level_terms) terms->advance(state.x, &loads, state);
  find_residual(loads, state);
}

void FacetEquations::correct(const Loads &loads, std::span<const double> correction, State &state,
                             const std::array<Table<Pack>, 2> *added_force) {
  for (std::size_t i = 0; i < correction.size(); ++i) state.x[i] += correction[i];
  expand_trace(correction, nullptr, trace_change_);
  expand_trace(state.x, &loads, state.trace);
  composite_operators_.expand(correction, state.inner, inner_change_, pool_);
  advance_cells({correction, inner_change_}, nullptr, trace_change_, state, added_force);
  for (const LevelTerms *terms : level_terms) terms->advance(correction, nullptr, state);
  find_residual(loads, state);
}

void FacetEquations::expand_trace(std::span<const double> x, const Loads *loads,
                                  std::vector<Vec3> &trace) const {
  trace.resize(spaces_.trace.node_count());
  for (Id node = 0; node < count_of(trace); ++node) {
    const TraceEntity &entity = spaces_.trace.entity_of(node);
    Vec3 components{};
    for (int c = 0; c < entity.free; ++c) components[c] = x[spaces_.node_unknowns[node][c]];
    trace[node] = entity.free == 0 && loads != nullptr
                      ? loads->node_velocity[node]
                      : spaces_.trace.to_cartesian(entity, components);
  }
}

FacetEquations::RimVelocity FacetEquations::rim_velocity(Id rim, const Loads &loads,
                                                         const State &state) const {
  RimVelocity velocity;
  for (int m = 0; m < spaces_.element.facet_size; ++m) {
    const Id node = spaces_.trace.rim_nodes[rim][m];
    velocity[m] = loads.node_velocity[node];
    for (int c = 0; c < spaces_.trace.entity_of(node).free; ++c)
      velocity[m][c] = state.x[spaces_.node_unknowns[node][c]];
  }
  return velocity;
}

void FacetEquations::gather_trace(Id batch, const std::vector<Vec3> &trace, Pack *out) const {
  const ReferenceElement &e = spaces_.element;
  for (int lane = 0; lane < lanes; ++lane) {
    const auto nodes =
        spaces_.trace.nodes_of_cell(spaces_.batches.position_at(stokes, batch, lane));
    for (int m = 0; m < count_of(nodes); ++m) {
      for (int i = 0; i < e.dim; ++i) out[m * e.dim + i][lane] = trace[nodes[m]][i];
    }
  }
}

const double *FacetEquations::unknowns_of(const Side &side, const Unknowns &x) const {
  if (side.block != none) return &x.outer[spaces_.layout.first[side.block]];
  return side.inner == none ? nullptr : &x.inner[side.inner];
}

std::array<double, 2> FacetEquations::darcy_mean(const Side &side, const Unknowns &x,
                                                 const Loads *loads) const {
  const double *own = unknowns_of(side, x);
  std::array<double, 2> sum = {own == nullptr ? 0 : *own, 0};
  if (side.rim == none) return sum;
  const auto add = [&sum](double term) {
    const auto [total, lost] = two_sum(sum[0], term);
    sum = {total, sum[1] + lost};
  };
  const Id level = spaces_.rim_level[side.rim];
  if (rim_operators_.rides_on_level(side.rim)) add(x.outer[spaces_.level_unknown(level)]);
  if (loads != nullptr)
    add(level != none && level < spaces_.bodies.count ? loads->reference.body_offset[level]
                                                      : loads->rim_pressure[side.rim][0]);
  return sum;
}

Pack FacetEquations::gather_pressures(Region region, Id batch, const Unknowns &x,
                                      const Loads *loads, Pack *out) const {
  const ReferenceElement &e = spaces_.element;
  Pack constant{};
  for (int lane = 0; lane < lanes; ++lane) {
    const Side *sides = spaces_.sides[region][spaces_.batches.position_at(region, batch, lane)];
    for (int s = 0; s < e.sides; ++s) {
      Pack *modes = out + Index{s} * e.facet_size;
      const double *unknowns = unknowns_of(sides[s], x);
      for (int i = 0; i < e.facet_size; ++i) modes[i][lane] = unknowns == nullptr ? 0 : unknowns[i];
      std::array<double, 2> mean = {modes[0][lane], 0};
      if (region == darcy && sides[s].rim != none) {
        mean = darcy_mean(sides[s], x, loads);
        if (loads != nullptr) {
          for (int i = 1; i < e.facet_size; ++i)
            modes[i][lane] += loads->rim_pressure[sides[s].rim][i];
        }
      }
      if (s == 0) constant[lane] = mean[0];
      modes[0][lane] = (mean[0] - constant[lane]) + mean[1];
    }
  }
  return constant;
}

void FacetEquations::advance_cells(const Unknowns &x, const Loads *loads,
                                   const std::vector<Vec3> &trace, State &state,
                                   const std::array<Table<Pack>, 2> *force) const {
  const ReferenceElement &e = spaces_.element;
  for (const Region region : regions) {
    pool_.for_each(spaces_.batches.count(region), [&](Id batch, int /*thread*/) {
      const CellShape &shape = cell_operators_.shape(region, batch);
      std::array<Pack, max_outer_size> outer;
      std::array<Pack, max_basis_size> history;
      if (region == stokes) gather_trace(batch, trace, outer.data());
      const Pack constant = gather_pressures(region, batch, x, loads, &outer[shape.trace()]);
      CellInput input{nullptr, nullptr, nullptr, outer.data()};
      if (force != nullptr) input.force = row_or_null((*force)[region], batch);
      if (loads != nullptr && region == darcy) input.source = row_or_null(loads->source, batch);
      if (shape.has_storage()) {
        const Pack *old = loads == nullptr ? nullptr : row_or_null(loads->history, batch);
        for (int j = 0; j < e.pressure_size; ++j) history[j] = old == nullptr ? Pack{} : old[j];
        history[0].v -= constant.v;
        input.history = history.data();
      }
      const CellOperator cell = cell_operators_.at(region, batch);
      const CellTangent *tangent = region == stokes ? cell_operators_.stokes_tangent : nullptr;
      if (tangent != nullptr) {
        tangent->add_solution(batch, input, state.velocity[region][batch],
                              state.pressure[region][batch]);
      } else {
        add_cell_solution(shape, cell, input, state.velocity[region][batch],
                          state.pressure[region][batch]);
      }
      if (region == darcy) {
        bores_.feed(batch, input, constant, x.outer, loads, state.bore_rates,
                    state.velocity[region][batch], state.pressure[region][batch]);
      }
      state.pressure[region][batch][0].v += constant.v;
      if (region == stokes && loads == nullptr) gather_trace(batch, state.trace, outer.data());
      cell_response(shape, cell, state.velocity[region][batch], outer.data(),
                    state.response[region][batch]);
      if (tangent != nullptr)
        tangent->add_response(batch, state.velocity[region][batch], outer.data(),
                              state.response[region][batch]);
    });
  }
}

void FacetEquations::find_residual(const Loads &loads, State &state) const {
  state.residual.assign(state.x.size(), 0);
  state.term_size.assign(state.x.size(), 0);
  state.momentum.assign(state.trace.size(), {});
  state.momentum_size.assign(state.trace.size(), 0);
  for (const Region region : regions) add_cells(region, state);
  add_inner_sides(state);
  add_nodes(loads, state);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    if (spaces_.rim[r].simplex[stokes] != none) add_stokes_rim(r, loads, state);
    if (spaces_.rim[r].simplex[darcy] != none) add_darcy_rim(r, loads, state);
  }
  for (const LevelTerms *terms : level_terms) terms->add_residual(state);
  composite_operators_.condense_residual(state.inner, state.residual, state.term_size);
  if (spaces_.cells.communicator.is_root()) {
    for (Id level = 0; level < spaces_.level_count(); ++level)
      subtract(state, spaces_.level_unknown(level), -loads.level_flux[level]);
  }
  spaces_.layout.sharing.reduce(state.residual, 1, Reduction::sum);
  spaces_.layout.sharing.reduce(state.term_size, 1, Reduction::sum);
}

void FacetEquations::add_cells(Region region, State &state) const {
  const ReferenceElement &e = spaces_.element;
  for (Id position = 0; position < spaces_.cells.count(region); ++position) {
    const Pack *response = state.response[region][position / lanes];
    const int lane = position % lanes;
    if (region == stokes) {
      const Pack *momentum = response + Response::momentum(e);
      for (const Id node : spaces_.trace.nodes_of_cell(position)) {
        for (int i = 0; i < e.dim; ++i) state.momentum[node][i] += (*momentum++)[lane];
        state.momentum_size[node] =
            std::max(state.momentum_size[node], response[Response::largest_momentum][lane]);
      }
    }
    const double flux_size = response[Response::largest_flux][lane];
    for (int s = 0; s < e.sides; ++s) {
      const Id block = spaces_.sides[region][position][s].block;
      if (block == none) continue;
      for (int i = 0; i < e.facet_size; ++i) {
        const Id unknown = spaces_.layout.first[block] + i;
        state.residual[unknown] -= response[Response::flux(e, s) + i][lane];
        state.term_size[unknown] = std::max(state.term_size[unknown], flux_size);
      }
    }
  }
}

void FacetEquations::add_inner_sides(State &state) const {
  const ReferenceElement &e = spaces_.element;
  const std::vector<Composite> &composites = spaces_.composites.all;
  InnerState &inner = state.inner;
  inner.residual.assign(spaces_.composites.inner_size, 0);
  inner.term_size.assign(composites.size(), 0);
  inner.worst_residual.resize(composites.size());
  for (Id c = 0; c < count_of(composites); ++c) {
    for (Id position = composites[c].first_position; position < composites[c].end_position;
         ++position) {
      const Pack *response = state.response[darcy][position / lanes];
      const int lane = position % lanes;
      inner.term_size[c] = std::max(inner.term_size[c], response[Response::largest_flux][lane]);
      for (int s = 0; s < e.sides; ++s) {
        const Id first = spaces_.sides[darcy][position][s].inner;
        for (int i = 0; i < e.facet_size && first != none; ++i)
          inner.residual[first + i] -= response[Response::flux(e, s) + i][lane];
      }
    }
  }
}

void FacetEquations::add_nodes(const Loads &loads, State &state) const {
  for (Id node = 0; node < spaces_.trace.node_count(); ++node) {
    const TraceEntity &entity = spaces_.trace.entity_of(node);
    const Vec3 momentum = spaces_.trace.to_axes(entity, state.momentum[node]);
    for (int c = 0; c < entity.free; ++c) {
      const Id unknown = spaces_.node_unknowns[node][c];
      state.residual[unknown] += loads.node_force[node][c] - momentum[c];
      state.term_size[unknown] += state.momentum_size[node] + std::abs(loads.node_force[node][c]);
    }
  }
}

/// A normal force on the interface is taken up by the bed, so it counts against the pressure drop
/// across the cell there.
double FacetEquations::force_across_bed_cell(const RimFacet &facet, const State &state) const {
  const Id position = spaces_.batches.position[facet.simplex[darcy]];
  return entry_of(state.response[darcy], position, Response::largest_flux) *
         cell_operators_.resistance_behind(facet);
}

void FacetEquations::add_stokes_rim(Id rim, const Loads &loads, State &state) const {
  const RimFacet &facet = spaces_.rim[rim];
  const Id given = spaces_.pressure_unknown(facet, facet.kind->joins_regions() ? darcy : stokes);
  for (int i = 0; i < spaces_.element.facet_size; ++i)
    subtract(state, given + i, -loads.rim_flux[rim][i]);
  if (facet.kind->held == Held::everything) return;
  const RimVelocity velocity = rim_velocity(rim, loads, state);
  if (rim_operators_.drag(rim) != nullptr) add_drag(rim, velocity, state);
  if (facet.carries_trace_flux()) add_flux_coupling(rim, velocity, loads, state);
}

void FacetEquations::add_drag(Id rim, const RimVelocity &velocity, State &state) const {
  const ReferenceElement &e = spaces_.element;
  const int size = e.facet_size * e.dim;
  for (int i = 0; i < size; ++i) {
    const Id unknown = spaces_.node_unknowns[spaces_.trace.rim_nodes[rim][i / e.dim]][i % e.dim];
    if (unknown == none) continue;
    const double *entry = rim_operators_.drag(rim) + i * size;
    for (int m = 0; m < e.facet_size; ++m) {
      for (int c = 0; c < e.dim; ++c) subtract(state, unknown, *entry++ * velocity[m][c]);
    }
  }
}

void FacetEquations::add_flux_coupling(Id rim, const RimVelocity &velocity, const Loads &loads,
                                       State &state) const {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const FluxCoupling coupling = rim_operators_.flux_coupling(rim);
  const double bed_force =
      facet.simplex[darcy] == none ? 0 : force_across_bed_cell(facet, state) / e.facet_size;
  // Loads::level_flux has the jump, which is this level's only if the bed's equations are.
  if (facet.kind->is_interface()) {
    subtract(state, spaces_.level_unknown(spaces_.rim_level[rim]),
             -coupling.level_sign() * loads.rim_flux[rim][0]);
  }
  for (int m = 0; m < e.facet_size; ++m) {
    const Id node = spaces_.trace.rim_nodes[rim][m];
    const int free = spaces_.trace.entity_of(node).free;
    const auto &unknowns = spaces_.node_unknowns[node];
    const Vec3 &normal = spaces_.trace.rim_normals[rim][m];
    const double normal_velocity = spaces_.normal_velocity(rim, m, velocity[m]);
    for (int c = 0; c < free; ++c) state.term_size[unknowns[c]] += std::abs(normal[c]) * bed_force;
    for (const FluxCoupling::Pressure &pressure : coupling.pressures()) {
      const Id first = spaces_.layout.first[pressure.block];
      for (int i = 0; i < spaces_.layout.block_size(pressure.block); ++i) {
        const double weight = coupling.weight(pressure, i, m);
        subtract(state, first + i, weight * normal_velocity);
        for (int c = 0; c < free; ++c)
          subtract(state, unknowns[c], weight * normal[c] * state.x[first + i]);
      }
    }
  }
}

void FacetEquations::add_darcy_rim(Id rim, const Loads &loads, State &state) const {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const Id position = spaces_.batches.position[facet.simplex[darcy]];
  const Side &side = spaces_.sides[darcy][position][facet.side[darcy]];
  const auto subtract_from_mode = [&](int i, double term) {
    if (side.block != none) return subtract(state, spaces_.layout.first[side.block] + i, term);
    state.inner.residual[side.inner + i] -= term;
    double &size = state.inner.term_size[spaces_.composites.at(position)];
    size = std::max(size, std::abs(term));
  };
  if (spaces_.rim_level[rim] != none) {
    const Id level = spaces_.level_unknown(spaces_.rim_level[rim]);
    const double flux =
        entry_of(state.response[darcy], position, Response::flux(e, facet.side[darcy]));
    if (rim_operators_.rides_on_level(rim)) state.residual[level] -= flux;
    state.term_size[level] += entry_of(state.response[darcy], position, Response::largest_flux);
  }
  if (facet.kind->given == Given::flux) {
    for (int i = 0; i < e.facet_size; ++i) subtract_from_mode(i, -loads.rim_flux[rim][i]);
  }
  // A leaky facet's unknowns are p - p0.
  if (const double *leakage = rim_operators_.leakage(rim); leakage != nullptr) {
    const double *own = unknowns_of(side, {state.x, state.inner.pressure});
    for (int i = 0; i < e.facet_size; ++i) {
      for (int j = 0; j < e.facet_size; ++j)
        subtract_from_mode(i, -leakage[i * e.facet_size + j] * own[j]);
    }
  }
}

}  // namespace sdhdg
