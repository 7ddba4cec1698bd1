#include "core/thread_pool.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <system_error>

#include "core/error.hpp"

namespace sdhdg {
namespace {

/// Threads started in this scope inherit a full mask, so the host's signals go to its own threads.
class BlockedSignals {
 public:
  BlockedSignals() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved_);
  }
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &saved_, nullptr); }
  BlockedSignals(const BlockedSignals &) = delete;
  BlockedSignals &operator=(const BlockedSignals &) = delete;

 private:
  sigset_t saved_{};
};

/// Waking a thread can take longer than a short loop, so it stays awake for a moment.
template <class IsDue>
void linger(std::unique_lock<std::mutex> &lock, const IsDue &is_due) {
  using Clock = std::chrono::steady_clock;
  lock.unlock();
  const Clock::time_point end = Clock::now() + std::chrono::microseconds(500);
  while (!is_due() && Clock::now() < end) std::this_thread::yield();
  lock.lock();
}

}  // namespace

void ThreadPool::resize(int threads) {
  if (threads == size()) return;
  stop();
  errors_.resize(threads);
  const BlockedSignals blocked;
  try {
    for (int thread = 1; thread < threads; ++thread) {
      workers_.emplace_back(&ThreadPool::serve, this, thread, round_);
    }
  } catch (const std::system_error &error) {
    stop();
    fail(SDHDG_ERROR_MEMORY, "could not start ", threads, " threads (", error.what(),
         "); lower the option threads");
  }
}

void ThreadPool::stop() noexcept {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  started_.notify_all();
  for (std::thread &worker : workers_) worker.join();
  workers_.clear();
  stopping_ = false;
}

void ThreadPool::serve(int thread, Index done_rounds) {
  std::unique_lock lock(mutex_);
  while (true) {
    linger(lock, [&] { return std::atomic_ref(round_) != done_rounds; });
    started_.wait(lock, [&] { return stopping_ || round_ != done_rounds; });
    if (stopping_) return;
    done_rounds = round_;
    lock.unlock();
    run_share(thread);
    lock.lock();
    if (--std::atomic_ref(running_) == 0) finished_.notify_one();
  }
}

void ThreadPool::run_share(int thread) noexcept {
  errors_[thread] = nullptr;
  const auto boundary = [&](int part) { return static_cast<Id>(Index{count_} * part / size()); };
  try {
    for (Id item = boundary(thread), end = boundary(thread + 1); item < end; ++item) {
      (*body_)(item, thread);
    }
  } catch (...) {
    errors_[thread] = std::current_exception();
  }
}

void ThreadPool::for_each(Id count, Body body) {
  std::unique_lock lock(mutex_);
  body_ = &body;
  count_ = count;
  running_ = size() - 1;
  ++std::atomic_ref(round_);
  lock.unlock();
  started_.notify_all();
  run_share(0);
  lock.lock();
  if (running_ > 0) linger(lock, [&] { return std::atomic_ref(running_) == 0; });
  finished_.wait(lock, [&] { return running_ == 0; });
  body_ = nullptr;
  for (int thread = 0; thread < size(); ++thread) {
    if (errors_[thread]) std::rethrow_exception(errors_[thread]);
  }
}

}  // namespace sdhdg
