#include "linear/mumps_scope.hpp"

#include <algorithm>
#include <vector>

#include "core/memory.hpp"

// Weak, since the system may choose the BLAS at load time, and OpenMP may come with the BLAS, with
// MUMPS, with the host or not at all.
extern "C" {
[[gnu::weak]] int openblas_get_num_threads();
[[gnu::weak]] void openblas_set_num_threads(int threads);
[[gnu::weak]] int openblas_get_parallel();
[[gnu::weak]] int MKL_Set_Num_Threads_Local(int threads);

[[gnu::weak]] int omp_get_max_threads();
[[gnu::weak]] void omp_set_num_threads(int threads);
[[gnu::weak]] int omp_get_dynamic();
[[gnu::weak]] void omp_set_dynamic(int is_dynamic);
[[gnu::weak]] int omp_get_thread_limit();
[[gnu::weak]] int omp_get_max_active_levels();
[[gnu::weak]] int omp_in_parallel();
// What GCC turns `omp parallel` into. The run times of LLVM and Intel have it too.
[[gnu::weak]] void GOMP_parallel(void (*body)(void *), void *data, unsigned threads,
                                 unsigned flags);

void dsyrk_(const char *triangle, const char *transposed, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *beta, double *c,
            const int *ldc, std::size_t, std::size_t);
}

namespace sdhdg {
namespace {

std::mutex &mumps_mutex() {
  static std::mutex process_wide;
  return process_wide;
}

bool has_openblas() {
  return openblas_get_num_threads != nullptr && openblas_set_num_threads != nullptr;
}

bool has_openmp() {
  return omp_get_max_threads != nullptr && omp_set_num_threads != nullptr &&
         omp_get_dynamic != nullptr && omp_set_dynamic != nullptr &&
         omp_get_thread_limit != nullptr && omp_get_max_active_levels != nullptr &&
         omp_in_parallel != nullptr;
}

bool blas_follows_openmp() {
  constexpr int built_with_openmp = 2;
  return has_openmp() && openblas_get_parallel != nullptr &&
         openblas_get_parallel() == built_with_openmp;
}

/// MUMPS and OpenBLAS wait for ever for threads that they counted on and OpenMP did not give.
int granted_threads(int wanted) {
  if (!blas_follows_openmp()) return wanted;
  if (omp_in_parallel() != 0 || omp_get_max_active_levels() == 0) return 1;
  return std::min(wanted, omp_get_thread_limit());
}

}  // namespace

MumpsScope::MumpsScope(int blas_threads)
    : lock_(mumps_mutex()),
      openmp_threads_(blas_follows_openmp() ? granted_threads(blas_threads) : 1) {
  if (has_openmp()) {
    host_.openmp_threads = omp_get_max_threads();
    host_.openmp_dynamic = omp_get_dynamic();
    omp_set_num_threads(openmp_threads_);
    omp_set_dynamic(0);
  }
  if (MKL_Set_Num_Threads_Local != nullptr) {
    host_.mkl_threads = MKL_Set_Num_Threads_Local(blas_threads);
  }
  if (!has_openblas()) return;
  host_.openblas_threads = openblas_get_num_threads();
  // OpenMP's count is this thread's own, so it does not disturb others that are in the BLAS.
  const bool openmp_limits_blas = blas_follows_openmp() && openmp_threads_ == 1;
  const int threads = granted_threads(blas_threads);
  if (threads != host_.openblas_threads && !openmp_limits_blas) openblas_set_num_threads(threads);
}

MumpsScope::~MumpsScope() {
  if (has_openblas() && openblas_get_num_threads() != host_.openblas_threads) {
    openblas_set_num_threads(host_.openblas_threads);
  }
  if (MKL_Set_Num_Threads_Local != nullptr) MKL_Set_Num_Threads_Local(host_.mkl_threads);
  // OpenMP comes last, since OpenBLAS sets its count along with its own.
  if (has_openmp()) {
    omp_set_num_threads(host_.openmp_threads);
    omp_set_dynamic(host_.openmp_dynamic);
  }
}

void MumpsScope::run_in_own_team(FunctionRef<void()> call) {
  if (GOMP_parallel == nullptr || !has_openmp() || omp_in_parallel() == 0) return call();
  GOMP_parallel([](void *body) { (*static_cast<FunctionRef<void()> *>(body))(); }, &call, 1, 0);
}

void MumpsScope::reserve_blas_buffers(int blas_threads) {
  if (!has_openblas()) return;
  constexpr std::size_t buffer_bytes = std::size_t{144} << 20;
  static int reserved_threads = 0;
  const int threads = granted_threads(blas_threads);
  {
    const MumpsScope scope;
    if (threads <= reserved_threads) return;
    require_memory(buffer_bytes * (threads - reserved_threads));
  }
  const MumpsScope scope(threads);
  const int n = 128;
  const double one = 1;
  const std::vector<double> a(std::size_t{n} * n);
  std::vector<double> c = a;
  dsyrk_("L", "N", &n, &n, &one, a.data(), &n, &one, c.data(), &n, 1, 1);
  reserved_threads = std::max(reserved_threads, threads);
}

}  // namespace sdhdg
