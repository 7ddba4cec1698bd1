#include "scheme/operators/bore_cells.hpp"

#include "core/small_matrix.hpp"

namespace sdhdg {
namespace {

constexpr int most_bores_in_simplex = 16;

}  // namespace

void merge_connections(std::vector<Connection> &connections) {
  const auto place = [](const Connection &c) { return std::pair(c.simplex, c.well); };
  std::ranges::stable_sort(connections, {}, place);
  std::vector<Connection> merged;
  for (const Connection &next : connections) {
    if (merged.empty() || place(merged.back()) != place(next)) {
      merged.push_back(next);
      continue;
    }
    Connection &sum = merged.back();
    sum.index += next.index;
    const double share = sum.index > 0 ? next.index / sum.index : 0;
    sum.point = sum.point + share * (next.point - sum.point);
    for (int j = 0; j < max_basis_size; ++j)
      sum.moments[j] += share * (next.moments[j] - sum.moments[j]);
  }
  connections = std::move(merged);
}

BoreCells::BoreCells(const Spaces &spaces, const CellOperators &operators)
    : spaces_(spaces), operators_(operators) {
  for (const BoreLink &link : spaces.conditions.bore_links) {
    const Id count = count_of(spaces.conditions.bores_in(link.simplex));
    if (count <= most_bores_in_simplex) continue;
    fail(SDHDG_ERROR_LIMIT, count, " bores meet in ", spaces.cells.describe(link.simplex),
         ", and the limit is ", most_bores_in_simplex, "; refine the mesh there");
  }
}

std::span<const Connection> BoreCells::connections_at(Id position) const {
  const Conditions &conditions = spaces_.conditions;
  const auto links = conditions.bores_in(spaces_.batches.simplices[darcy][position]);
  return std::span(connections).subspan(links.data() - conditions.bore_links.data(), links.size());
}

void BoreCells::add_source(Id position, const Connection &connection, double rate, Pack *velocity,
                           Pack *pressure) const {
  static constexpr std::array<Pack, 4 * max_facet_basis_size> held{};
  std::array<Pack, max_basis_size> source{};
  for (int j = 0; j < spaces_.element.pressure_size; ++j)
    source[j][position % lanes] = rate * connection.moments[j];
  add_cell_solution(operators_.shape(darcy, position / lanes),
                    operators_.at(darcy, position / lanes),
                    {nullptr, source.data(), nullptr, held.data()}, velocity, pressure);
}

double BoreCells::pressure_at(const Connection &connection, const Pack *pressure, int lane) const {
  double sum = 0;
  for (int j = 0; j < spaces_.element.pressure_size; ++j)
    sum += connection.moments[j] * pressure[j][lane];
  return sum;
}

BoreCells::Responses BoreCells::responses_at(Id position) const {
  const ReferenceElement &e = spaces_.element;
  const std::span<const Connection> own = connections_at(position);
  const int count = count_of(own);
  const int lane = position % lanes;
  Responses found{{count, e.flux_size()}, {count, count}};
  for (int i = 0; i < count; ++i) {
    std::array<Pack, max_velocity_size> velocity{};
    std::array<Pack, max_basis_size> pressure{};
    add_source(position, own[i], 1, velocity.data(), pressure.data());
    for (int mode = 0; mode < e.flux_size(); ++mode) {
      for (int v = 0; v < e.velocity_size; ++v)
        found.flux[i][mode] += e.flux[mode][v] * velocity[v][lane];
    }
    for (int j = 0; j <= i; ++j)
      found.conductance[i][j] = found.conductance[j][i] =
          pressure_at(own[j], pressure.data(), lane);
    found.conductance[i][i] += 1 / own[i].index;
  }
  if (!invert_positive_definite(found.conductance[0], count)) {
    fail(SDHDG_ERROR_ACCURACY, "the bore of well ", own[0].well, " has no positive resistance in ",
         spaces_.cells.describe(own[0].simplex), ", which is too flat or too anisotropic");
  }
  return found;
}

Table<double> BoreCells::matrix_at(Id position) const {
  if (connections.empty() || connections_at(position).empty()) return {};
  const ReferenceElement &e = spaces_.element;
  const Responses responses = responses_at(position);
  const Index count = responses.flux.rows();
  const Index size = e.flux_size() + e.sides + count;
  // How much each row's unknown lowers what drives a connection.
  const auto effect = [&](Index connection, Index i) {
    if (i < e.flux_size()) return responses.flux[connection][i];
    return i == size - count + connection ? -1.0 : 0.0;
  };
  Table<double> matrix(size, size);
  for (Index pair = 0; pair < count * count; ++pair) {
    for (Index i = 0; i < size; ++i) {
      const double factor = responses.conductance.flat()[pair] * effect(pair / count, i);
      for (Index j = 0; j < size; ++j) matrix[i][j] -= factor * effect(pair % count, j);
    }
  }
  return matrix;
}

void BoreCells::feed(Id batch, const CellInput &input, const Pack &constant,
                     std::span<const double> x, const Loads *loads, std::span<double> rates,
                     Pack *velocity, Pack *pressure) const {
  if (connections.empty()) return;
  const Id end = std::min((batch + 1) * lanes, spaces_.cells.count(darcy));
  for (Id position = batch * lanes; position < end; ++position) {
    const std::span<const Connection> own = connections_at(position);
    if (own.empty()) continue;
    // The cell's own answer is found again, since `pressure` has the round-off of earlier ones.
    std::array<Pack, max_velocity_size> unused{};
    std::array<Pack, max_basis_size> answer{};
    add_cell_solution(operators_.shape(darcy, batch), operators_.at(darcy, batch), input,
                      unused.data(), answer.data());
    const auto first = own.data() - connections.data();
    const int lane = position % lanes;
    std::array<double, most_bores_in_simplex> drive{};
    for (int i = 0; i < count_of(own); ++i) {
      const Id port = spaces_.conditions.bore_links[first + i].port;
      const double given = loads == nullptr ? 0 : loads->port_pressure[port];
      drive[i] = (x[spaces_.level_unknown(spaces_.bodies.count + port)] + given) - constant[lane];
      if (loads != nullptr && !loads->bore_columns.empty())
        drive[i] += loads->bore_columns[first + i];
      drive[i] -= pressure_at(own[i], answer.data(), lane);
    }
    const Responses responses = responses_at(position);
    for (int i = 0; i < count_of(own); ++i) {
      double rate = 0;
      for (int j = 0; j < count_of(own); ++j) rate += responses.conductance[i][j] * drive[j];
      rates[first + i] = (loads == nullptr ? rates[first + i] : 0) + rate;
      add_source(position, own[i], rate, velocity, pressure);
    }
  }
}

}  // namespace sdhdg
