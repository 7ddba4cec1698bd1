// Products and substitutions with one vector, for MUMPS's solves. Most of its fronts are so small
// that the BLAS spends as long on a call as on the numbers, and waits for memory at each. These
// fetch ahead into the front that comes next. They need can_run_narrow_kernels().
#pragma once

#include "linear/narrow_kernels.hpp"

namespace sdhdg {

/// y += factor A^T x, with A: [m][n]. It reads A forwards.
void add_transposed_product(int m, int n, double factor, Columns<const double> a, const double *x,
                            double *y);
/// y += factor A x. It reads A backwards.
void add_vector_product(int m, int n, double factor, Columns<const double> a, const double *x,
                        double *y);

/// x = U^-T x, with U upper triangular with a unit diagonal.
void substitute_forwards(int m, Columns<const double> u, double *x);
/// x = U^-1 x.
void substitute_backwards(int m, Columns<const double> u, double *x);

}  // namespace sdhdg
