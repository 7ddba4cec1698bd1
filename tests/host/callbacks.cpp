// Callbacks that cancel, throw, or call back into the library.
#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>
#include <thread>

#include "host/pond.hpp"

using namespace support;

namespace {

using Progress = std::function<int(const std::string &stage, double fraction)>;

void report_to(Handle &handle, Progress &progress) {
  const auto forward = [](void *user, const char *stage, double fraction) {
    return (*static_cast<Progress *>(user))(stage, fraction);
  };
  handle.ok(sdhdg_set_progress_callback(handle, forward, &progress));
}

// The statuses of calls of every kind, made from inside another call.
struct Intruder {
  sdhdg_solver *solver;
  std::set<int> statuses{};

  void intrude() {
    double value = 1;
    sdhdg_solver *copy = solver;
    statuses.insert({sdhdg_solve(solver), sdhdg_set_option(solver, "order", "1"),
                     sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, 1, &value),
                     sdhdg_get_total_flux(solver, SDHDG_ALL, &value),
                     sdhdg_get_statistic(solver, "unknowns", &value), sdhdg_begin_step(solver, 1),
                     sdhdg_set_log_callback(solver, nullptr, nullptr), sdhdg_destroy(&copy)});
  }
};

}  // namespace

TEST_CASE("a callback that calls its own handle is refused, and the solve goes on") {
  Handle handle;
  set_pond(handle);
  Intruder intruder{handle};
  const auto intruding_zero = [&](const Point &) {
    intruder.intrude();
    return 0.0;
  };
  Progress progress = [&](const std::string &, double) { return intruding_zero({}); };

  SUBCASE("data") { handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL, intruding_zero); }
  SUBCASE("progress") { report_to(handle, progress); }
  SUBCASE("log") {
    const auto log = [](void *user, int, const char *) {
      static_cast<Intruder *>(user)->intrude();
    };
    handle.ok(sdhdg_set_log_callback(handle, log, &intruder));
  }
  SUBCASE("exact solution") {
    handle.solve();
    CHECK(handle.pressure_error(intruding_zero, SDHDG_STOKES) == doctest::Approx(std::sqrt(0.5)));
  }
  handle.solve();
  CHECK(intruder.statuses == std::set<int>{SDHDG_ERROR_BUSY});
  CHECK(seeps(handle, 1));
}

TEST_CASE("a callback may solve with another handle, at every stage") {
  Handle outer, inner;
  set_pond(outer);
  int solves = 0;
  Progress progress = [&](const std::string &, double) {
    set_pond(inner, 2);
    inner.solve();
    solves += seeps(inner, 1) ? 1 : 0;
    return 0;
  };
  report_to(outer, progress);
  outer.solve();
  CHECK(solves > 2);
  CHECK(seeps(outer, 1));
}

TEST_CASE("progress rises from 0 to 1, on the calling thread") {
  Handle handle;
  handle.set_option("threads", "3");
  set_pond(handle, 16);
  std::vector<double> fractions;
  std::set<std::thread::id> threads;
  Progress progress = [&](const std::string &stage, double fraction) {
    threads.insert(std::this_thread::get_id());
    fractions.push_back(fraction);
    return stage.empty() ? 1 : 0;
  };
  report_to(handle, progress);
  handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL, [&](const Point &) {
    threads.insert(std::this_thread::get_id());
    return 0.0;
  });
  handle.solve();
  REQUIRE(fractions.size() > 2);
  CHECK(std::is_sorted(fractions.begin(), fractions.end()));
  CHECK(fractions.front() >= 0);
  CHECK(fractions.back() <= 1);
  CHECK(threads == std::set{std::this_thread::get_id()});
}

TEST_CASE("a solve cancelled at any report keeps the last solution, and can be repeated") {
  int cancelled = 0;
  for (int status = SDHDG_ERROR_CANCELLED; status == SDHDG_ERROR_CANCELLED; ++cancelled) {
    CAPTURE(cancelled);
    Handle handle;
    set_pond(handle);
    handle.solve();
    const std::vector<double> before = handle.face_flux();
    handle.set_option("order", "3");
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1.5);
    int reports = 0;
    Progress progress = [&](const std::string &, double) { return reports++ == cancelled ? 1 : 0; };
    report_to(handle, progress);

    status = sdhdg_solve(handle);
    if (reports > cancelled) {
      handle.expect(status, SDHDG_ERROR_CANCELLED, "cancelled");
      CHECK(handle.face_flux() == before);
      handle.solve();
    }
    CHECK(seeps(handle, 3));
  }
  CHECK(cancelled > 3);
}

TEST_CASE("an exception from a callback does not cross the API") {
  Handle handle;
  set_pond(handle);
  const auto throws = [](void *standard, sdhdg_index, const double *, const sdhdg_index *, double,
                         double *) -> int {
    if (standard != nullptr) throw std::runtime_error("the host's own");
    throw 1;
  };
  for (void *standard : {static_cast<void *>(&handle), static_cast<void *>(nullptr)}) {
    handle.ok(sdhdg_set_callback(handle, SDHDG_SOURCE, SDHDG_ALL, 1, throws, standard));
    handle.expect(sdhdg_solve(handle), SDHDG_ERROR_CALLBACK, "exception");
  }
  handle.set(SDHDG_SOURCE, SDHDG_ALL, 0);
  handle.solve();
  CHECK(seeps(handle, 1));
}
