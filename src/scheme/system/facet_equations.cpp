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
  const ReferenceElement &e = spaces_.element;
  for (const Region region : regions) {
    const Id batches = spaces_.cells.batches(region);
    state.velocity[region].assign(batches, e.velocity_size);
    state.pressure[region].assign(batches, e.pressure_size);
    if (state.response[region].empty())
      state.response[region].assign(batches, cells_.shape(region).outer() + 2);
  }
  expand_trace(state.x, &loads, state.trace);
  advance_cells(state.x, &loads, state.trace, state);
  find_residual(loads, state);
}

void FacetEquations::correct(const Loads &loads, std::span<const double> correction, State &state) {
  for (std::size_t i = 0; i < correction.size(); ++i) state.x[i] += correction[i];
  expand_trace(correction, nullptr, trace_change_);
  expand_trace(state.x, &loads, state.trace);
  advance_cells(correction, nullptr, trace_change_, state);
  find_residual(loads, state);
}

void FacetEquations::expand_trace(std::span<const double> x, const Loads *loads,
                                  std::vector<Vec3> &trace) const {
  trace.resize(spaces_.trace.node_count());
  for (Id index = 0; index < count_of(spaces_.trace.entities); ++index) {
    const TraceEntity &entity = spaces_.trace.entities[index];
    Id unknown = entity.free == 0 ? none : spaces_.layout.first[spaces_.entity_block[index]];
    for (Id node = entity.first_node; node < entity.first_node + entity.nodes; ++node) {
      Vec3 components{};
      for (int c = 0; c < entity.free; ++c) components[c] = x[unknown++];
      trace[node] = entity.free == 0 && loads != nullptr
                        ? loads->node_velocity[node]
                        : spaces_.trace.to_cartesian(entity, components);
    }
  }
}

void FacetEquations::gather_trace(Id batch, const std::vector<Vec3> &trace, Pack *out) const {
  const ReferenceElement &e = spaces_.element;
  for (int lane = 0; lane < lanes; ++lane) {
    const Id *nodes = spaces_.trace.cell_nodes[spaces_.cells.slot_at(stokes, batch, lane)];
    for (int m = 0; m < e.node_count; ++m) {
      for (int i = 0; i < e.dim; ++i) out[m * e.dim + i][lane] = trace[nodes[m]][i];
    }
  }
}

std::array<double, 2> FacetEquations::darcy_mean(const Side &side, std::span<const double> x,
                                                 const Loads *loads) const {
  std::array<double, 2> sum = {side.block == none ? 0 : x[spaces_.layout.first[side.block]], 0};
  if (side.rim == none) return sum;
  const auto add = [&sum](double term) {
    const auto [total, lost] = two_sum(sum[0], term);
    sum = {total, sum[1] + lost};
  };
  const Id level = spaces_.rim_level[side.rim];
  if (rim_.rides_on_level(side.rim)) add(x[spaces_.level_unknown(level)]);
  if (loads != nullptr)
    add(level != none && level < spaces_.bodies.count ? loads->body_offset[level]
                                                      : loads->rim_pressure[side.rim][0]);
  return sum;
}

/// Returns the constant that it has taken out.
Pack FacetEquations::gather_pressures(Region region, Id batch, std::span<const double> x,
                                      const Loads *loads, Pack *out) const {
  const ReferenceElement &e = spaces_.element;
  Pack constant{};
  for (int lane = 0; lane < lanes; ++lane) {
    const Side *sides = spaces_.sides[region][spaces_.cells.slot_at(region, batch, lane)];
    for (int s = 0; s < e.sides; ++s) {
      Pack *modes = out + Index{s} * e.facet_size;
      const double *unknowns =
          sides[s].block == none ? nullptr : &x[spaces_.layout.first[sides[s].block]];
      for (int i = 0; i < e.facet_size; ++i) modes[i][lane] = unknowns == nullptr ? 0 : unknowns[i];
      std::array<double, 2> mean = {modes[0][lane], 0};
      if (region == darcy && sides[s].rim != none) {
        mean = darcy_mean(sides[s], x, loads);
        for (int i = 1; i < e.facet_size && loads != nullptr; ++i)
          modes[i][lane] += loads->rim_pressure[sides[s].rim][i];
      }
      if (s == 0) constant[lane] = mean[0];
      modes[0][lane] = (mean[0] - constant[lane]) + mean[1];
    }
  }
  return constant;
}

void FacetEquations::advance_cells(std::span<const double> x, const Loads *loads,
                                   const std::vector<Vec3> &trace, State &state) const {
  const ReferenceElement &e = spaces_.element;
  for (const Region region : regions) {
    const CellShape &shape = cells_.shape(region);
    pool_.for_each(spaces_.cells.batches(region), [&](Id batch, int /*thread*/) {
      std::array<Pack, max_velocity_size + 4 * max_facet_basis_size> outer;
      std::array<Pack, max_basis_size> history;
      if (region == stokes) gather_trace(batch, trace, outer.data());
      const Pack constant = gather_pressures(region, batch, x, loads, &outer[shape.trace]);
      CellInput input{nullptr, nullptr, nullptr, outer.data()};
      if (loads != nullptr) input.force = row_or_null(loads->force[region], batch);
      if (loads != nullptr && region == darcy) input.source = row_or_null(loads->source, batch);
      if (shape.has_storage()) {
        const Pack *old = loads == nullptr ? nullptr : row_or_null(loads->history, batch);
        for (int j = 0; j < e.pressure_size; ++j) history[j] = old == nullptr ? Pack{} : old[j];
        history[0].v -= constant.v;
        input.history = history.data();
      }
      const CellOperator cell = cells_.at(region, batch);
      add_cell_solution(shape, cell, input, state.velocity[region][batch],
                        state.pressure[region][batch]);
      state.pressure[region][batch][0].v += constant.v;
      if (region == stokes && loads == nullptr) gather_trace(batch, state.trace, outer.data());
      cell_response(shape, cell, state.velocity[region][batch], outer.data(),
                    state.response[region][batch]);
    });
  }
}

void FacetEquations::find_residual(const Loads &loads, State &state) const {
  state.residual.assign(state.x.size(), 0);
  state.term_size.assign(state.x.size(), 0);
  state.momentum.assign(state.trace.size(), {});
  for (const Region region : regions) add_cells(region, state);
  add_nodes(loads, state);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    if (spaces_.rim[r].simplex[stokes] != none) add_stokes_rim(r, loads, state);
    if (spaces_.rim[r].simplex[darcy] != none) add_darcy_rim(r, loads, state);
  }
  for (Id level = 0; level < spaces_.level_count() && spaces_.cells.communicator.is_root();
       ++level) {
    subtract(state, spaces_.level_unknown(level), -loads.level_flux[level]);
  }
  spaces_.layout.sharing.reduce(state.residual, 1, Reduction::sum);
  spaces_.layout.sharing.reduce(state.term_size, 1, Reduction::sum);
}

void FacetEquations::add_cells(Region region, State &state) const {
  const ReferenceElement &e = spaces_.element;
  const CellShape &shape = cells_.shape(region);
  for (Id slot = 0; slot < spaces_.cells.count(region); ++slot) {
    const Pack *response = state.response[region][slot / lanes];
    const int lane = slot % lanes;
    for (int m = 0; m < e.node_count && region == stokes; ++m) {
      const Id node = spaces_.trace.cell_nodes[slot][m];
      for (int i = 0; i < e.dim; ++i) state.momentum[node][i] += response[m * e.dim + i][lane];
      // add_nodes passes the size on to the node's other components.
      if (spaces_.trace.entity_of(node).free == 0) continue;
      double &size = state.term_size[spaces_.node_unknown(node)];
      size = std::max(size, response[shape.outer()][lane]);
    }
    const double flux_size = response[shape.outer() + 1][lane];
    for (int s = 0; s < e.sides; ++s) {
      const Id block = spaces_.sides[region][slot][s].block;
      for (int i = 0; i < e.facet_size && block != none; ++i) {
        const Id unknown = spaces_.layout.first[block] + i;
        state.residual[unknown] -= response[shape.trace + s * e.facet_size + i][lane];
        state.term_size[unknown] = std::max(state.term_size[unknown], flux_size);
      }
    }
  }
}

void FacetEquations::add_nodes(const Loads &loads, State &state) const {
  for (Id index = 0; index < count_of(spaces_.trace.entities); ++index) {
    const TraceEntity &entity = spaces_.trace.entities[index];
    if (entity.free == 0) continue;
    Id unknown = spaces_.layout.first[spaces_.entity_block[index]];
    for (Id node = entity.first_node; node < entity.first_node + entity.nodes; ++node) {
      const Vec3 momentum = spaces_.trace.to_axes(entity, state.momentum[node]);
      const double size = state.term_size[unknown];
      for (int c = 0; c < entity.free; ++c, ++unknown) {
        state.residual[unknown] = loads.node_force[node][c] - momentum[c];
        state.term_size[unknown] = size + std::abs(loads.node_force[node][c]);
      }
    }
  }
}

/// A normal force on the interface is taken up by the bed, so it counts against the pressure drop
/// across the cell there.
double FacetEquations::force_across_bed_cell(const RimFacet &facet, const State &state) const {
  const Id simplex = facet.simplex[darcy];
  const double flux =
      entry_of(state.response[darcy], spaces_.cells.slot[simplex], spaces_.element.flux_size() + 1);
  const double height =
      spaces_.element.dim * spaces_.cells.geometry[simplex].volume / facet.geometry.area;
  return flux * height / cells_.mobility_range[simplex][1];
}

void FacetEquations::add_stokes_rim(Id rim, const Loads &loads, State &state) const {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const bool is_interface = facet.kind == RimKind::interface;
  const Id own = spaces_.pressure_unknown(facet, stokes);
  const Id across = spaces_.pressure_unknown(facet, darcy);
  for (int i = 0; i < e.facet_size; ++i)
    subtract(state, (is_interface ? across : own) + i, -loads.rim_flux[rim][i]);
  if (facet.kind == RimKind::velocity) return;

  // The facet velocity in its nodes' axes, and the unknown of each component or `none`.
  const int size = e.facet_size * e.dim;
  std::array<double, 3 * max_facet_basis_size> velocity{};
  std::array<Id, 3 * max_facet_basis_size> unknowns{};
  for (int i = 0; i < size; ++i) {
    const Id node = spaces_.trace.rim_nodes[rim][i / e.dim];
    const int free = spaces_.trace.entity_of(node).free;
    unknowns[i] = i % e.dim < free ? spaces_.node_unknown(node) + i % e.dim : none;
    velocity[i] = unknowns[i] != none ? state.x[unknowns[i]] : loads.node_velocity[node][i % e.dim];
  }
  const double *drag = rim_.drag(rim);
  for (int i = 0; i < size && drag != nullptr; ++i) {
    for (int j = 0; j < size && unknowns[i] != none; ++j)
      subtract(state, unknowns[i], drag[i * size + j] * velocity[j]);
  }
  if (!facet.carries_trace_flux()) return;
  const double bed_force =
      facet.simplex[darcy] == none ? 0 : force_across_bed_cell(facet, state) / e.facet_size;

  const Id level = spaces_.level_unknown(spaces_.rim_level[rim]);
  const double level_sign = rim_.level_sign(rim);
  // Loads::level_flux has the jump, which is this level's only if the bed's equations are.
  if (is_interface) subtract(state, level, -level_sign * loads.rim_flux[rim][0]);
  for (int m = 0; m < e.facet_size; ++m) {
    const Vec3 &normal = spaces_.trace.rim_normals[rim][m];
    const double normal_velocity =
        spaces_.normal_velocity(rim, m, to_vec3(&velocity[Index{m} * e.dim], e.dim));
    for (int c = 0; c < e.dim; ++c) {
      if (unknowns[m * e.dim + c] != none)
        state.term_size[unknowns[m * e.dim + c]] += std::abs(normal[c]) * bed_force;
    }
    const auto couple = [&](Id pressure, double weight) {
      subtract(state, pressure, weight * normal_velocity);
      for (int c = 0; c < e.dim; ++c) {
        if (unknowns[m * e.dim + c] != none)
          subtract(state, unknowns[m * e.dim + c], weight * normal[c] * state.x[pressure]);
      }
    };
    for (int i = 0; i < e.facet_size; ++i) {
      couple(own + i, -facet.geometry.area * e.node_modes[i][m]);
      if (is_interface) couple(across + i, facet.geometry.area * e.node_modes[i][m]);
    }
    if (level_sign != 0) couple(level, level_sign * facet.geometry.area * e.node_modes[0][m]);
  }
}

void FacetEquations::add_darcy_rim(Id rim, const Loads &loads, State &state) const {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const Id own = spaces_.pressure_unknown(facet, darcy);
  if (spaces_.rim_level[rim] != none) {
    const Id slot = spaces_.cells.slot[facet.simplex[darcy]];
    const Id level = spaces_.level_unknown(spaces_.rim_level[rim]);
    const double flux = entry_of(state.response[darcy], slot, facet.side[darcy] * e.facet_size);
    if (rim_.rides_on_level(rim)) state.residual[level] -= flux;
    state.term_size[level] += entry_of(state.response[darcy], slot, e.flux_size() + 1);
  }
  for (int i = 0; i < e.facet_size; ++i) {
    if (facet.kind == RimKind::flux) subtract(state, own + i, -loads.rim_flux[rim][i]);
    // A leaky facet's unknowns are p - p0.
    for (int j = 0; j < e.facet_size && facet.kind == RimKind::leaky; ++j) {
      subtract(state, own + i, -rim_.leakage(rim)[i * e.facet_size + j] * state.x[own + j]);
    }
  }
}

}  // namespace sdhdg
