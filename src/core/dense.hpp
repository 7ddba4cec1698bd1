// Eigen's view of a Table. Only source files include this, since Eigen is slow to compile.
#pragma once

#include <Eigen/Core>

#include "core/table.hpp"

namespace sdhdg {

using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Map<const Dense> as_dense(const Table<double> &table) {
  return {table[0], table.rows(), table.columns()};
}

inline Table<double> to_table(const Dense &matrix) {
  Table<double> table(matrix.rows(), matrix.cols());
  std::copy_n(matrix.data(), matrix.size(), table[0]);
  return table;
}

/// a b and a^T b, compiled once.
Dense product(const Eigen::Ref<const Dense> &a, const Eigen::Ref<const Dense> &b);
Dense transposed_product(const Eigen::Ref<const Dense> &a, const Eigen::Ref<const Dense> &b);

}  // namespace sdhdg
