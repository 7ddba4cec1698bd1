// Dense algebra that the forms on cells share. Only source files include it, for it needs Eigen.
#pragma once

#include "core/dense.hpp"
#include "element/reference_element.hpp"
#include "scheme/local/pack.hpp"
#include "scheme/local/tensor.hpp"

namespace sdhdg {

/// [scalar][scalar]: the mean of weight(q) phi_m phi_n, by the cell's rule.
template <class Weight>
Dense weighted_mass(const ReferenceElement &e, const Weight &weight) {
  Dense weighted = as_dense(e.cell_moments);
  for (int q = 0; q < weighted.rows(); ++q) weighted.row(q) *= weight(q);
  return transposed_product(as_dense(e.cell_values), weighted);
}

/// [scalar][velocity]: component a of u_ref.
inline Dense reference_component(const ReferenceElement &e, Index a) {
  return as_dense(e.velocity_modes).middleCols(a * e.scalar_size, e.scalar_size).transpose();
}

/// Calls visit(a, b, packed(a, b)) for b <= a.
template <class Visit>
void for_each_pair(int dim, const Visit &visit) {
  for (int a = 0; a < dim; ++a) {
    for (int b = 0; b <= a; ++b) visit(a, b, packed(a, b));
  }
}

/// [velocity][velocity]: a symmetric form on scalars, between components a and b of u_ref. It is
/// what multiplies the entries (a, b) and (b, a) of a symmetric tensor.
inline Dense between_components(const ReferenceElement &e, const Dense &scalar, int a, int b) {
  const Dense term =
      transposed_product(reference_component(e, a), product(scalar, reference_component(e, b)));
  return a == b ? term : Dense(term + term.transpose());
}

/// Makes a matrix's packed lower triangle what one factor of a tensor multiplies.
inline void set_lower(Tensor &tensor, int factor, const Dense &matrix) {
  for_each_pair(static_cast<int>(matrix.rows()),
                [&](int i, int j, int entry) { tensor(entry, factor) = matrix(i, j); });
}

/// Packs the symmetric part of a matrix into one lane.
inline void store_symmetric_part(const Dense &full, int lane, Pack *matrix) {
  for_each_pair(static_cast<int>(full.rows()), [&](int i, int j, int entry) {
    matrix[entry][lane] = (full(i, j) + full(j, i)) / 2;
  });
}

}  // namespace sdhdg
