// Factorizations of small dense matrices, behind plain arrays.
#pragma once

#include "core/table.hpp"

namespace sdhdg {

/// Inverts a symmetric positive definite [n][n] matrix in place, n <= 35, with no allocation.
/// Returns false if it is not positive definite.
bool invert_positive_definite(double *matrix, int n);

/// Replaces such a matrix A by the lower triangular L with A = L L^T.
void take_cholesky_factor(double *matrix, int n);

struct EigenPair {
  double value = 0;
  std::array<double, 6> vector{};
};

/// The least eigenvalue of a symmetric [n][n] matrix, n <= 6, with a unit eigenvector.
EigenPair least_eigenpair(const double *matrix, int n);

}  // namespace sdhdg
