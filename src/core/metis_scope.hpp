// What must hold in the process around every call of METIS.
#pragma once

#include <pthread.h>

#include <array>
#include <atomic>
#include <csignal>
#include <mutex>
#include <optional>

namespace sdhdg {

/// METIS reseeds rand(), and takes over SIGTERM and SIGABRT for its own errors. This lends it a
/// generator of its own, and puts the host's handlers back.
class MetisScope {
 public:
  /// METIS's handler crashes on any thread but its own. So during a long call, a thread gives
  /// SIGTERM back to the host as soon as METIS has taken it.
  explicit MetisScope(bool is_long);
  ~MetisScope();
  MetisScope(const MetisScope &) = delete;
  MetisScope &operator=(const MetisScope &) = delete;

 private:
  void start_watcher();
  void give_back_sigterm() const;

  std::lock_guard<std::mutex> lock_;
  struct sigaction terminate_ {};
  struct sigaction abort_ {};
  sigset_t blocked_{};
  alignas(8) std::array<char, 128> generator_{};
  char *host_generator_ = nullptr;
  std::optional<pthread_t> watcher_;
  std::atomic<bool> is_over_ = false;
};

}  // namespace sdhdg
