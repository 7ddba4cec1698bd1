// Threads for loops whose items are independent.
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "core/function_ref.hpp"
#include "core/types.hpp"

namespace sdhdg {

class ThreadPool {
 public:
  using Body = FunctionRef<void(Id item, int thread)>;

  ThreadPool() = default;
  ~ThreadPool() { stop(); }
  ThreadPool(const ThreadPool &) = delete;
  ThreadPool &operator=(const ThreadPool &) = delete;

  /// The count includes the calling thread.
  void resize(int threads);
  [[nodiscard]] int size() const { return count_of(workers_) + 1; }

  /// Gives each thread a run of the items, and throws the error of the lowest item that has one.
  void for_each(Id count, Body body);

 private:
  void stop() noexcept;
  void serve(int thread, Index done_rounds);
  void run_share(int thread) noexcept;

  std::vector<std::thread> workers_;
  std::vector<std::exception_ptr> errors_{1};
  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable finished_;
  const Body *body_ = nullptr;
  Id count_ = 0;
  Index round_ = 0;
  int running_ = 0;
  bool stopping_ = false;
};

}  // namespace sdhdg
