// The library on a machine that reports little memory. The sanitizers call sysconf() before they
// are ready, so their build leaves this out.
#ifndef __SANITIZE_ADDRESS__

#include <dlfcn.h>
#include <doctest/doctest.h>
#include <unistd.h>

#include "iterative/stream.hpp"

using namespace support;

namespace {

double reported_bytes = 0;  // 0 for the truth

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" long sysconf(int name) noexcept {
  const auto real = reinterpret_cast<long (*)(int)>(dlsym(RTLD_NEXT, "sysconf"));
  if (name != _SC_PHYS_PAGES || reported_bytes == 0) return real(name);
  return static_cast<long>(reported_bytes) / real(_SC_PAGESIZE);
}

TEST_CASE("a failed iteration does not fall back to factors that are larger than the machine") {
  const Stream hard = {.anisotropy = 1e8, .hills = 0.2};
  Handle site(hard.place(box(Cells::tetrahedra, 6)));
  hard.set_on(site);
  const double direct = site.estimate_memory();
  site.set_option("solver", "iterative");
  reported_bytes = 0.9 * direct;
  site.expect(sdhdg_solve(site), SDHDG_ERROR_MEMORY, "the machine has");
  reported_bytes = 0;
  site.solve();
  CHECK(site.statistic("iterative") == 0);
}

#endif
