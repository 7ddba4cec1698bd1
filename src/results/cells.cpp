#include "results/cells.hpp"

#include "results/compensated_sum.hpp"
#include "results/faces.hpp"
#include "results/fields.hpp"

namespace sdhdg {
namespace {

/// Indexed by the SDHDG_BUDGET constants.
using Budget = std::array<CompensatedSum, SDHDG_BUDGET_LAKE_STORAGE + 1>;

double prescribed_flux_jump(const Solution &solution, Id simplex) {
  const Domain &domain = *solution.domain;
  double jump = 0;
  for (const Id facet : domain.mesh.simplex_facets[simplex]) {
    if (facet == none || domain.facet_place[facet] != FacetPlace::interface) continue;
    jump += facet_geometry(domain.mesh, facet).area *
            row(solution.rim_flux_jump, domain.rim_index[facet], solution.facet_size())[0];
  }
  return jump;
}

std::vector<bool> select_cells(const Domain &domain, int region, int cell_tag) {
  const Mesh &mesh = domain.mesh;
  std::vector<bool> selected(mesh.cell_count());
  for (Id cell = 0; cell < mesh.cell_count(); ++cell) {
    selected[cell] =
        (cell_tag == SDHDG_ALL || mesh.cell_tags[cell] == cell_tag) &&
        (region == SDHDG_ALL || domain.simplex_region[mesh.cell_simplices[cell]] == region);
  }
  return selected;
}

/// [face]: whether its other cell is on another rank, and selected there.
std::vector<bool> selected_across_ranks(const Domain &domain, const std::vector<bool> &selected) {
  const Mesh &mesh = domain.mesh;
  const Sharing &sharing = domain.part->facet_sharing;
  std::vector<Attached<int>> own;
  for (Id face = 0; face < mesh.face_count(); ++face) {
    const Id facet = mesh.face_facets[face][0];
    if (sharing.is_shared(facet) && selected[mesh.face_cells[face][0]]) own.push_back({facet, 1});
  }
  std::vector<bool> across(mesh.face_count());
  for (const auto &record : sharing.swap(own)) across[mesh.facet_face[record.entity]] = true;
  return across;
}

/// Adds a face's share of its lake, if it is part of a lake's surface.
bool add_lake(const Solution &solution, Id face, Budget &budget) {
  const Domain &domain = *solution.domain;
  const Id rim = domain.rim_index[domain.mesh.face_facets[face][0]];
  if (solution.lakes.empty() || rim == none || solution.rim_lake[rim] == none) return false;
  const LakeState &lake = solution.lakes[solution.rim_lake[rim]];
  for (const Id facet : domain.mesh.face_facets[face]) {
    const double share = facet_geometry(domain.mesh, facet).area / lake.area;
    budget[SDHDG_BUDGET_RAIN].add(share * lake.rain);
    budget[SDHDG_BUDGET_EVAPORATION].add(share * lake.evaporation);
    budget[SDHDG_BUDGET_LAKE_INFLOW].add(share * lake.inflow);
    budget[SDHDG_BUDGET_LAKE_STORAGE].add(share * lake.storage);
    budget[SDHDG_BUDGET_IMBALANCE].add(share *
                                       (lake.rain - lake.evaporation + lake.inflow - lake.storage));
  }
  return true;
}

void add_flows(const Solution &solution, const std::vector<bool> &selected, Budget &budget) {
  const Domain &domain = *solution.domain;
  const std::vector<bool> across = selected_across_ranks(domain, selected);
  for (Id face = 0; face < domain.mesh.face_count(); ++face) {
    const auto [first, second] = domain.mesh.face_cells[face];
    if (selected[first] == (second == none ? across[face] : selected[second])) continue;
    if (!selected[first] && second == none) continue;  // the other rank counts it
    if (add_lake(solution, face, budget)) continue;
    const double outflow = (selected[first] ? 1 : -1) * face_flux(solution, face);
    const bool outer = is_boundary(face_place(domain, face));
    const int in = outer ? SDHDG_BUDGET_BOUNDARY_IN : SDHDG_BUDGET_EXCHANGE_IN;
    const int out = outer ? SDHDG_BUDGET_BOUNDARY_OUT : SDHDG_BUDGET_EXCHANGE_OUT;
    budget[outflow < 0 ? in : out].add(std::abs(outflow));
    budget[SDHDG_BUDGET_IMBALANCE].add(-outflow);
  }
}

void add_rates(const Solution &solution, const std::vector<bool> &selected, Budget &budget) {
  for (Id cell = 0; cell < count_of(selected); ++cell) {
    if (!selected[cell]) continue;
    const CellRates rates = cell_rates(solution, cell);
    budget[SDHDG_BUDGET_SOURCES].add(rates.sources);
    budget[SDHDG_BUDGET_WELLS].add(rates.wells);
    budget[SDHDG_BUDGET_STORAGE].add(rates.storage);
    budget[SDHDG_BUDGET_IMBALANCE].add(rates.sources + rates.wells - rates.storage);
  }
}

}  // namespace

CellMean cell_mean(const Solution &solution, Id cell) {
  const Mesh &mesh = solution.domain->mesh;
  const Fields fields(solution);
  CellMean mean;
  double volume = 0;
  double stated = 0;  // in a layered grid, that of the flat cell, over which a head is the mean
  for (Id simplex = mesh.cell_simplices[cell]; simplex < mesh.cell_simplices[cell + 1]; ++simplex) {
    const double added = simplex_geometry(mesh, simplex).volume;
    volume += added;
    // A running mean keeps a uniform value, such as a large datum, exactly.
    const double share = added / volume;
    for (int i = 0; i < mesh.dim; ++i) {
      mean.velocity[i] += share * (fields.velocity_coefficients(simplex, i)[0] - mean.velocity[i]);
    }
    const bool is_mapped = !mesh.height_gradients.empty() && !solution.domain->is_stokes(simplex);
    const double flat = is_mapped ? added * mesh.height_gradients[simplex][2] : added;
    stated += flat;
    mean.pressure += flat / stated * (fields.pressure_coefficients(simplex)[0] - mean.pressure);
  }
  return mean;
}

CellRates cell_rates(const Solution &solution, Id cell) {
  const Domain &domain = *solution.domain;
  const Mesh &mesh = domain.mesh;
  CellRates rates;
  for (Id simplex = mesh.cell_simplices[cell]; simplex < mesh.cell_simplices[cell + 1]; ++simplex) {
    const double net = row(solution.divergence, simplex, solution.pressure_size())[0];
    rates.sources += net + solution.storage_rate[simplex] - solution.well_rate[simplex];
    if (domain.is_stokes(simplex)) rates.sources -= prescribed_flux_jump(solution, simplex);
    rates.wells += solution.well_rate[simplex];
    rates.storage += solution.storage_rate[simplex];
  }
  return rates;
}

double budget_term(const Solution &solution, int region, int cell_tag, int term) {
  const std::vector<bool> selected = select_cells(*solution.domain, region, cell_tag);
  Budget budget;
  add_flows(solution, selected, budget);
  if (term >= SDHDG_BUDGET_SOURCES) add_rates(solution, selected, budget);
  return solution.domain->communicator.sum(budget[term].value());
}

}  // namespace sdhdg
