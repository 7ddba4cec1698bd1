// The C calls for the interface response.
#include "api/arguments.hpp"
#include "api/call.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

/// The length is checked before any entry is read.
std::span<const double> pressures(const Solver &model, int tag, Index count, const double *values,
                                  const char *name) {
  model.problem().check_facet_tag(tag);
  check_length(count, std::ssize(model.problem().facet_tags().with_tag(tag)),
               "facets with that tag");
  const auto given = required_array(values, count, 1, name);
  check_finite(given, name);
  return given;
}

}  // namespace

int sdhdg_get_response(sdhdg_solver *solver, int facet_tag, sdhdg_index count, double *matrix) {
  return call_with_callbacks(solver, __func__, [&] {
    const Table<double> &response = solver->model.response(facet_tag, count);
    if (matrix != nullptr) std::ranges::copy(response.flat(), matrix);
  });
}

int sdhdg_apply_response(sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                         const double *pressure_change, double *flux_change) {
  return call_with_callbacks(solver, __func__, [&] {
    const auto change =
        pressures(solver->model, facet_tag, count, pressure_change, "pressure_change");
    solver->model.apply_response(facet_tag, change,
                                 required_array(flux_change, count, 1, "flux_change"));
  });
}

int sdhdg_exchange(sdhdg_solver *solver, int facet_tag, sdhdg_index count, const double *pressure,
                   double *flux) {
  return call_with_callbacks(solver, __func__, [&] {
    const auto given = pressures(solver->model, facet_tag, count, pressure, "pressure");
    solver->model.exchange(facet_tag, given, required_array(flux, count, 1, "flux"));
  });
}
