// Threads for loops whose items are independent.
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "core/function_ref.hpp"
#include "core/types.hpp"

namespace sdhdg {

/// Only the thread that owns it may start a loop.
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

  /// Cuts the items into a run for each thread, and throws the error of the lowest item that has
  /// one. `thread` is the run's number. The caller takes the first, and any that nobody is free
  /// for.
  void for_each(Id count, Body body);
  /// The caller runs `own`, which may have loops itself, while the others start on the tasks. It
  /// then takes those that are left.
  void run_beside(FunctionRef<void()> own, int tasks, FunctionRef<void(int task)> body);

 private:
  struct Job {
    FunctionRef<void(int share)> body;
    int shares = 0;
    int taken = 0;
    int unfinished = 0;
    int failed = 0;  // the lowest share with an error
    std::exception_ptr error{};
    Job *earlier = nullptr;
  };
  using Lock = std::unique_lock<std::mutex>;

  void stop() noexcept;
  void serve();
  void run(int shares, FunctionRef<void(int share)> body);
  void run_share(Job &job, Lock &lock);

  std::vector<std::thread> workers_;
  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable finished_;
  Job *latest_ = nullptr;  // a list of those that are running
  Index round_ = 0;        // counts the jobs, and the calls to stop
  bool stopping_ = false;
};

}  // namespace sdhdg
