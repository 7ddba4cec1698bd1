// Separate handles on separate threads.
#include <future>
#include <latch>

#include "host/pond.hpp"

using namespace support;

namespace {

constexpr int thread_count = 8;

// A different problem for each job, analysed, factored and solved several times.
std::vector<double> fluxes_of(int job) {
  std::vector<double> fluxes;
  for (int round = 0; round < 3; ++round) {
    Handle handle;
    handle.set_option("order", std::to_string(1 + (job + round) % 2));
    handle.set_option("threads", std::to_string(1 + job / 4));
    if (job == 2) handle.set_option("low_rank_tolerance", "1e-6");
    set_pond(handle, job % 4 == 3 ? box(Cells::tetrahedra, 2) : box(Cells::triangles, 8 + 2 * job));
    handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL, [=](const Point &x) { return job + x[0]; });
    for (const double mobility : {1.0, 1e-6}) {
      handle.set(SDHDG_MOBILITY, SDHDG_ALL, mobility);
      handle.solve();
      const std::vector<double> more = handle.face_flux();
      fluxes.insert(fluxes.end(), more.begin(), more.end());
    }
  }
  return fluxes;
}

template <class Job>
std::vector<std::vector<double>> at_once(const Job &job) {
  std::latch start(thread_count);
  std::array<std::future<std::vector<double>>, thread_count> futures;
  for (int i = 0; i < thread_count; ++i) {
    futures[i] = std::async(std::launch::async, [&, i] {
      start.arrive_and_wait();
      return job(i);
    });
  }
  std::vector<std::vector<double>> results(thread_count);
  for (int i = 0; i < thread_count; ++i) results[i] = futures[i].get();
  return results;
}

}  // namespace

TEST_CASE("eight threads with a handle each get the single-threaded answers, bit for bit") {
  const auto results = at_once(fluxes_of);
  for (int job = 0; job < thread_count; ++job) {
    CAPTURE(job);
    CHECK(results[job] == fluxes_of(job));
  }
}

TEST_CASE("a handle may pass from one thread to another") {
  Handle handle;
  handle.set_option("threads", "2");
  std::async(std::launch::async, [&] {
    set_pond(handle);
    handle.solve();
  }).get();
  set_top_pressure(handle, 2);
  std::async(std::launch::async, [&] { handle.solve(); }).get();
  CHECK(seeps(handle, 2));
}
