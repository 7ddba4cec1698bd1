// What must hold in the process around every call of MUMPS.
#pragma once

#include <mutex>

#include "core/function_ref.hpp"

namespace sdhdg {

/// MUMPS is not thread-safe, even across instances, so one lock covers all calls. The BLAS gets the
/// given number of threads, and the host gets its settings of the BLAS and OpenMP back afterwards.
class MumpsScope {
 public:
  explicit MumpsScope(int blas_threads = 1);
  ~MumpsScope();
  MumpsScope(const MumpsScope &) = delete;
  MumpsScope &operator=(const MumpsScope &) = delete;

  /// One, unless the BLAS takes its threads from OpenMP.
  [[nodiscard]] int openmp_threads() const { return openmp_threads_; }

  /// Keeps a call apart from the host's team of OpenMP threads, with which MUMPS's loops and
  /// barriers would otherwise be shared. The call must not throw.
  static void run_in_own_team(FunctionRef<void()> call);

  /// Has OpenBLAS take its buffers now, or throws std::bad_alloc: left to itself, it retries a
  /// failed allocation for ever.
  static void reserve_blas_buffers(int blas_threads);

 private:
  struct HostSettings {
    int openblas_threads = 0;
    int mkl_threads = 0;
    int openmp_threads = 0;
    int openmp_dynamic = 0;
  };

  std::lock_guard<std::mutex> lock_;
  int openmp_threads_;
  HostSettings host_;
};

}  // namespace sdhdg
