// The factored matrices of the composites; see spaces/composites.hpp.
//
// A link's inner pressures are written as their mean m plus the rest. Without a resistance, m is
// the outer pressure. With one, the flux is C (m - outer), and the local unknown is m where the
// link conducts less than the cell, and m - outer where it conducts more, so that neither cancels.
#pragma once

#include "scheme/local/partial_factors.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// The composites' part of an iterate.
struct InnerState {
  std::vector<double> pressure;  // [inner unknown]
  /// [link flux], out of the composite. Like the cells' velocities, they accumulate corrections.
  std::vector<double> flux;
  /// [inner unknown]. After CompositeOperators::condense_residual, as PartialFactors::forward
  /// leaves it.
  std::vector<double> residual;
  std::vector<double> worst_residual;  // [composite]: before that
  std::vector<double> term_size;       // [composite]
};

class CompositeOperators {
 public:
  CompositeOperators(const Spaces &spaces, const SampledData &data,
                     const CellOperators &cell_operators);

  /// Takes a composite's full matrix, less its links, and leaves the Schur complement in the lower
  /// triangle of its outer rows. Different composites may be factored at once.
  void factor(Id composite, Table<double> &matrix);

  /// Adds the links' terms to the residual, and passes the inner part on to the outer equations.
  void condense_residual(InnerState &inner, std::span<double> residual,
                         std::span<double> term_size) const;
  /// Finds the change of the inner pressures that goes with a change of the outer unknowns and
  /// removes the inner residual. It adds that to the state.
  void expand(std::span<const double> outer_change, InnerState &inner,
              std::vector<double> &pressure_change, ThreadPool &pool) const;

  [[nodiscard]] double bytes() const;

 private:
  void find_conductance(Id link, Id simplex);
  /// Take the rows, which lie `stride` apart, to the local unknowns, and back.
  void reduce(const Composite &composite, double *rows, Index stride) const;
  void restore(const Composite &composite, double *rows) const;
  [[nodiscard]] const double *conductance(const Link &link) const {
    return conductances_[link.flux / link.size];
  }

  const Spaces &spaces_;
  const Composites &composites_;
  const SampledData &data_;
  const CellOperators &cell_operators_;
  std::vector<PartialFactors> factors_;  // [composite]
  Table<double> conductances_;           // [resistant link][size][size]: C
  std::vector<char> is_stiff_;           // [link]: its local unknown is m - outer, or it has none
  int most_rows_ = 0;
};

}  // namespace sdhdg
