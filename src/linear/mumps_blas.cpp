// MUMPS solves for one right-hand side with gemm and trsm, which copy the factors before they use
// them. The linker's --wrap sends those calls of the static MUMPS here, and single vectors go to
// gemv and trsv, which read the factors once.
#ifndef SDHDG_MPI

#include <cstddef>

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
    if (*n != 1 || *k == 0 || *tb != 'N') {                                                       \
      return __real_##p##gemm_(ta, tb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, 1, 1);       \
    }                                                                                             \
    const bool plain = *ta == 'N' || *ta == 'n';                                                  \
    p##gemv_(ta, plain ? m : k, plain ? k : m, alpha, a, lda, b, n, beta, c, n, 1);               \
  }                                                                                               \
                                                                                                  \
  void __wrap_##p##trsm_(Flag side, Flag half, Flag ta, Flag unit, Count m, Count n,              \
                         const Real *alpha, const Real *a, Count lda, Real *b, Count ldb, Length, \
                         Length, Length, Length) {                                                \
    if (*n != 1 || *side != 'L' || *alpha != 1) {                                                 \
      return __real_##p##trsm_(side, half, ta, unit, m, n, alpha, a, lda, b, ldb, 1, 1, 1, 1);    \
    }                                                                                             \
    p##trsv_(half, ta, unit, m, a, lda, b, n, 1, 1, 1);                                           \
  }                                                                                               \
  }

SDHDG_WRAP_BLAS(d, double)
SDHDG_WRAP_BLAS(s, float)
// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses,readability-identifier-naming)

#endif
