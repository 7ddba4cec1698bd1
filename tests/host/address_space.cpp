// Running out of memory is a status.
#include <malloc.h>
#include <sys/resource.h>

#include "host/pond.hpp"
#include "host/process.hpp"

using namespace support;

namespace {

// Lets the address space grow by this much, for one scope.
class Cap {
 public:
  explicit Cap(long kilobytes) {
    getrlimit(RLIMIT_AS, &original_);
    rlimit capped = original_;
    capped.rlim_cur = (process_status("VmSize:") + kilobytes) * 1024;
    REQUIRE(setrlimit(RLIMIT_AS, &capped) == 0);
  }
  ~Cap() { setrlimit(RLIMIT_AS, &original_); }
  Cap(const Cap &) = delete;
  Cap &operator=(const Cap &) = delete;

 private:
  rlimit original_{};
};

// Solves afresh under caps that rise by `step` kB, until one is enough.
void solve_under_rising_caps(long step, const std::string &key, const std::string &value) {
  // Large blocks go back to the system, so that the caps mean the same in every round.
  mallopt(M_MMAP_THRESHOLD, 64 * 1024);
  const TestMesh mesh = box(Cells::triangles, 24);
  Handle handle;
  handle.set_option(key, value);
  int refusals = 0;
  for (long kilobytes = 0; refusals < 500; kilobytes += step, ++refusals) {
    CAPTURE(kilobytes);
    set_pond(handle, mesh);
    const int status = [&] {
      const Cap cap(kilobytes);
      return sdhdg_solve(handle);
    }();
    if (status == SDHDG_OK) break;
    handle.expect(status, SDHDG_ERROR_MEMORY, "memory");
  }
  CHECK(refusals > 0);
  CHECK(seeps(handle, 1));
}

}  // namespace

// This case comes first, while the BLAS has yet to map its own buffers.
TEST_CASE("no room for the buffers of the BLAS is a status") {
  solve_under_rising_caps(10'000, "threads", "1");
}

TEST_CASE("wherever memory runs out in a solve, the status says so") {
  solve_under_rising_caps(100, "threads", "1");
  solve_under_rising_caps(300, "keep_stokes_factors", "on");
  solve_under_rising_caps(300, "low_rank_tolerance", "1e-6");
  solve_under_rising_caps(300, "out_of_core_directory", ".");
}

TEST_CASE("after a solve too large for the address space, the handle solves a smaller mesh") {
  Handle handle;
  handle.set_option("order", "3");
  SUBCASE("on one thread") {}
  SUBCASE("on two threads") { handle.set_option("threads", "2"); }
  set_pond(handle, box(Cells::tetrahedra, 14));
  const Cap cap(400'000);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_MEMORY, "memory");
  set_pond(handle);
  handle.solve();
  CHECK(seeps(handle, 1));
}
