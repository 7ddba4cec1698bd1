// A host that uses OpenMP, which MUMPS and the BLAS may use too.
#include <dlfcn.h>
#include <omp.h>

#include <chrono>
#include <cstdlib>
#include <thread>

#include "host/pond.hpp"
#include "host/process.hpp"

using namespace support;

namespace {

constexpr int team_size = 3;

/// No exception may leave a parallel region, so a failure is a flux of -1.
double seepage(const TestMesh &mesh, const std::vector<std::array<const char *, 2>> &options = {},
               double least_flops = 0) {
  try {
    Handle handle;
    for (const auto &[key, value] : options) handle.set_option(key, value);
    set_pond(handle, mesh);
    handle.solve();
    return handle.statistic("flops") > least_flops ? handle.total_flux(tag::darcy_bottom) : -1;
  } catch (const std::exception &) {
    return -1;
  }
}

/// Large enough for the BLAS to be given the threads.
double seepage_on_two_threads() {
  return seepage(box(Cells::tetrahedra, 6),
                 {{"order", "3"}, {"threads", "2"}, {"keep_stokes_factors", "off"}}, 1e10);
}

bool is_one(double flux) { return std::abs(flux - 1) < 1e-10; }

/// A thread that was joined is still counted for a moment.
bool thread_count_returns_to(long count) {
  for (int tries = 0; tries < 500; ++tries) {
    if (process_status("Threads:") <= count) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return false;
}

}  // namespace

// This case comes first, while OpenMP has yet to start its threads.
TEST_CASE("a solve on one thread starts no others") {
  if (std::getenv("SDHDG_EXPECT_OPENMP_BLAS") != nullptr) {
    const auto kind = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_parallel"));
    REQUIRE((kind != nullptr && kind() == 2));
  }
  omp_set_num_threads(4);
  const long threads = process_status("Threads:");
  CHECK(is_one(seepage(box(Cells::tetrahedra, 4))));
  CHECK(thread_count_returns_to(threads));
}

TEST_CASE("the host may change its thread count between solves, and keeps it") {
  Handle handle;
  set_pond(handle, box(Cells::tetrahedra, 4));
  int count_in_callback = 0;
  handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL, [&](const Point &) {
    count_in_callback = omp_get_max_threads();
    return 0.0;
  });
  for (const int count : {5, 1, 2, 7}) {
    omp_set_num_threads(count);
    omp_set_dynamic(count % 2);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 0.5 / count);
    handle.solve();
    CHECK(seeps(handle, 1.0 / count));
    CHECK(omp_get_max_threads() == count);
    CHECK(omp_get_dynamic() == count % 2);
    CHECK(count_in_callback == count);
  }
  omp_set_dynamic(0);
}

TEST_CASE("each thread of a team solves, to the same bits as outside it") {
  omp_set_num_threads(team_size);
  const TestMesh mesh = box(Cells::tetrahedra, 4);
  for (const char *tolerance : {"0", "1e-6"}) {
    const auto solve = [&] {
      return seepage(mesh, {{"order", "3"}, {"low_rank_tolerance", tolerance}});
    };
    const double outside = solve();
    CHECK(is_one(outside));
    std::vector<double> fluxes(team_size);
    std::vector<int> counts(team_size);
#pragma omp parallel
    {
      const int thread = omp_get_thread_num();
      omp_set_num_threads(4 + thread);
      fluxes[thread] = solve();
      counts[thread] = omp_get_max_threads();
    }
    CHECK(fluxes == std::vector(team_size, outside));
    CHECK(counts == std::vector{4, 5, 6});
  }
  CHECK(omp_get_max_threads() == team_size);
}

TEST_CASE("the option threads works outside a team, and on one thread of a team") {
  omp_set_num_threads(5);
  omp_set_dynamic(1);
  CHECK(is_one(seepage_on_two_threads()));
  CHECK(omp_get_max_threads() == 5);
  omp_set_dynamic(0);

  double flux = 0;
#pragma omp parallel num_threads(team_size)
  if (omp_get_thread_num() == 1) {
#pragma omp critical
    flux = seepage_on_two_threads();
  }
  CHECK(is_one(flux));
}
