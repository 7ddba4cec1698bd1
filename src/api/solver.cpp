// The C calls for handles, options and solving.
#include "api/arguments.hpp"
#include "api/call.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

int sdhdg_get_version(int *major, int *minor, int *patch) {
  if (major != nullptr) *major = SDHDG_VERSION_MAJOR;
  if (minor != nullptr) *minor = SDHDG_VERSION_MINOR;
  if (patch != nullptr) *patch = SDHDG_VERSION_PATCH;
  return SDHDG_OK;
}

int sdhdg_create(sdhdg_solver **solver) {
  if (solver == nullptr) return SDHDG_ERROR_ARGUMENT;
  *solver = nullptr;
  try {
    *solver = new sdhdg_solver;
  } catch (const std::exception &) {
    return SDHDG_ERROR_MEMORY;
  }
  return SDHDG_OK;
}

int sdhdg_destroy(sdhdg_solver **solver) {
  if (solver == nullptr || *solver == nullptr) return SDHDG_OK;
  if (const int status = (*solver)->state.refuse_if_busy(__func__); status != SDHDG_OK)
    return status;
  const FloatingPointScope scope;
  delete std::exchange(*solver, nullptr);
  return SDHDG_OK;
}

const char *sdhdg_last_error(const sdhdg_solver *solver) {
  return solver == nullptr ? "the solver is null; call sdhdg_create first"
                           : solver->state.message();
}

int sdhdg_set_option(sdhdg_solver *solver, const char *key, const char *value) {
  return collective_call(solver, __func__, [&] {
    solver->model.set_option(required_text(key, "key"), required_text(value, "value"));
  });
}

int sdhdg_get_statistic(const sdhdg_solver *solver, const char *key, double *value) {
  return local_call(solver, __func__, [&] {
    const double figure = solver->model.statistics().get(required_text(key, "key"));
    required(value, "value") = figure;
  });
}

int sdhdg_set_log_callback(sdhdg_solver *solver, sdhdg_log_callback callback, void *user) {
  return local_call(solver, __func__, [&] {
    solver->model.reporter().log_callback = callback;
    solver->model.reporter().log_user = user;
  });
}

int sdhdg_set_progress_callback(sdhdg_solver *solver, sdhdg_progress_callback callback,
                                void *user) {
  return local_call(solver, __func__, [&] {
    solver->model.reporter().progress_callback = callback;
    solver->model.reporter().progress_user = user;
  });
}

int sdhdg_set_communicator(sdhdg_solver *solver, int communicator) {
  return local_call(solver, __func__, [&] { solver->model.set_communicator(communicator); });
}

int sdhdg_solve(sdhdg_solver *solver) {
  return call_with_callbacks(solver, __func__, [&] { solver->model.solve(); });
}

int sdhdg_estimate_memory(sdhdg_solver *solver, double *bytes) {
  return call_with_callbacks(solver, __func__, [&] {
    double &result = required(bytes, "bytes");
    result = solver->model.estimate_memory();
  });
}
