#include "lakes/lakes.hpp"

#include <utility>

#include "scheme/system/facet_equations.hpp"

namespace sdhdg {

Lakes::Lakes(const Problem &problem, const Spaces &spaces, const SampledData &data,
             const CellOperators &operators, const Reporter &reporter)
    : problem_(problem), spaces_(spaces), data_(data), operators_(operators), reporter_(reporter) {
  for (const Id port : spaces.lake_ports) {
    lakes_.push_back({port, spaces.bodies.of_port[port], spaces.pieces.of_port[port],
                      spaces.conditions.ports[port].tag});
    lakes_.back().volume = measure_pool(lakes_.back());
  }
}

/// Returns its volume, and refuses a lake with several.
double Lakes::measure_pool(const Lake &lake) const {
  std::array<double, 2> bounds = {-HUGE_VAL, -HUGE_VAL};  // of its pools, and of their negatives
  for (const RimFacet &facet : spaces_.rim) {
    if (facet.port != lake.port) continue;
    const double pool = spaces_.pools.of_simplex[facet.simplex[stokes]];
    bounds = {std::max(bounds[0], pool), std::max(bounds[1], -pool)};
  }
  spaces_.cells.communicator.reduce(bounds, Reduction::max);
  const Id simplex = spaces_.pools.find_simplex(static_cast<Id>(bounds[0]));
  if (bounds[0] != -bounds[1] && simplex != none) {
    fail(SDHDG_ERROR_DATA, "the free surface with tag ", lake.tag,
         " covers waters that do not meet, one of them at ", spaces_.cells.describe(simplex),
         "; give each lake's surface a tag of its own");
  }
  double volume = 0;
  for (const Id member : spaces_.cells.simplices[stokes]) {
    if (spaces_.pools.of_simplex[member] == bounds[0])
      volume += spaces_.cells.geometry[member].volume;
  }
  return spaces_.cells.communicator.sum(volume);
}

/// Where only lakes set the level of a piece, the round-off of its flow moves that level by 1e-16
/// of the pressure's range, times the cells' conductance over the capacity.
void Lakes::require_firm_levels() const {
  if (lakes_.empty() || lakes_[0].capacity == 0) return;
  const Cells &cells = spaces_.cells;
  std::vector<double> capacity(spaces_.pieces.count);
  for (const Lake &lake : lakes_) capacity[lake.piece] += lake.capacity;
  for (const RimFacet &facet : spaces_.rim) {
    if (facet.kind->gives_pressure()) capacity[spaces_.piece_of(facet)] = HUGE_VAL;
  }
  for (Id port = 0; port < spaces_.port_count(); ++port) {
    const auto [quantity, well] = spaces_.conditions.ports[port];
    if (quantity == Port::bore && problem_.wells().at(well).pressure)
      capacity[spaces_.pieces.of_port[port]] = HUGE_VAL;
  }
  cells.communicator.reduce(capacity, Reduction::max);
  for (const Id simplex : cells.simplices[darcy]) {
    const double held = capacity[spaces_.pieces.of_simplex[simplex]];
    if (held == 0 || held == HUGE_VAL) continue;
    const double conductance = operators_.mobility_range[simplex][0] *
                               cells.geometry[simplex].volume /
                               std::pow(cells.least_height(simplex), 2);
    if (round_off::epsilon * conductance <= round_off::notable_error * held) continue;
    fail(SDHDG_ERROR_ACCURACY,
         "the step is so long that round-off would set the stage of the lakes over ",
         cells.describe(simplex), ", where no boundary has a pressure; take a shorter step");
  }
}

void Lakes::warn_if_dry(const Lake &lake, double stage) const {
  if (std::exchange(lake.is_dry, stage < lake.dry_stage) || !lake.is_dry) return;
  reporter_.warn(text("the lake with tag ", lake.tag, " has fallen to ", stage,
                      ", and would be empty at ", lake.dry_stage,
                      "; its area and its bed stay as meshed, so it cannot run dry"));
}

void Lakes::add_cliques(Cliques &cliques) const {
  for (const Lake &lake : lakes_) {
    const auto [body, port] = levels_of(lake);
    cliques.add(std::array{spaces_.level_block(body), spaces_.level_block(port)});
  }
}

bool Lakes::update(double rate) {
  const LakeSurfaces surfaces(problem_, spaces_.cells, data_);
  surfaces.require_data_on_lakes();
  bool changed = false;
  for (Id i = 0; i < count_of(lakes_); ++i) {
    Lake &lake = lakes_[i];
    lake.weight = surfaces.all[i].weight();
    lake.area = surfaces.all[i].plan_area();
    lake.dry_stage = surfaces.elevation(surfaces.all[i]) - lake.volume / lake.area;
    const double capacity = rate * lake.area / lake.weight;
    changed = changed || capacity != lake.capacity;
    lake.capacity = capacity;
  }
  return changed;
}

void Lakes::hold_levels(std::span<double> anchored, std::vector<Id> & /*pins*/) const {
  for (const Lake &lake : lakes_) {
    if (lake.capacity > 0) anchored[lake.piece] = 1;
  }
}

void Lakes::assemble(MatrixPart &part) const {
  if (!spaces_.cells.communicator.is_root()) return;
  constexpr int row = 0;
  for (const Lake &lake : lakes_) {
    const auto [body, port] = levels_of(lake);
    std::array blocks = {LocalBlock{spaces_.level_block(body), &row},
                         LocalBlock{spaces_.level_block(port), &row}};
    part.add(blocks, [&](int /*i*/, int /*j*/) { return -lake.capacity; });
  }
}

void Lakes::add_loads(const TimeTerms &terms, Loads &loads) {
  if (lakes_.empty()) return;
  require_firm_levels();
  const LakeSurfaces surfaces(problem_, spaces_.cells, data_);
  const ReferencePressure &reference = loads.reference;
  for (Id i = 0; i < count_of(lakes_); ++i) {
    const Lake &lake = lakes_[i];
    const LakeSurface &surface = surfaces.all[i];
    LakeState given{lake.tag, surface.area};
    given.rain = lake.area * surfaces.mean_of(data_.rain, surface);
    given.evaporation = lake.area * surfaces.mean_of(data_.evaporation, surface);
    given.inflow = surfaces.inflow(surface);
    loads.level_flux[spaces_.bodies.count + lake.port] =
        given.evaporation - given.rain - given.inflow;
    // The stage is counted from its history, or else from the level 0.
    const double datum = reference.datum[lake.piece] + reference.body_offset[lake.body] -
                         surfaces.potential(surface, reference.force[lake.piece]);
    given.stage = lake.capacity > 0 ? terms.stages.at(lake.tag) : datum / lake.weight;
    if (lake.capacity > 0) loads.port_pressure[lake.port] = lake.weight * given.stage - datum;
    loads.lakes.push_back(given);
  }
}

double Lakes::level_in(std::span<const double> x, const Lake &lake) const {
  const auto [body, port] = levels_of(lake);
  return x[spaces_.level_unknown(body)] + x[spaces_.level_unknown(port)];
}

/// The rate of storage gathers the corrections, and so keeps its digits however little the stage
/// moves in a step.
void Lakes::advance(std::span<const double> x, const Loads *loads, State &state) const {
  if (loads != nullptr) state.lake_storage.assign(lakes_.size(), 0);
  for (Id i = 0; i < count_of(lakes_); ++i) {
    const Lake &lake = lakes_[i];
    const double history = loads == nullptr ? 0 : loads->port_pressure[lake.port];
    state.lake_storage[i] += lake.capacity * (level_in(x, lake) - history);
  }
}

void Lakes::add_residual(State &state) const {
  if (!spaces_.cells.communicator.is_root()) return;
  for (Id i = 0; i < count_of(lakes_); ++i) {
    for (const Id level : levels_of(lakes_[i])) {
      state.residual[spaces_.level_unknown(level)] += state.lake_storage[i];
      state.term_size[spaces_.level_unknown(level)] += std::abs(state.lake_storage[i]);
    }
  }
}

void Lakes::recover(const Loads &loads, const State &state, std::span<const double> shifts,
                    Solution &solution) const {
  if (lakes_.empty()) return;
  solution.lakes = loads.lakes;
  solution.lakes.resize(lakes_.size());
  solution.rim_lake.assign(spaces_.rim.size(), none);
  for (Id i = 0; i < count_of(lakes_); ++i) {
    const Lake &lake = lakes_[i];
    LakeState &found = solution.lakes[i];
    found.storage = state.lake_storage[i];
    const double rise = lake.capacity > 0 ? found.storage / lake.capacity : level_in(state.x, lake);
    found.stage += (rise + shifts[lake.piece]) / lake.weight;
    if (!loads.lakes.empty()) warn_if_dry(lake, found.stage);
    for (Id r = 0; r < count_of(spaces_.rim); ++r) {
      if (spaces_.rim[r].port == lake.port) solution.rim_lake[r] = i;
    }
  }
}

}  // namespace sdhdg
