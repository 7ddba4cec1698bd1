// Two dense kernels for the narrow strips of MUMPS's fronts. OpenBLAS for AVX2 first copies both
// factors of a product, which on such strips takes a third of its time; these copy only the small
// one.
#pragma once

#include <cstddef>

namespace sdhdg {

/// A matrix by columns, inside a larger one.
template <class Real>
struct Columns {
  Real *first;
  std::ptrdiff_t stride;

  Real *operator[](std::ptrdiff_t column) const { return first + column * stride; }
  [[nodiscard]] Columns from(std::ptrdiff_t row, std::ptrdiff_t column) const {
    return {(*this)[column] + row, stride};
  }
};

[[nodiscard]] bool can_run_narrow_kernels();
/// Where OpenBLAS uses AVX-512, it has wider kernels of this kind.
[[nodiscard]] bool narrow_kernels_beat_blas();

// Each returns false, having done nothing, if the BLAS is better at this size.

/// C -= A B, with C: [m][n] and A: [m][k].
[[nodiscard]] bool subtract_narrow_product(int m, int n, int k, Columns<const double> a,
                                           Columns<const double> b, Columns<double> c);

/// B = U^-T B, with B: [m][n], and U upper triangular with a unit diagonal.
[[nodiscard]] bool solve_narrow_triangle(int m, int n, Columns<const double> u, Columns<double> b);

}  // namespace sdhdg
