// The C calls for results at points.
#include "api/arguments.hpp"
#include "api/call.hpp"
#include "results/points.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

std::span<const double> checked_points(int region, Index count, const double *points, int dim) {
  check_region(region);
  check_count(count, "count");
  const auto array = required_array(points, count, dim, "points");
  check_finite(array, "points");
  return array;
}

/// The regions as they are set now, which need no solution.
RegionOfSimplex present_regions(const Problem &problem) {
  return [&problem, &mesh = problem.mesh()](Id simplex) {
    return problem.region_of(mesh.simplex_cell[simplex]);
  };
}

std::vector<Location> locate_in_solution(const Solver &model, int region, Index count,
                                         const double *points) {
  const Domain &domain = *model.solution().domain;
  return locate_inside(
      *domain.part, [&domain](Id simplex) { return domain.simplex_region[simplex]; }, region,
      checked_points(region, count, points, domain.mesh.dim), model.options().index_base);
}

void read_fields(const Solution &solution, std::span<const Location> locations, double *velocity,
                 double *pressure) {
  const Index count = count_of(locations);
  evaluate_fields(solution, locations, optional_array(velocity, count, solution.dim()),
                  optional_array(pressure, count, 1));
}

}  // namespace

int sdhdg_evaluate(const sdhdg_solver *solver, int region, sdhdg_index count, const double *points,
                   double *velocity, double *pressure) {
  return local_call(solver, "sdhdg_evaluate", [&] {
    const auto locations = locate_in_solution(solver->model, region, count, points);
    read_fields(solver->model.solution(), locations, velocity, pressure);
  });
}

int sdhdg_evaluate_gradient(const sdhdg_solver *solver, int region, sdhdg_index count,
                            const double *points, double *gradient) {
  return local_call(solver, "sdhdg_evaluate_gradient", [&] {
    const auto locations = locate_in_solution(solver->model, region, count, points);
    const Solution &solution = solver->model.solution();
    const Index dim = solution.dim();
    evaluate_gradient(solution, locations, required_array(gradient, count, dim * dim, "gradient"));
  });
}

int sdhdg_locate(const sdhdg_solver *solver, int region, sdhdg_index count, const double *points,
                 sdhdg_index *cells) {
  return local_call(solver, "sdhdg_locate", [&] {
    const Problem &problem = solver->model.problem();
    const Mesh &mesh = problem.mesh();
    const auto input = checked_points(region, count, points, mesh.dim);
    const auto output = required_array(cells, count, 1, "cells");
    const auto locations = locate_points(problem.part(), present_regions(problem), region, input);
    const Index base = problem.options().index_base;
    for (Index i = 0; i < count; ++i) {
      const Id simplex = locations[i].simplex;
      output[i] = simplex == none ? Index{SDHDG_NONE} : mesh.simplex_cell[simplex] + base;
    }
  });
}

int sdhdg_set_probes(sdhdg_solver *solver, int probe_set, int region, sdhdg_index count,
                     const double *points) {
  return local_call(solver, "sdhdg_set_probes", [&] {
    const Problem &problem = solver->model.problem();
    const auto input = checked_points(region, count, points, problem.mesh().dim);
    if (count == 0) {
      solver->model.probe_sets.erase(probe_set);
      return;
    }
    solver->model.probe_sets.insert_or_assign(
        probe_set, locate_inside(problem.part(), present_regions(problem), region, input,
                                 problem.options().index_base));
  });
}

int sdhdg_get_probes(const sdhdg_solver *solver, int probe_set, sdhdg_index count, double *velocity,
                     double *pressure) {
  return local_call(solver, "sdhdg_get_probes", [&] {
    const Solver &model = solver->model;
    const Solution &solution = model.solution();
    const auto found = model.probe_sets.find(probe_set);
    if (found == model.probe_sets.end()) {
      if (count == 0 && model.communicator().size() > 1) return;  // other ranks hold the probes
      fail(SDHDG_ERROR_ARGUMENT, "there is no probe set ", probe_set,
           " on this mesh; call sdhdg_set_probes first");
    }
    check_length(count, count_of(found->second), text("probes in set ", probe_set));
    read_fields(solution, found->second, velocity, pressure);
  });
}
