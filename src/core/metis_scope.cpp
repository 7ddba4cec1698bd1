#include "core/metis_scope.hpp"

#include <cstdlib>
#include <thread>

namespace sdhdg {
namespace {

std::mutex &metis_mutex() {
  static std::mutex process_wide;
  return process_wide;
}

}  // namespace

MetisScope::MetisScope(bool is_long) : lock_(metis_mutex()) {
  sigaction(SIGTERM, nullptr, &terminate_);
  sigaction(SIGABRT, nullptr, &abort_);
  pthread_sigmask(SIG_SETMASK, nullptr, &blocked_);
  host_generator_ = initstate(1, generator_.data(), generator_.size());
  if (is_long) start_watcher();
}

MetisScope::~MetisScope() {
  sigaction(SIGTERM, &terminate_, nullptr);
  sigaction(SIGABRT, &abort_, nullptr);
  // METIS jumps out of its handler, which in some builds leaves the signal blocked.
  pthread_sigmask(SIG_SETMASK, &blocked_, nullptr);
  setstate(host_generator_);
  is_over_ = true;
  if (watcher_) pthread_join(*watcher_, nullptr);
}

/// A std::thread would map an arena of malloc's, in the room that was found for METIS.
void MetisScope::start_watcher() {
  const auto watch = [](void *scope) -> void * {
    static_cast<const MetisScope *>(scope)->give_back_sigterm();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, std::size_t{1} << 20);
  pthread_t thread{};
  if (pthread_create(&thread, &attributes, watch, this) == 0) watcher_ = thread;
  pthread_attr_destroy(&attributes);
}

void MetisScope::give_back_sigterm() const {
  while (!is_over_) {
    struct sigaction current {};
    sigaction(SIGTERM, nullptr, &current);
    if (current.sa_handler != terminate_.sa_handler) {
      sigaction(SIGTERM, &terminate_, nullptr);
      return;
    }
    std::this_thread::yield();
  }
}

}  // namespace sdhdg
