#include "wells/bores.hpp"

#include "scheme/loads/force_ranges.hpp"
#include "scheme/system/facet_equations.hpp"

namespace sdhdg {

Bores::Bores(const Problem &problem, const Spaces &spaces, const SampledData &data,
             const CellOperators &operators, const WellIndices &indices, BoreCells &cells)
    : problem_(problem),
      spaces_(spaces),
      data_(data),
      operators_(operators),
      indices_(indices),
      cells_(cells) {
  for (Id port = 0; port < spaces.port_count(); ++port) {
    if (spaces.conditions.ports[port].quantity != Port::bore) continue;
    bores_.push_back({spaces.conditions.ports[port].tag, port, spaces.pieces.of_port[port],
                      spaces.level_unknown(spaces.bodies.count + port)});
  }
}

bool Bores::update(double /*rate*/) {
  for (const Connection &connection : indices_.connections()) {
    if (data_.forchheimer[connection.simplex].largest(spaces_.element.cell_rule.size()) == 0)
      continue;
    fail(SDHDG_ERROR_UNSUPPORTED, "the bore of well ", connection.well, " feeds ",
         spaces_.cells.describe(connection.simplex),
         ", which has SDHDG_FORCHHEIMER, and a well index follows Darcy's law; make that zero in "
         "the well's cells, and enter the loss as a skin");
  }
  const auto is_same = [](const Connection &a, const Connection &b) {
    return a.index == b.index && a.moments == b.moments;
  };
  bool changed = !std::ranges::equal(cells_.connections, indices_.connections(), is_same);
  cells_.connections = indices_.connections();
  for (Bore &bore : bores_) {
    const Well &well = problem_.wells().at(bore.well);
    changed = changed || bore.is_held != well.pressure.has_value();
    bore.is_held = well.pressure.has_value();
    bore.top = well.path[0];
  }
  return changed;
}

void Bores::hold_levels(std::span<double> anchored, std::vector<Id> &pins) const {
  for (const Bore &bore : bores_) {
    if (!bore.is_held) continue;
    anchored[bore.piece] = 1;
    if (spaces_.cells.communicator.is_root()) pins.push_back(bore.unknown);
  }
}

void Bores::add_loads(const TimeTerms & /*terms*/, Loads &loads) {
  const ReferencePressure &reference = loads.reference;
  for (const Bore &bore : bores_) {
    const Well &well = problem_.wells().at(bore.well);
    if (!well.pressure) {
      loads.level_flux[spaces_.bodies.count + bore.port] = -well.rate;
      continue;
    }
    loads.port_pressure[bore.port] = *well.pressure -
                                     reference.hydrostatic(spaces_, bore.piece, bore.top) -
                                     reference.datum[bore.piece];
  }
  if (!bores_.empty()) add_columns(loads);
}

Vec3 Bores::excess_force(Id simplex, const Loads &loads) const {
  return mean_force(data_.force[simplex], spaces_.element.cell_rule) -
         loads.reference.force[spaces_.pieces.of_simplex[simplex]];
}

/// The water in a bore weighs what that in the cells beside it does. The reference pressure has all
/// of a uniform weight.
void Bores::add_columns(Loads &loads) const {
  const Cells &cells = spaces_.cells;
  struct Column {
    int well;
    double begin, end;
    double rise;  // of the pressure, over its length
  };
  std::vector<Column> columns;
  for (const Bore &bore : bores_) {
    for (const Passage &passage : indices_.path_of(bore.well).passages) {
      for (const Perforation &piece : passage.perforations) {
        const Vec3 excess = mean_force(data_.force[piece.simplex], cells.element.cell_rule) -
                            loads.reference.force[bore.piece];
        if (excess == Vec3{}) continue;
        const Mat3 inverse =
            simplex_geometry(stated_corners(cells.mesh, piece.simplex), cells.mesh.dim).inverse;
        const Vec3 step =
            cells.geometry[piece.simplex].jacobian * (inverse * (piece.to - piece.from));
        columns.push_back({bore.well, piece.begin, piece.end, piece.share * dot(excess, step)});
      }
    }
  }
  columns = cells.communicator.all_gather(std::move(columns));
  if (columns.empty()) return;
  std::ranges::stable_sort(columns, {}, &Column::well);
  for (const Connection &connection : cells_.connections) {
    double rise =
        dot(excess_force(connection.simplex, loads), connection.point - connection.anchor);
    for (const Column &column :
         std::span(std::ranges::lower_bound(columns, connection.well, {}, &Column::well),
                   std::ranges::upper_bound(columns, connection.well, {}, &Column::well))) {
      rise += column.rise *
              std::clamp((connection.along - column.begin) / (column.end - column.begin), 0.0, 1.0);
    }
    loads.bore_columns.push_back(rise);
  }
}

void Bores::add_residual(State &state) const {
  for (std::size_t i = 0; i < cells_.connections.size(); ++i) {
    const auto [simplex, port] = spaces_.conditions.bore_links[i];
    const Id unknown = spaces_.level_unknown(spaces_.bodies.count + port);
    state.residual[unknown] += state.bore_rates[i];
    state.term_size[unknown] +=
        std::abs(state.bore_rates[i]) +
        entry_of(state.response[darcy], spaces_.batches.position[simplex], Response::largest_flux);
  }
}

void Bores::recover(const Loads &loads, const State &state, std::span<const double> shifts,
                    Solution &solution) const {
  if (bores_.empty()) return;
  std::vector<double> rates(spaces_.port_count());
  for (std::size_t i = 0; i < cells_.connections.size(); ++i) {
    const auto [simplex, port] = spaces_.conditions.bore_links[i];
    const double rate = state.bore_rates[i];
    rates[port] += rate;
    solution.well_rate[simplex] += rate;
    if (operators_.stores(simplex)) solution.storage_rate[simplex] += rate;
    solution.bore_flows.push_back({cells_.connections[i].well, simplex, rate});
  }
  spaces_.cells.communicator.reduce(rates, Reduction::sum);
  const ReferencePressure &reference = loads.reference;
  for (const Bore &bore : bores_) {
    const double level = state.x[bore.unknown] + loads.port_pressure[bore.port];
    solution.bores.push_back({bore.well,
                              level + (reference.datum[bore.piece] + shifts[bore.piece]) +
                                  reference.hydrostatic(spaces_, bore.piece, bore.top),
                              bore.is_held
                                  ? rates[bore.port]
                                  : 0.0 - loads.level_flux[spaces_.bodies.count + bore.port]});
  }
}

}  // namespace sdhdg
