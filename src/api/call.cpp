#include "api/call.hpp"

#include <cstdio>
#include <new>

namespace sdhdg::api {
namespace {

constexpr const char *out_of_memory =
    "out of memory; use a coarser mesh, a lower order, or the options low_rank_tolerance and "
    "out_of_core_directory";

}  // namespace

int CallState::refuse(const char *name, int status, const char *reason) noexcept {
  const std::lock_guard lock(message_turn_);
  (void)std::snprintf(message_.data(), message_.size(), "%s: %s", name, reason);
  return status;
}

int CallState::refuse_if_busy(const char *name) noexcept {
  if (!calls_host_) return SDHDG_OK;
  return refuse(name, SDHDG_ERROR_BUSY,
                "the handle is inside another call; neither a callback nor another thread may use "
                "it until that call returns");
}

int CallState::run(const char *name, bool calls_host, const Communicator *communicator,
                   void (*body)(void *), void *context) noexcept {
  if (const int status = refuse_if_busy(name); status != SDHDG_OK) return status;
  const std::lock_guard lock(turn_);
  const FloatingPointScope scope;
  const auto failed = [&](int status, const char *reason) noexcept {
    if (communicator == nullptr || communicator->size() == 1) return refuse(name, status, reason);
    try {
      const Error first = communicator->share_failure(Error(status, reason));
      return refuse(name, first.status(), first.what());
    } catch (const std::exception &) {
      return refuse(name, status, reason);
    }
  };

  calls_host_ = calls_host;
  int status = SDHDG_OK;
  try {
    body(context);
    if (communicator != nullptr) communicator->agree();
  } catch (const SharedError &error) {
    status = refuse(name, error.status(), error.what());
  } catch (const Error &error) {
    status = failed(error.status(), error.what());
  } catch (const std::bad_alloc &) {
    status = failed(SDHDG_ERROR_MEMORY, out_of_memory);
  } catch (const std::length_error &) {
    status = failed(SDHDG_ERROR_MEMORY, out_of_memory);
  } catch (const std::exception &error) {
    status = failed(SDHDG_ERROR_INTERNAL, error.what());
  } catch (...) {
    status = failed(SDHDG_ERROR_CALLBACK, "a callback threw an exception; return nonzero instead");
  }
  calls_host_ = false;
  return status;
}

}  // namespace sdhdg::api
