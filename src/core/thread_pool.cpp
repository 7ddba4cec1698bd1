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
  const BlockedSignals blocked;
  try {
    for (int thread = 1; thread < threads; ++thread)
      workers_.emplace_back(&ThreadPool::serve, this);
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
    ++std::atomic_ref(round_);
  }
  started_.notify_all();
  for (std::thread &worker : workers_) worker.join();
  workers_.clear();
  stopping_ = false;
}

void ThreadPool::serve() {
  Lock lock(mutex_);
  while (!stopping_) {
    Job *job = latest_;
    while (job != nullptr && job->taken == job->shares) job = job->earlier;
    if (job != nullptr) {
      run_share(*job, lock);
      continue;
    }
    const Index seen = round_;
    const auto has_news = [&] { return std::atomic_ref(round_) != seen; };
    linger(lock, has_news);
    started_.wait(lock, has_news);
  }
}

void ThreadPool::run_share(Job &job, Lock &lock) {
  const int share = job.taken++;
  lock.unlock();
  if (share == 0 && job.shares > 1) started_.notify_all();
  std::exception_ptr error;
  try {
    job.body(share);
  } catch (...) {
    error = std::current_exception();
  }
  lock.lock();
  if (error && (!job.error || share < job.failed)) {
    job.error = std::move(error);
    job.failed = share;
  }
  if (--std::atomic_ref(job.unfinished) == 0) finished_.notify_one();
}

void ThreadPool::run(int shares, FunctionRef<void(int)> body) {
  Lock lock(mutex_);
  Job job{.body = body, .shares = shares, .unfinished = shares, .earlier = latest_};
  latest_ = &job;
  ++std::atomic_ref(round_);
  while (job.taken < job.shares) run_share(job, lock);
  const auto is_done = [&] { return std::atomic_ref(job.unfinished) == 0; };
  if (!is_done()) linger(lock, is_done);
  finished_.wait(lock, is_done);
  latest_ = job.earlier;
  if (job.error) std::rethrow_exception(job.error);
}

void ThreadPool::for_each(Id count, Body body) {
  const auto boundary = [&](int run) { return static_cast<Id>(Index{count} * run / size()); };
  run(size(), [&](int thread) {
    for (Id item = boundary(thread), end = boundary(thread + 1); item < end; ++item)
      body(item, thread);
  });
}

void ThreadPool::run_beside(FunctionRef<void()> own, int tasks, FunctionRef<void(int)> body) {
  run(1 + tasks, [&](int share) { share == 0 ? own() : body(share - 1); });
}

}  // namespace sdhdg
