// The cell matrices for constant coefficients, as tensors to contract with geometric factors.
#pragma once

#include "element/reference_element.hpp"

namespace sdhdg {

/// Where entry (i, j), j <= i, of a symmetric matrix lies in its lower triangle by rows.
constexpr int packed(int i, int j) { return i * (i + 1) / 2 + j; }
constexpr int packed_size(int n) { return packed(n, 0); }
/// Kernels work on four entries at once.
constexpr int padded(int n) { return (n + 3) / 4 * 4; }

/// entry[i] = sum over f of tensor(i, f) factor[f].
struct Tensor {
  int entries = 0;  // padded
  int factors = 0;
  std::vector<double> values;  // [entry / 4][factor][4]
};

/// With G = J^T J and H = G^-1, each as a packed lower triangle, and t_s = tau |F_s| the penalty
/// on side s, the factors are listed with each tensor.
struct ReferenceTensors {
  explicit ReferenceTensors(const ReferenceElement &element);

  /// The packed velocity matrix of a Darcy cell: J^T kappa^-1 J / |K|.
  Tensor mass;
  /// The packed velocity matrix of a Stokes cell: mu G x H / |K|; mu / |K|; t_s G / |K|^2 for each
  /// side; inertia G / |K|.
  Tensor viscous;
  /// [node][a][velocity]: -t_s / |K| for each side; mu H. The coupling of a velocity function to
  /// component i at a node is J_ia coupling_a + mu J^-1_ai transposed_coupling_a.
  Tensor coupling;
  Table<double> transposed_coupling;  // [node * dim + a][velocity]
};

}  // namespace sdhdg
