#include "linear/mumps_scope.hpp"

#include <vector>

#include "core/memory.hpp"

#ifdef SDHDG_OPENBLAS
extern "C" {
int openblas_get_num_threads();
void openblas_set_num_threads(int threads);
// NOLINTNEXTLINE(readability-identifier-naming): BLAS's own name
void dsyrk_(const char *triangle, const char *transposed, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *beta, double *c,
            const int *ldc, std::size_t, std::size_t);
}
#endif

namespace sdhdg {
namespace {

std::mutex &mumps_mutex() {
  static std::mutex process_wide;
  return process_wide;
}

}  // namespace

#ifdef SDHDG_OPENBLAS

MumpsScope::MumpsScope(int blas_threads) : lock_(mumps_mutex()) {
  const int threads = openblas_get_num_threads();
  if (threads == blas_threads) return;
  host_threads_ = threads;
  openblas_set_num_threads(blas_threads);
}

MumpsScope::~MumpsScope() {
  if (host_threads_ != 0) openblas_set_num_threads(host_threads_);
}

void MumpsScope::reserve_blas_buffers(int blas_threads) {
  constexpr std::size_t buffer_bytes = std::size_t{144} << 20;
  static int reserved_threads = 0;
  {
    const MumpsScope scope;
    if (blas_threads <= reserved_threads) return;
    require_memory(buffer_bytes * (blas_threads - reserved_threads));
  }
  const MumpsScope scope(blas_threads);
  const int n = 128;
  const double one = 1;
  const std::vector<double> a(std::size_t{n} * n);
  std::vector<double> c = a;
  dsyrk_("L", "N", &n, &n, &one, a.data(), &n, &one, c.data(), &n, 1, 1);
  reserved_threads = std::max(reserved_threads, blas_threads);
}

#else

MumpsScope::MumpsScope(int /*blas_threads*/) : lock_(mumps_mutex()) {}
MumpsScope::~MumpsScope() = default;
void MumpsScope::reserve_blas_buffers(int /*blas_threads*/) {}

#endif

}  // namespace sdhdg
