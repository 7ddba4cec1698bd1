// A SIGTERM that arrives while METIS orders the mesh reaches the host, and the solve goes on.
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>
#include <utility>

#include "host/pond.hpp"

using namespace support;

namespace {

void (*once_inside_metis)() = nullptr;
std::atomic<int> signals_seen = 0;

void count_signal(int /*signal*/) { ++signals_seen; }

void raise_here() { (void)std::raise(SIGTERM); }

void raise_on_another_thread() {
  for (int tries = 0; tries < 2000; ++tries) {
    struct sigaction current {};
    sigaction(SIGTERM, nullptr, &current);
    if (current.sa_handler == count_signal) return std::thread(raise_here).join();
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

void check_signal_arrives(int across, void (*send)()) {
  Handle handle;
  set_pond(handle, across);
  handle.solve();
  const std::vector<double> expected = handle.face_flux();

  set_pond(handle, across);
  signals_seen = 0;
  const auto original = std::signal(SIGTERM, count_signal);
  once_inside_metis = send;
  const int status = sdhdg_solve(handle);
  (void)std::signal(SIGTERM, original);
  handle.ok(status);
  CHECK(signals_seen == 1);
  CHECK(handle.face_flux() == expected);
}

}  // namespace

// METIS calls this just after it has installed its own handlers.
extern "C" void srand(unsigned seed) noexcept {
  srandom(seed);
  if (const auto send = std::exchange(once_inside_metis, nullptr)) send();
}

TEST_CASE("a SIGTERM that METIS catches is passed on") { check_signal_arrives(4, raise_here); }

TEST_CASE("during a long ordering, a SIGTERM on another thread meets the host's handler") {
  check_signal_arrives(32, raise_on_another_thread);
}
