// Loops and tasks on the pool of threads.
#include "core/thread_pool.hpp"

#include <doctest/doctest.h>

#include <atomic>
#include <stdexcept>

using namespace sdhdg;

TEST_CASE("a loop inside the caller's own work gets each item once, beside the tasks") {
  for (const int threads : {1, 2, 5}) {
    ThreadPool pool;
    pool.resize(threads);
    for (int round = 0; round < 200; ++round) {
      std::vector<int> items(37);
      std::vector<int> tasks(round % 7);
      std::thread::id owner;
      const auto own = [&] {
        owner = std::this_thread::get_id();
        pool.for_each(count_of(items), [&](Id item, int /*thread*/) { ++items[item]; });
      };
      pool.run_beside(own, count_of(tasks), [&](int task) { ++tasks[task]; });
      REQUIRE(owner == std::this_thread::get_id());
      REQUIRE(items == std::vector(items.size(), 1));
      REQUIRE(tasks == std::vector(tasks.size(), 1));
    }
  }
}

TEST_CASE("a task runs while the caller is still at its own work") {
  ThreadPool pool;
  pool.resize(2);
  std::atomic<bool> has_started = false;
  std::thread::id worker;
  pool.run_beside([&] { has_started.wait(false); }, 1,
                  [&](int /*task*/) {
                    worker = std::this_thread::get_id();
                    has_started = true;
                    has_started.notify_one();
                  });
  CHECK(worker != std::this_thread::get_id());
}

TEST_CASE("a loop throws the error of its lowest item, and the pool goes on") {
  ThreadPool pool;
  pool.resize(4);
  const auto fail_from_30 = [](Id item, int /*thread*/) {
    if (item >= 30) throw std::runtime_error(std::to_string(item));
  };
  for (int round = 0; round < 100; ++round)
    CHECK_THROWS_WITH(pool.for_each(100, fail_from_30), "30");
}
