// Orthonormal polynomials on the reference simplex with vertices 0, e1, ..., e_dim.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

/// The dimension of P_degree in 1, 2 or 3 variables.
constexpr int basis_size(int dim, int degree) {
  int size = 1;
  for (int i = 1; i <= dim; ++i) size = size * (degree + i) / i;
  return size;
}

constexpr int max_order(int dim) { return dim == 2 ? 6 : 4; }
inline constexpr int max_basis_size = basis_size(3, max_order(3));
inline constexpr int max_facet_basis_size = basis_size(2, max_order(3));

/// Dubiner's basis, ordered by degree, so that P_(k-1) leads P_k. The mean of phi_i phi_j over the
/// simplex is delta_ij and phi_0 = 1: a field's first coefficient is its mean. Snapshots store
/// coefficients in this basis, so it must never change.
class Basis {
 public:
  Basis(int dim, int degree);

  [[nodiscard]] int size() const { return count_of(functions_); }
  /// values: [size]
  void evaluate(const Vec3 &xi, double *values) const;
  /// gradients: [size], with respect to xi
  void differentiate(const Vec3 &xi, Vec3 *gradients) const;

 private:
  struct Function {
    std::array<int, 3> degrees;
    double scale;
  };
  struct Recurrence {
    double linear, shift, previous;
  };
  template <class Number>
  void tabulate(const std::array<Number, 3> &xi, Number *values) const;

  int dim_;
  int degree_;
  std::vector<Function> functions_;
  std::vector<Recurrence> recurrences_;  // [Jacobi parameter][degree]
};

}  // namespace sdhdg
