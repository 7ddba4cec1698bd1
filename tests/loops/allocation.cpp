// A repeated solve reuses the library's memory. MUMPS's own small work arrays are not counted.
#include <doctest/doctest.h>

#include <atomic>
#include <cstdlib>

#include "support/cases.hpp"

// The sanitizers bring their own operator new.
#ifndef __SANITIZE_ADDRESS__

namespace {
std::atomic<int> allocations = 0;
}

[[gnu::noinline]] void *operator new(std::size_t bytes) {
  ++allocations;
  if (void *memory = std::malloc(bytes)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void *memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void *memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}

TEST_CASE("a step with new data allocates nothing") {
  using namespace support;
  Handle handle(box(Cells::triangles, 4));
  PulsingChannel::set_on(handle);
  std::vector<double> jumps(4);
  int counted = 0;
  for (int step = 0; step < 6; ++step) {
    const int before = allocations;
    jumps[0] = step;
    int status =
        sdhdg_set_array(handle, SDHDG_NORMAL_STRESS_JUMP, tag::interface, 1, 4, jumps.data());
    status += sdhdg_begin_step(handle, 0.1);
    status += sdhdg_solve(handle);
    status += sdhdg_accept_step(handle);
    counted = allocations - before;
    REQUIRE(status == SDHDG_OK);
    if (step == 0) CHECK(counted > 0);
  }
  CHECK(counted == 0);
}
#endif
