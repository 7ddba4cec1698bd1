// The Stokes cells' matrices with the tangent T of the nonlinear terms, factored by LU.
#pragma once

#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// Flows and forces are laid out as in StokesTerms.
class TangentCells final : public CellTangent {
 public:
  TangentCells(const Spaces &spaces, const CellOperators &operators)
      : spaces_(spaces), operators_(operators) {}

  [[nodiscard]] double bytes() const;
  void allocate();
  /// T: [force][flow], to be written and then factored.
  [[nodiscard]] Pack *tangent(Id batch) const;
  /// Returns false if a matrix is singular or not finite.
  [[nodiscard]] bool factor(Id batch);
  /// force = T flow - force.
  void subtract_from_product(Id batch, const Pack *flow, Pack *force) const;

  void condense(Id batch, Pack *scratch, Pack *out) const override;
  void add_solution(Id batch, const CellInput &input, Pack *velocity,
                    Pack *pressure) const override;
  void add_response(Id batch, const Pack *velocity, const Pack *trace, Pack *out) const override;

 private:
  struct Batch;
  [[nodiscard]] Batch at(Id batch) const;
  [[nodiscard]] Index packs_before(Id batch) const;

  const Spaces &spaces_;
  const CellOperators &operators_;
  Workspace memory_;
  Table<std::array<std::uint8_t, lanes>> pivots_;  // [batch][row]: the row that it was swapped with
};

}  // namespace sdhdg
