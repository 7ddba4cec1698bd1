// What must hold in the process around every call of MUMPS.
#pragma once

#include <mutex>

namespace sdhdg {

/// MUMPS is not thread-safe, even across instances, so one lock covers all calls. OpenBLAS gets the
/// given number of threads, and the host's number back afterwards.
class MumpsScope {
 public:
  explicit MumpsScope(int blas_threads = 1);
  ~MumpsScope();
  MumpsScope(const MumpsScope &) = delete;
  MumpsScope &operator=(const MumpsScope &) = delete;

  /// Has OpenBLAS take its buffers now, or throws std::bad_alloc: left to itself, it retries a
  /// failed allocation for ever.
  static void reserve_blas_buffers(int blas_threads);

 private:
  std::lock_guard<std::mutex> lock_;
  int host_threads_ = 0;  // 0 if it was left alone
};

}  // namespace sdhdg
