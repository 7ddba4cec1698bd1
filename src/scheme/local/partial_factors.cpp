#include "scheme/local/partial_factors.hpp"

#include <numeric>

#include "core/round_off.hpp"

namespace sdhdg {

void PartialFactors::factor(Table<double> &matrix, std::span<const int> pivots) {
  pivots_.clear();
  pivots_.reserve(pivots.size());
  for (const int pivot : pivots) pivots_.push_back({matrix[pivot][pivot], pivot, 0});
  std::vector<std::uint16_t> left(matrix.rows());
  std::iota(left.begin(), left.end(), 0);
  std::vector<double> column(left.size());
  std::vector<std::uint16_t> rows;
  std::vector<double> multipliers;
  rows.reserve(16 * left.size());
  multipliers.reserve(rows.capacity());
  for (Pivot &pivot : pivots_) {
    const int j = pivot.row;
    left.erase(std::ranges::lower_bound(left, j));
    // Round-off can take a sliver's pivot away. The solve then refines what this gets wrong.
    pivot.inverse = 1 / std::min(matrix[j][j], round_off::stiffening * pivot.inverse);
    const std::size_t first = rows.size();
    for (const std::uint16_t i : left) {
      const double entry = i > j ? matrix[i][j] : matrix[j][i];
      if (entry == 0) continue;
      column[pivot.count++] = entry;
      rows.push_back(i);
      multipliers.push_back(entry * pivot.inverse);
    }
    for (int a = 0; a < pivot.count; ++a) {
      double *target = matrix[rows[first + a]];
      const double multiplier = multipliers[first + a];
      for (int b = 0; b <= a; ++b) target[rows[first + b]] -= multiplier * column[b];
    }
  }
  rows_ = rows;
  multipliers_ = multipliers;
}

void PartialFactors::forward(double *x) const {
  std::size_t at = 0;
  for (const Pivot &pivot : pivots_) {
    const double value = x[pivot.row];
    for (int a = 0; a < pivot.count; ++a, ++at) x[rows_[at]] -= multipliers_[at] * value;
  }
}

void PartialFactors::backward(double *x) const {
  std::size_t at = rows_.size();
  for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
    double value = x[pivot->row] * pivot->inverse;
    for (const std::size_t first = at - pivot->count; at > first; --at)
      value -= multipliers_[at - 1] * x[rows_[at - 1]];
    x[pivot->row] = value;
  }
}

}  // namespace sdhdg
