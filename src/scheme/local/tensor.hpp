// A cell's matrix as a fixed tensor, to contract with a few factors of its shape and coefficients.
#pragma once

#include <vector>

#include "core/types.hpp"

namespace sdhdg {

/// Where entry (i, j), j <= i, of a symmetric matrix lies in its lower triangle by rows.
constexpr int packed(int i, int j) { return i * (i + 1) / 2 + j; }
constexpr int packed_size(int n) { return packed(n, 0); }
/// Kernels work on four entries at once.
constexpr int padded(int n) { return (n + 3) / 4 * 4; }

/// entry[i] = sum over f of tensor(i, f) factor[f].
struct Tensor {
  Tensor() = default;
  Tensor(int entry_count, int factor_count)
      : entries(padded(entry_count)), factors(factor_count), values(Index{entries} * factors) {}

  double &operator()(int entry, int factor) {
    return values[(Index{entry / 4} * factors + factor) * 4 + entry % 4];
  }

  int entries = 0;  // padded
  int factors = 0;
  std::vector<double> values;  // [entry / 4][factor][4]
};

}  // namespace sdhdg
