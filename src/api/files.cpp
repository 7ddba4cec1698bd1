// The C calls that write VTK files.
#include "api/arguments.hpp"
#include "api/call.hpp"
#include "io/series.hpp"
#include "io/vtu_grids.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

std::string checked_path(const Solver &model, const char *path) {
  std::string name(required_text(path, "path"));
  if (name.empty()) fail(SDHDG_ERROR_ARGUMENT, "path is empty");
  check_same_path(model.communicator(), name);
  return name;
}

}  // namespace

int sdhdg_write_vtu(const sdhdg_solver *solver, const char *path) {
  return collective_call(solver, "sdhdg_write_vtu", [&] {
    const Solver &model = solver->model;
    const std::string name = checked_path(model, path);
    const VtuGrid grid = volume_grid(model.problem(), model.solution());
    PendingVtu(model.communicator(), grid, name).commit();
  });
}

int sdhdg_write_interface_vtu(const sdhdg_solver *solver, const char *path) {
  return collective_call(solver, "sdhdg_write_interface_vtu", [&] {
    const Solver &model = solver->model;
    const std::string name = checked_path(model, path);
    const VtuGrid grid = interface_grid(model.problem(), model.solution());
    PendingVtu(model.communicator(), grid, name).commit();
  });
}

int sdhdg_write_series(const sdhdg_solver *solver, const char *path) {
  return collective_call(solver, "sdhdg_write_series", [&] {
    const Solver &model = solver->model;
    const std::string name = checked_path(model, path);
    add_to_series(model.communicator(), volume_grid(model.problem(), model.solution()), name);
  });
}
