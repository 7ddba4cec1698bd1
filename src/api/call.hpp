// The frame of every C call: one call at a time, a held floating-point environment, and exceptions
// turned into a status and a message.
#pragma once

#include <atomic>
#include <mutex>

#include "solver/solver.hpp"

namespace sdhdg::api {

/// What each kind of handle keeps about its calls.
class CallState {
 public:
  /// Runs body(context). Readers from several threads wait their turn. While a call that may run
  /// the host's callbacks is under way, all others are refused, since they may come from one.
  /// With a communicator, all ranks return the same status.
  int run(const char *name, bool calls_host, const Communicator *communicator, void (*body)(void *),
          void *context) noexcept;
  /// Records a failure, and returns its status.
  int refuse(const char *name, int status, const char *reason) noexcept;
  /// SDHDG_ERROR_BUSY if a callback may be running, else SDHDG_OK.
  int refuse_if_busy(const char *name) noexcept;
  [[nodiscard]] const char *message() const { return message_.data(); }

 private:
  std::mutex turn_;
  std::atomic<bool> calls_host_ = false;
  std::mutex message_turn_;
  std::array<char, 2048> message_{};  // fixed, so that running out of memory can be reported
};

template <class Body>
void invoke(void *body) {
  (*static_cast<Body *>(body))();
}

/// A call on this rank alone that runs no callback, on any handle with a `state`.
template <class Handle, class Body>
int local_call(Handle *handle, const char *name, Body body) noexcept {
  if (handle == nullptr) return SDHDG_ERROR_ARGUMENT;
  return handle->state.run(name, false, nullptr, &invoke<Body>, &body);
}

/// A call on a solver that all ranks make together, and that runs no callback.
template <class Handle, class Body>
int collective_call(Handle *solver, const char *name, Body body) noexcept {
  if (solver == nullptr) return SDHDG_ERROR_ARGUMENT;
  return solver->state.run(name, false, &solver->model.communicator(), &invoke<Body>, &body);
}

/// A collective call that may run the host's data, log or progress callbacks.
template <class Handle, class Body>
int call_with_callbacks(Handle *solver, const char *name, Body body) noexcept {
  if (solver == nullptr) return SDHDG_ERROR_ARGUMENT;
  return solver->state.run(name, true, &solver->model.communicator(), &invoke<Body>, &body);
}

}  // namespace sdhdg::api

struct sdhdg_solver {
  sdhdg::Solver model;
  mutable sdhdg::api::CallState state;
};
