// Running out of memory is a status.
#include <sys/resource.h>

#include "host/pond.hpp"
#include "host/process.hpp"

using namespace support;

namespace {

// Lets the address space grow by this much, for one scope.
class Cap {
 public:
  explicit Cap(long megabytes) {
    getrlimit(RLIMIT_AS, &original_);
    rlimit capped = original_;
    capped.rlim_cur = (process_status("VmSize:") + 1024 * megabytes) * 1024;
    REQUIRE(setrlimit(RLIMIT_AS, &capped) == 0);
  }
  ~Cap() { setrlimit(RLIMIT_AS, &original_); }
  Cap(const Cap &) = delete;
  Cap &operator=(const Cap &) = delete;

 private:
  rlimit original_{};
};

}  // namespace

// This case comes first, while the BLAS has yet to map its own buffers.
TEST_CASE("wherever memory runs out in the first solve, the status says so") {
  const TestMesh mesh = box(Cells::triangles, 32);
  Handle handle;
  int refusals = 0;
  for (long megabytes = 1; megabytes < 2000; megabytes += 1 + megabytes / 8) {
    CAPTURE(megabytes);
    set_pond(handle, mesh);
    const int status = [&] {
      const Cap cap(megabytes);
      return sdhdg_solve(handle);
    }();
    if (status == SDHDG_OK) break;
    handle.expect(status, SDHDG_ERROR_MEMORY, "memory");
    ++refusals;
  }
  CHECK(refusals > 0);
  CHECK(seeps(handle, 1));
}

TEST_CASE("after a solve too large for the address space, the handle solves a smaller mesh") {
  Handle handle;
  handle.set_option("order", "3");
  SUBCASE("on one thread") {}
  SUBCASE("on two threads") { handle.set_option("threads", "2"); }
  set_pond(handle, box(Cells::tetrahedra, 14));
  const Cap cap(400);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_MEMORY, "memory");
  set_pond(handle);
  handle.solve();
  CHECK(seeps(handle, 1));
}
