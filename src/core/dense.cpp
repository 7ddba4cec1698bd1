#include "core/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "core/small_matrix.hpp"

namespace sdhdg {
namespace {

using Small = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 35, 35>;

}  // namespace

Dense product(const Eigen::Ref<const Dense> &a, const Eigen::Ref<const Dense> &b) { return a * b; }

Dense transposed_product(const Eigen::Ref<const Dense> &a, const Eigen::Ref<const Dense> &b) {
  return a.transpose() * b;
}

bool invert_positive_definite(double *matrix, int n) {
  Eigen::Map<Eigen::MatrixXd> view(matrix, n, n);
  const Eigen::LLT<Small> factors(view);
  if (factors.info() != Eigen::Success) return false;
  Small inverse = Small::Identity(n, n);
  factors.solveInPlace(inverse);
  view = inverse;
  return true;
}

void take_cholesky_factor(double *matrix, int n) {
  Eigen::Map<Eigen::MatrixXd> view(matrix, n, n);
  const Eigen::LLT<Small> factors(view);
  view = factors.matrixU();
}

EigenPair least_eigenpair(const double *matrix, int n) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::Map<const Eigen::MatrixXd>(matrix, n, n));
  EigenPair pair{solver.eigenvalues()[0], {}};
  for (int i = 0; i < n; ++i) pair.vector[i] = solver.eigenvectors()(i, 0);
  return pair;
}

}  // namespace sdhdg
