// The C calls for time steps and snapshots.
#include "api/arguments.hpp"
#include "api/call.hpp"
#include "io/atomic_file.hpp"
#include "io/read_file.hpp"
#include "solver/snapshot.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

/// On several ranks each has a file of its own.
std::string own_path(const Solver &model, const char *path) {
  const Communicator &communicator = model.communicator();
  return text(required_text(path, "path"),
              communicator.size() > 1 ? text(".", communicator.rank()) : "");
}

}  // namespace

int sdhdg_set_time(sdhdg_solver *solver, double time) {
  return collective_call(solver, __func__, [&] { solver->model.set_time(time); });
}

int sdhdg_get_time(const sdhdg_solver *solver, double *time) {
  return local_call(solver, __func__,
                    [&] { required(time, "time") = solver->model.timeline().solve_time(); });
}

int sdhdg_begin_step(sdhdg_solver *solver, double step_size) {
  return collective_call(solver, __func__, [&] { solver->model.begin_step(step_size); });
}

int sdhdg_accept_step(sdhdg_solver *solver) {
  return collective_call(solver, __func__, [&] { solver->model.accept_step(); });
}

int sdhdg_reject_step(sdhdg_solver *solver) {
  return collective_call(solver, __func__, [&] { solver->model.reject_step(); });
}

int sdhdg_get_snapshot_size(const sdhdg_solver *solver, sdhdg_index *bytes) {
  return local_call(solver, __func__,
                    [&] { required(bytes, "bytes") = snapshot_size(solver->model); });
}

int sdhdg_save_snapshot(const sdhdg_solver *solver, sdhdg_index bytes, void *buffer) {
  return local_call(solver, __func__, [&] {
    std::byte &first = required(static_cast<std::byte *>(buffer), "buffer");
    const std::vector<std::byte> snapshot = make_snapshot(solver->model);
    if (bytes < std::ssize(snapshot)) {
      fail(SDHDG_ERROR_ARGUMENT, "bytes is ", bytes, ", but the snapshot needs ", snapshot.size(),
           "; ask sdhdg_get_snapshot_size");
    }
    std::ranges::copy(snapshot, &first);
    solver->model.forget_iterate();
  });
}

int sdhdg_load_snapshot(sdhdg_solver *solver, sdhdg_index bytes, const void *buffer) {
  return collective_call(solver, __func__, [&] {
    if (bytes < 0) fail(SDHDG_ERROR_ARGUMENT, "bytes is ", bytes, "; it must not be negative");
    restore_snapshot(solver->model,
                     required_array(static_cast<const std::byte *>(buffer), bytes, 1, "buffer"));
  });
}

int sdhdg_write_snapshot(const sdhdg_solver *solver, const char *path) {
  return collective_call(solver, __func__, [&] {
    const std::vector<std::byte> snapshot = make_snapshot(solver->model);
    AtomicFile file(own_path(solver->model, path));
    file.write(snapshot);
    file.finish();
    solver->model.communicator().agree();
    file.commit();
    solver->model.forget_iterate();
  });
}

int sdhdg_read_snapshot(sdhdg_solver *solver, const char *path) {
  return collective_call(solver, __func__, [&] {
    restore_snapshot(solver->model, read_file(own_path(solver->model, path)));
  });
}
