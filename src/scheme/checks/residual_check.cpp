#include "scheme/checks/residual_check.hpp"

#include <limits>

#include "core/round_off.hpp"

namespace sdhdg {

Id ResidualCheck::group_of(Kind kind, Id simplex) const {
  if (kind == darcy_mass) return 2 * spaces_.bodies.count + spaces_.pieces.of_simplex[simplex];
  return 2 * spaces_.bodies.of_simplex[simplex] + kind;
}

Id ResidualCheck::piece_of(Id group) const {
  const Id bodies = spaces_.bodies.count;
  if (group < 2 * bodies) return spaces_.body_piece[group / 2];
  const Id index = group - first_level_group();
  if (index < 0) return group - 2 * bodies;
  return index < bodies ? spaces_.body_piece[index] : spaces_.pieces.of_port[index - bodies];
}

void ResidualCheck::assign_groups() {
  const Spaces &spaces = spaces_;
  const auto assign = [this](Id block, Kind kind, Id simplex) {
    if (block != none) blocks_[block] = {group_of(kind, simplex), kind};
  };
  for (Id simplex = 0; simplex < spaces.cells.mesh.simplex_count(); ++simplex) {
    for (int side = 0; side < spaces.element.sides; ++side) {
      const auto &pair = spaces.facet_blocks[spaces.cells.mesh.simplex_facets[simplex][side]];
      assign(pair[darcy], darcy_mass, simplex);
      if (spaces.cells.region_of(simplex) == stokes) assign(pair[stokes], stokes_mass, simplex);
    }
    if (spaces.cells.region_of(simplex) == darcy) continue;
    for (const Id node : spaces.trace.nodes_of_cell(spaces.batches.position[simplex]))
      spaces.for_each_block(node, [&](Id block) { assign(block, momentum, simplex); });
  }
  for (Id c = 0; c < count_of(spaces.composites.all); ++c) {
    for (const Id block : spaces.composites.outer_blocks[c]) {
      if (spaces.layout.is_level(spaces.layout.first[block])) continue;
      assign(block, darcy_mass,
             spaces.batches.simplices[darcy][spaces.composites.all[c].first_position]);
    }
  }
  for (Id lake = 0; lake < count_of(spaces.lake_ports); ++lake)
    blocks_[spaces.lid_block(lake)] = {2 * spaces.bodies.of_port[spaces.lake_ports[lake]],
                                       momentum};
  // A level that only a bed sets is measured against the exchange alone, however small that is.
  for (Id i = 0; i < spaces.level_count(); ++i)
    blocks_[spaces.level_block(i)].group = first_level_group() + i;
  for (const RimFacet &facet : spaces.rim) {
    if (facet.kind->sets_level()) {
      blocks_[spaces.level_block(spaces.body_of(facet))].group =
          group_of(stokes_mass, facet.simplex[stokes]);
    }
  }
  for (Id port = 0; port < spaces.port_count(); ++port) {
    const Id body = spaces.bodies.of_port[port];
    if (body != none)
      blocks_[spaces.level_block(spaces.bodies.count + port)].group = 2 * body + stokes_mass;
  }
}

void ResidualCheck::find_conductances(const SampledData &data, const CellOperators &operators) {
  const Cells &cells = spaces_.cells;
  conductance_.assign(spaces_.pieces.count, HUGE_VAL);
  fluidity_.assign(spaces_.bodies.count, 0);
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    const double volume = cells.geometry[simplex].volume;
    const double length = simplex_diameter(cells.mesh, simplex);
    const double height = cells.least_height(simplex);
    const double mobility = operators.mobility_range[simplex][0];
    const Id body = spaces_.bodies.of_simplex[simplex];
    // Along the cell, by Darcy's law or the cubic law.
    const double conductance =
        mobility * volume / (length * length) * (body == none ? 1 : height * height / 12);
    double &least = conductance_[spaces_.pieces.of_simplex[simplex]];
    least = std::min(least, conductance);
    if (body != none) fluidity_[body] = std::max(fluidity_[body], mobility * height);
  }
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (facet.kind->resistance == none) continue;
    const double resistance =
        data.boundary[r].largest(spaces_.element.facet_rule.size(), facet.kind->resistance);
    double &least = conductance_[spaces_.piece_of(facet)];
    if (resistance > 0) least = std::min(least, facet.geometry.area / resistance);
  }
  for (const Id facet : spaces_.conditions.resistant_facets) {
    double &least = conductance_[spaces_.pieces.of_simplex[cells.mesh.facet_simplices[facet][0]]];
    least = std::min(least,
                     facet_geometry(cells.mesh, facet).area /
                         data.barrier_resistance[facet].largest(spaces_.element.facet_rule.size()));
  }
  cells.communicator.reduce(conductance_, Reduction::min);
  cells.communicator.reduce(fluidity_, Reduction::max);
}

ResidualCheck::ResidualCheck(const Spaces &spaces, const SampledData &data,
                             const CellOperators &operators, const Floating &floating)
    : spaces_(spaces), blocks_(spaces.layout.block_count()), is_floating_(floating.pieces) {
  assign_groups();
  find_conductances(data, operators);
  const Cells &cells = spaces_.cells;
  const Id groups = first_level_group() + spaces_.level_count();
  contrast_.assign(groups, HUGE_VAL);
  largest_.assign(groups, 0);
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    const Id group =
        group_of(cells.region_of(simplex) == stokes ? stokes_mass : darcy_mass, simplex);
    contrast_[group] = std::min(contrast_[group], operators.mobility_range[simplex][0]);
    largest_[group] = std::max(largest_[group], operators.mobility_range[simplex][1]);
  }
  for (const Id facet : spaces_.conditions.resistant_facets) {
    const Id simplex = cells.mesh.facet_simplices[facet][0];
    double &least = contrast_[group_of(darcy_mass, simplex)];
    least = std::min(least, cells.least_height(simplex) / data.barrier_resistance[facet].largest(
                                                              spaces_.element.facet_rule.size()));
  }
  cells.communicator.reduce(contrast_, Reduction::min);
  cells.communicator.reduce(largest_, Reduction::max);
  for (Id group = 0; group < groups; ++group)
    contrast_[group] = largest_[group] > 0 ? contrast_[group] / largest_[group] : 1;
  for (Index body = 0; body < spaces_.bodies.count; ++body)
    contrast_[2 * body + momentum] = contrast_[2 * body + stokes_mass];
  std::fill(contrast_.begin() + first_level_group(), contrast_.end(), 0.0);

  std::vector<double> pins(spaces_.layout.size());
  for (const Id pin : spaces_.body_pins) pins[pin] = 1;
  for (const Id pin : floating.pins) pins[pin] = 1;
  spaces_.layout.sharing.reduce(pins, 1, Reduction::max);
  is_pinned_.assign(pins.begin(), pins.end());
  for (Id unknown = 0; unknown < spaces_.layout.size(); ++unknown) {
    if (is_pinned_[unknown] != 0) pinned_.push_back(unknown);
  }
}

void ResidualCheck::find_largest(const State &state) {
  const Cells &cells = spaces_.cells;
  std::fill(largest_.begin(), largest_.end(), 0.0);
  for (const Region region : regions) {
    for (Id position = 0; position < cells.count(region); ++position) {
      const auto include = [&](Kind kind, int column) {
        double &largest = largest_[group_of(kind, spaces_.batches.simplices[region][position])];
        largest = std::max(largest, entry_of(state.response[region], position, column));
      };
      include(region == stokes ? stokes_mass : darcy_mass, Response::largest_flux);
      if (region == stokes) include(momentum, Response::largest_momentum);
    }
  }
  for (Id i = 0; i < spaces_.level_count(); ++i)
    largest_[first_level_group() + i] = state.term_size[spaces_.level_unknown(i)];
  cells.communicator.reduce(largest_, Reduction::max);
  largest_flux_.assign(spaces_.pieces.count, 0);
  for (Id group = 0; group < first_level_group(); ++group) {
    if (!is_force(group))
      largest_flux_[piece_of(group)] = std::max(largest_flux_[piece_of(group)], largest_[group]);
  }
}

void ResidualCheck::find_pressures(std::span<const double> x) {
  pressure_.assign(spaces_.pieces.count, 0);
  for (Id b = 0; b < count_of(blocks_); ++b) {
    if (blocks_[b].kind == momentum) continue;
    double &largest = pressure_[piece_of(blocks_[b].group)];
    largest = std::max(largest, std::abs(x[spaces_.layout.first[b]]));
  }
  spaces_.cells.communicator.reduce(pressure_, Reduction::max);
}

void ResidualCheck::find_floors(const State &state) {
  find_pressures(state.x);
  floor_.resize(largest_.size());
  for (Id group = 0; group < count_of(floor_); ++group) {
    const Id piece = piece_of(group);
    const double flux =
        round_off::epsilon / round_off::accepted_defect * conductance_[piece] * pressure_[piece];
    floor_[group] = is_force(group) ? flux / fluidity_[group / 2] : flux;
  }
}

double ResidualCheck::measure_storage(std::span<const double> rates,
                                      std::span<const double> capacity, const Loads &loads) const {
  double worst = 0;
  for (Id piece = 0; piece < count_of(rates); ++piece) {
    if (rates[piece] == 0) continue;
    const double scale = largest_flux_[piece] + floor_[2 * spaces_.bodies.count + piece] +
                         std::abs(loads.net_inflow[piece]) + capacity[piece] * pressure_[piece];
    worst = std::max(worst, std::abs(rates[piece]) / scale);
  }
  return worst;
}

double ResidualCheck::typical_size(Id group) const {
  return contrast_[group] * largest_[group] + floor_[group] + std::numeric_limits<double>::min();
}

void ResidualCheck::measure_composites(const State &state, Defects &defects) const {
  const Composites &composites = spaces_.composites;
  for (Id c = 0; c < count_of(composites.all); ++c) {
    const Id group =
        group_of(darcy_mass, spaces_.batches.simplices[darcy][composites.all[c].first_position]);
    const double worst = state.inner.worst_residual[c];
    const double size = state.inner.term_size[c] + typical_size(group);
    const double relative = std::isfinite(worst + size) ? worst / size : HUGE_VAL;
    defects.mass_balance = std::max(defects.mass_balance, worst / std::max(largest_[group], size));
    if (relative <= defects.residual) continue;
    defects.residual = relative;
    defects.worst_unknown = spaces_.layout.first[composites.outer_blocks[c].front()];
  }
}

Defects ResidualCheck::measure(const State &state) {
  const BlockLayout &layout = spaces_.layout;
  find_largest(state);
  find_floors(state);

  Defects defects;
  measure_composites(state, defects);
  const auto ratio = [](double residual, double scale) {
    return std::isfinite(residual) ? std::abs(residual) / scale : HUGE_VAL;
  };
  for (Id b = 0; b < layout.block_count(); ++b) {
    const auto [group, kind] = blocks_[b];
    const double typical = typical_size(group);
    for (Id i = layout.first[b]; i < layout.first[b + 1]; ++i) {
      const double relative = ratio(state.residual[i], state.term_size[i] + typical);
      if (is_pinned_[i] != 0 || relative <= defects.residual) continue;
      defects.residual = std::isnan(relative) ? HUGE_VAL : relative;
      defects.worst_unknown = i;
    }
    if (kind != stokes_mass && kind != darcy_mass) continue;
    const Id mean = layout.first[b];
    double flux = std::max(largest_[group], (state.term_size[mean] + typical) / 2);
    // A pinned facet is left with the round-off of all the equations that it follows from.
    if (kind == stokes_mass && is_pinned_[mean] != 0)
      flux = std::max(flux, largest_[first_level_group() + group / 2]);
    if (is_pinned_[mean] != 0 && is_floating_[piece_of(group)] != 0)
      flux = std::max(flux, largest_flux_[piece_of(group)]);
    defects.mass_balance = std::max(defects.mass_balance, ratio(state.residual[mean], flux));
  }
  std::array worst = {defects.residual, defects.mass_balance};
  spaces_.cells.communicator.reduce(worst, Reduction::max);
  return {worst[0], worst[1], worst[0] == defects.residual ? defects.worst_unknown : none};
}

void ResidualCheck::find_weights(const State &state, std::vector<double> &weights) const {
  const BlockLayout &layout = spaces_.layout;
  weights.resize(layout.size());
  for (Id b = 0; b < layout.block_count(); ++b) {
    const Id group = blocks_[b].group;
    for (Id i = layout.first[b]; i < layout.first[b + 1]; ++i) {
      const double scale = state.term_size[i] + contrast_[group] * largest_[group] + floor_[group];
      weights[i] = is_pinned_[i] == 0 && std::isnormal(scale) ? 1 / scale : 0;
    }
  }
}

double ResidualCheck::largest_pressure(std::span<const double> x) {
  find_pressures(x);
  return pressure_.empty() ? 0 : std::ranges::max(pressure_);
}

std::string ResidualCheck::describe(Id unknown) const {
  if (unknown == none) return "the mass balance";
  const Cells &cells = spaces_.cells;
  const Id block = spaces_.block_of[unknown];
  constexpr std::array names = {"the Stokes momentum balance", "the Stokes mass balance",
                                "the Darcy mass balance",
                                "the water balance of a body of free fluid, a flow rate or a bore"};
  std::string name = names[blocks_[block].kind];
  for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex) {
    const Region region = cells.region_of(simplex);
    const Id position = spaces_.batches.position[simplex];
    bool touches = false;
    for (int s = 0; s < spaces_.element.sides; ++s)
      touches =
          touches || spaces_.facet_blocks[cells.mesh.simplex_facets[simplex][s]][region] == block;
    if (region == stokes) {
      for (const Id node : spaces_.trace.nodes_of_cell(position))
        spaces_.for_each_block(node, [&](Id other) { touches = touches || other == block; });
    }
    if (touches) return name + " at " + cells.describe(simplex);
  }
  return name;
}

}  // namespace sdhdg
