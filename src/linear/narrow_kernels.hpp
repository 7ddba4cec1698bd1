// Two dense kernels for the narrow strips of MUMPS's fronts. OpenBLAS first copies both factors
// of a product, which on such strips takes a third of its time; these copy only the small one.
// Its triangular solve for AVX-512 is several times slower than its product.
#pragma once

#include <cstddef>

#include "core/function_ref.hpp"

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

/// The numbers in a vector: four with AVX2, and eight with AVX-512.
enum class VectorWidth { four, eight };
[[nodiscard]] VectorWidth widest_vectors();

/// C -= A B, with C: [m][n] and A: [m][k]. Returns false, having done nothing, if the BLAS is
/// better at this size.
[[nodiscard]] bool subtract_narrow_product(int m, int n, int k, Columns<const double> a,
                                           Columns<const double> b, Columns<double> c,
                                           VectorWidth width = widest_vectors());

/// C -= A^T B, with C: [m][n] and A: [k][m].
using TransposedProduct = FunctionRef<void(int m, int n, int k, Columns<const double> a,
                                           Columns<const double> b, Columns<double> c)>;

/// B = U^-T B, with B: [m][n], and U upper triangular with a unit diagonal. A large triangle is
/// halved until its parts are narrow, which leaves most of the work to `subtract`.
void solve_unit_triangle(int m, int n, Columns<const double> u, Columns<double> b,
                         TransposedProduct subtract, VectorWidth width = widest_vectors());

}  // namespace sdhdg
