#include "solver/snapshot_levels.hpp"

#include <limits>

namespace sdhdg {
namespace {

void require_sound(bool is_sound) {
  if (!is_sound)
    fail(SDHDG_ERROR_FORMAT, "the snapshot is damaged: its lakes or wells do not fit its mesh");
}

int whole(double value, double least = std::numeric_limits<int>::min(),
          double most = std::numeric_limits<int>::max()) {
  require_sound(value >= least && value <= most && value == std::floor(value));
  return static_cast<int>(value);
}

template <class Visit>
void for_each_row(const std::vector<double> &array, std::size_t width, const Visit &visit) {
  require_sound(array.size() % width == 0);
  for (std::size_t i = 0; i < array.size(); i += width) visit(&array[i]);
}

template <class... Values>
void append(std::vector<double> &array, Values... values) {
  (array.push_back(values), ...);
}

}  // namespace

LevelArrays pack_levels(const Solution &solution, const std::map<int, double> &stages_before) {
  LevelArrays arrays;
  auto &[lakes, rim_lake, before, bores, flows] = arrays;
  for (const auto &[tag, area, stage, rain, evaporation, inflow, storage] : solution.lakes)
    append(lakes, tag, area, stage, rain, evaporation, inflow, storage);
  rim_lake.assign(solution.rim_lake.begin(), solution.rim_lake.end());
  for (const auto &[tag, stage] : stages_before) append(before, tag, stage);
  for (const auto &[well, pressure, rate] : solution.bores) append(bores, well, pressure, rate);
  for (const auto &[well, simplex, rate] : solution.bore_flows) append(flows, well, simplex, rate);
  return arrays;
}

void unpack_levels(const LevelArrays &arrays, Solution &solution,
                   std::map<int, double> &stages_before) {
  const Domain &domain = *solution.domain;
  const auto &[lakes, rim_lake, before, bores, flows] = arrays;
  for_each_row(lakes, 7, [&](const double *v) {
    require_sound(v[1] > 0);
    solution.lakes.push_back({whole(v[0]), v[1], v[2], v[3], v[4], v[5], v[6]});
  });
  require_sound(rim_lake.size() == (lakes.empty() ? 0 : domain.rim_facets.size()));
  for (const double lake : rim_lake)
    solution.rim_lake.push_back(whole(lake, none, count_of(solution.lakes) - 1));
  for_each_row(before, 2, [&](const double *v) { stages_before[whole(v[0])] = v[1]; });
  for_each_row(bores, 3, [&](const double *v) {
    solution.bores.push_back({whole(v[0]), v[1], v[2]});
  });
  for_each_row(flows, 3, [&](const double *v) {
    solution.bore_flows.push_back(
        {whole(v[0]), whole(v[1], 0, domain.mesh.simplex_count() - 1), v[2]});
  });
}

}  // namespace sdhdg
