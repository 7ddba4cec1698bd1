// The C calls for results on cells, for budgets and for norms.
#include "api/arguments.hpp"
#include "api/call.hpp"
#include "results/cells.hpp"
#include "results/fields.hpp"
#include "results/norms.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

int sdhdg_get_cell_means(const sdhdg_solver *solver, sdhdg_index count, double *velocity,
                         double *pressure) {
  return local_call(solver, "sdhdg_get_cell_means", [&] {
    const Solution &solution = solver->model.solution();
    check_length(count, solution.domain->mesh.cell_count(), "cells");
    const auto velocities = optional_array(velocity, count, solution.dim());
    for (Id cell = 0; cell < count; ++cell) {
      const CellMean mean = cell_mean(solution, cell);
      if (velocity != nullptr) store_row(velocities, cell, solution.dim(), mean.velocity);
      if (pressure != nullptr) pressure[cell] = mean.pressure;
    }
  });
}

int sdhdg_get_cell_sources(const sdhdg_solver *solver, sdhdg_index count, double *injection,
                           double *storage) {
  return local_call(solver, "sdhdg_get_cell_sources", [&] {
    const Solution &solution = solver->model.solution();
    check_length(count, solution.domain->mesh.cell_count(), "cells");
    for (Id cell = 0; cell < count; ++cell) {
      const CellRates rates = cell_rates(solution, cell);
      if (injection != nullptr) injection[cell] = rates.sources + rates.wells;
      if (storage != nullptr) storage[cell] = rates.storage;
    }
  });
}

int sdhdg_get_budget(const sdhdg_solver *solver, int region, int cell_tag, int term, double *rate) {
  return collective_call(solver, "sdhdg_get_budget", [&] {
    double &result = required(rate, "rate");
    check_region(region);
    const bool is_of_lakes = term >= SDHDG_BUDGET_RAIN && term <= SDHDG_BUDGET_LAKE_STORAGE;
    if (!is_of_lakes && (term < SDHDG_BUDGET_BOUNDARY_IN || term > SDHDG_BUDGET_IMBALANCE)) {
      fail(SDHDG_ERROR_ARGUMENT, "term is ", term, "; it must be an SDHDG_BUDGET constant");
    }
    const Solution &solution = solver->model.solution();
    solver->model.problem().check_cell_tag(cell_tag);
    result = budget_term(solution, region, cell_tag, term);
  });
}

int sdhdg_get_l2_error(const sdhdg_solver *solver, int field, int region, sdhdg_callback exact,
                       void *user, double *error) {
  return call_with_callbacks(solver, "sdhdg_get_l2_error", [&] {
    double &result = required(error, "error");
    check_region(region);
    if (field != SDHDG_FIELD_VELOCITY && field != SDHDG_FIELD_PRESSURE) {
      fail(SDHDG_ERROR_ARGUMENT, "field is ", field,
           "; it must be SDHDG_FIELD_VELOCITY or SDHDG_FIELD_PRESSURE");
    }
    const Solver &model = solver->model;
    result = l2_error(model.solution(), region, {field, exact, user, model.options().index_base});
  });
}

int sdhdg_get_divergence_defect(const sdhdg_solver *solver, int region, double *norm) {
  return collective_call(solver, "sdhdg_get_divergence_defect", [&] {
    double &result = required(norm, "norm");
    check_region(region);
    result = divergence_defect(solver->model.solution(), region);
  });
}

int sdhdg_get_normal_jump(const sdhdg_solver *solver, int region, double *norm) {
  return collective_call(solver, "sdhdg_get_normal_jump", [&] {
    double &result = required(norm, "norm");
    check_region(region);
    result = normal_jump(solver->model.solution(), region);
  });
}
