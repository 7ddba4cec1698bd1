// The elimination of some rows of a small symmetric matrix that is negative semidefinite.
#pragma once

#include "core/table.hpp"

namespace sdhdg {

/// L D L^T over the chosen pivots. It keeps only the entries that are not zero.
class PartialFactors {
 public:
  /// Reads the lower triangle, and leaves the Schur complement there in the other rows. A row that
  /// is all zero takes no part.
  void factor(Table<double> &matrix, std::span<const int> pivots);

  /// Takes a right-hand side to that of the Schur complement, in the rows that are not pivots.
  void forward(double *x) const;
  /// Takes what forward() left in the pivots' rows, and the solution in the others, to the
  /// solution.
  void backward(double *x) const;

 private:
  struct Pivot {
    double inverse;
    int row;
    int count;  // of its multipliers
  };
  std::vector<Pivot> pivots_;
  std::vector<std::uint16_t> rows_;  // [multiplier]
  std::vector<double> multipliers_;
};

}  // namespace sdhdg
