// The C calls for wells' bores, and for the results of wells.
#include "api/arguments.hpp"
#include "api/call.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

/// The rate that the host gave.
double require_well(const Solution &solution, int well) {
  for (const auto &[number, rate] : solution.wells) {
    if (number == well) return rate;
  }
  fail(SDHDG_ERROR_ARGUMENT, "the solution has no well ", well,
       "; place it with sdhdg_set_well, then solve");
}

const BoreState &require_bore(const Solution &solution, int well) {
  if (const BoreState *bore = solution.find_bore(well)) return *bore;
  require_well(solution, well);
  fail(SDHDG_ERROR_STATE, "well ", well,
       " has no bore in the solution; call sdhdg_set_well_bore, then solve");
}

}  // namespace

int sdhdg_set_well_bore(sdhdg_solver *solver, int well, double radius, double skin) {
  return collective_call(solver, __func__,
                         [&] { solver->model.problem().set_well_bore(well, radius, skin); });
}

int sdhdg_set_well_pressure(sdhdg_solver *solver, int well, double pressure) {
  return collective_call(solver, __func__,
                         [&] { solver->model.problem().set_well_pressure(well, pressure); });
}

int sdhdg_get_well_rate(const sdhdg_solver *solver, int well, double *rate) {
  return local_call(solver, "sdhdg_get_well_rate", [&] {
    double &result = required(rate, "rate");
    const Solution &solution = solver->model.solution();
    const BoreState *bore = solution.find_bore(well);
    result = bore != nullptr ? bore->rate : require_well(solution, well);
  });
}

int sdhdg_get_well_pressure(const sdhdg_solver *solver, int well, double *pressure) {
  return local_call(solver, "sdhdg_get_well_pressure", [&] {
    double &result = required(pressure, "pressure");
    result = require_bore(solver->model.solution(), well).pressure;
  });
}

int sdhdg_get_well_cell_rates(const sdhdg_solver *solver, int well, sdhdg_index count,
                              double *rates) {
  return local_call(solver, "sdhdg_get_well_cell_rates", [&] {
    const Solution &solution = solver->model.solution();
    const Mesh &mesh = solution.domain->mesh;
    require_bore(solution, well);
    check_length(count, mesh.cell_count(), "cells");
    const auto results = required_array(rates, count, 1, "rates");
    std::ranges::fill(results, 0.0);
    for (const BoreFlow &flow : solution.bore_flows) {
      if (flow.well == well) results[mesh.simplex_cell[flow.simplex]] += flow.rate;
    }
  });
}
