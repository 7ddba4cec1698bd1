// A long run holds no more memory, threads or files than a short one.
#include <malloc.h>

#include "host/pond.hpp"
#include "host/process.hpp"

using namespace support;

namespace {

// AddressSanitizer holds freed memory back, and finds any leak by itself in a few cycles.
#ifdef __SANITIZE_ADDRESS__
constexpr bool sanitized = true;
#else
constexpr bool sanitized = false;
#endif

long heap_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<long>(heap.uordblks + heap.hblkhd);
}

// kB mapped outside malloc's heap, whose free end comes and goes by megabytes as blocks fall.
long mapped_beside_heap() {
  return process_status("VmSize:") - static_cast<long>(mallinfo2().arena / 1024);
}

// The least leak, one block a cycle, is 32 bytes; a mapping is 4 kB.
void check_flat(int cycles, const std::function<void(int)> &cycle) {
  for (int i = 0; i < (sanitized ? 20 : 200); ++i) cycle(i);
  const long files = open_files(), threads = process_status("Threads:");
  const long mapped = mapped_beside_heap(), heap = heap_bytes();
  for (int i = 0; i < (sanitized ? 20 : cycles); ++i) cycle(i);
  if (!sanitized) {
    CHECK(heap_bytes() - heap < 16 * cycles);
    CHECK(mapped_beside_heap() - mapped < 1024);
  }
  CHECK(open_files() == files);
  // A thread that has been joined may be counted for a moment longer.
  CHECK(process_status("Threads:") <= threads + 1);
}

}  // namespace

TEST_CASE("10,000 cycles of set and solve leave memory flat") {
  Handle handle;
  set_pond(handle, 2);
  std::vector<double> mobility(4);
  check_flat(10'000, [&](int i) {
    const double value = 1 + i / 2 % 3, pressure = 1 + i % 5, bad = -1;
    std::fill(mobility.begin(), mobility.end(), value);
    handle.set_array(SDHDG_MOBILITY, tag::darcy, mobility);
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1 + i / 4 % 2);
    set_top_pressure(handle, pressure);
    REQUIRE(sdhdg_set_constant(handle, SDHDG_VISCOSITY, SDHDG_ALL, 1, &bad) == SDHDG_ERROR_DATA);
    handle.solve();
    REQUIRE(seeps(handle, 2 * value * pressure));
  });
}

TEST_CASE("1,000 cycles of create, solve and destroy leave memory flat") {
  check_flat(1'000, [](int i) {
    Handle handle;
    handle.set_option("threads", i % 2 == 0 ? "1" : "2");
    set_pond(handle, 2);
    handle.solve();
    REQUIRE(seeps(handle, 1));
  });
}
