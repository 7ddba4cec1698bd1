// The linker's --wrap sends the static MUMPS's calls of gemm and trsm here, for the shapes at which
// the BLAS spends its time copying. Single vectors, and a factorization's narrow strips and
// triangles, go to our own kernels, or else to gemv and trsv, which read the factors once.
#ifndef SDHDG_MPI

#include <algorithm>
#include <cstddef>
#include <type_traits>

#include "linear/vector_kernels.hpp"

namespace {

using Flag = const char *;
using Count = const int *;
using Length = std::size_t;  // of a Fortran string

template <class Real>
using Gemm = void(Flag, Flag, Count, Count, Count, const Real *, const Real *, Count, const Real *,
                  Count, const Real *, Real *, Count, Length, Length);
template <class Real>
using Gemv = void(Flag, Count, Count, const Real *, const Real *, Count, const Real *, Count,
                  const Real *, Real *, Count, Length);
template <class Real>
using Trsm = void(Flag, Flag, Flag, Flag, Count, Count, const Real *, const Real *, Count, Real *,
                  Count, Length, Length, Length, Length);
template <class Real>
using Trsv = void(Flag, Flag, Flag, Count, const Real *, Count, Real *, Count, Length, Length,
                  Length);

template <class Real>
void multiply(Gemm<Real> *gemm, Gemv<Real> *gemv, Flag ta, Flag tb, Count m, Count n, Count k,
              const Real *alpha, const Real *a, Count lda, const Real *b, Count ldb,
              const Real *beta, Real *c, Count ldc) {
  const bool plain = *ta == 'N' || *ta == 'n';
  const bool is_vector = *n == 1 && *k > 0 && *tb == 'N';
  if constexpr (std::is_same_v<Real, double>) {
    if (is_vector && (*beta == 1 || *beta == 0) && sdhdg::can_run_narrow_kernels()) {
      if (*beta == 0) std::fill_n(c, *m, 0.0);
      if (plain) return sdhdg::add_vector_product(*m, *k, *alpha, {a, *lda}, b, c);
      return sdhdg::add_transposed_product(*k, *m, *alpha, {a, *lda}, b, c);
    }
  }
  if (is_vector) return gemv(ta, plain ? m : k, plain ? k : m, alpha, a, lda, b, n, beta, c, n, 1);
  if constexpr (std::is_same_v<Real, double>) {
    if (plain && *tb == 'N' && *alpha == -1 && *beta == 1 && sdhdg::can_run_narrow_kernels() &&
        sdhdg::subtract_narrow_product(*m, *n, *k, {a, *lda}, {b, *ldb}, {c, *ldc}))
      return;
  }
  gemm(ta, tb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, 1, 1);
}

template <class Real>
void substitute(Gemm<Real> *gemm, Trsm<Real> *trsm, Trsv<Real> *trsv, Flag side, Flag half, Flag ta,
                Flag unit, Count m, Count n, const Real *alpha, const Real *a, Count lda, Real *b,
                Count ldb) {
  const bool plain = *side == 'L' && *alpha == 1;
  if constexpr (std::is_same_v<Real, double>) {
    if (plain && *n == 1 && *half == 'U' && *unit == 'U' && sdhdg::can_run_narrow_kernels()) {
      if (*ta == 'N') return sdhdg::substitute_backwards(*m, {a, *lda}, b);
      return sdhdg::substitute_forwards(*m, {a, *lda}, b);
    }
  }
  if (plain && *n == 1) return trsv(half, ta, unit, m, a, lda, b, n, 1, 1, 1);
  if constexpr (std::is_same_v<Real, double>) {
    if (plain && *half == 'U' && *ta == 'T' && *unit == 'U' && sdhdg::can_run_narrow_kernels()) {
      const auto subtract = [&](int rows, int columns, int depth, auto left, auto right, auto c) {
        const double one = 1, minus_one = -1;
        gemm("T", "N", &rows, &columns, &depth, &minus_one, left.first, lda, right.first, ldb, &one,
             c.first, ldb, 1, 1);
      };
      return sdhdg::solve_unit_triangle(*m, *n, {a, *lda}, {b, *ldb}, subtract);
    }
  }
  trsm(side, half, ta, unit, m, n, alpha, a, lda, b, ldb, 1, 1, 1, 1);
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses,readability-identifier-naming)
#define SDHDG_WRAP_BLAS(p, Real)                                                                  \
  extern "C" {                                                                                    \
  Gemm<Real> __real_##p##gemm_;                                                                   \
  Gemv<Real> p##gemv_;                                                                            \
  Trsm<Real> __real_##p##trsm_;                                                                   \
  Trsv<Real> p##trsv_;                                                                            \
                                                                                                  \
  void __wrap_##p##gemm_(Flag ta, Flag tb, Count m, Count n, Count k, const Real *alpha,          \
                         const Real *a, Count lda, const Real *b, Count ldb, const Real *beta,    \
                         Real *c, Count ldc, Length, Length) {                                    \
    multiply(__real_##p##gemm_, p##gemv_, ta, tb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);  \
  }                                                                                               \
                                                                                                  \
  void __wrap_##p##trsm_(Flag side, Flag half, Flag ta, Flag unit, Count m, Count n,              \
                         const Real *alpha, const Real *a, Count lda, Real *b, Count ldb, Length, \
                         Length, Length, Length) {                                                \
    substitute(__real_##p##gemm_, __real_##p##trsm_, p##trsv_, side, half, ta, unit, m, n, alpha, \
               a, lda, b, ldb);                                                                   \
  }                                                                                               \
  }

SDHDG_WRAP_BLAS(d, double)
SDHDG_WRAP_BLAS(s, float)
// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses,readability-identifier-naming)

#endif
