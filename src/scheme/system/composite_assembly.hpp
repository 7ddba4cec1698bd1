// Adds up the simplices of each composite, and gives the facet system its Schur complement.
#pragma once

#include "linear/linear_solver.hpp"
#include "scheme/operators/composite_operators.hpp"
#include "scheme/operators/rim_operators.hpp"

namespace sdhdg {

class CompositeAssembler {
 public:
  CompositeAssembler(const Spaces &spaces, const RimOperators &rim_operators,
                     CompositeOperators &operators)
      : spaces_(spaces), rim_operators_(rim_operators), operators_(operators) {}

  /// Takes the simplices of a composite in the order of their positions, and completes it at the
  /// last. condensed: of the simplex's batch, as from condense(). bores: as from BoreCells.
  void add_simplex(Id position, const Pack *condensed, const Table<double> &bores,
                   MatrixPart &part);

 private:
  [[nodiscard]] int row_of_block(Id composite, Id block) const;
  void add_leakage(const Composite &composite, const Side &side);
  void complete(Id composite, MatrixPart &part);

  const Spaces &spaces_;
  const RimOperators &rim_operators_;
  CompositeOperators &operators_;
  Table<double> matrix_;
  std::vector<int> rows_;
  std::vector<LocalBlock> blocks_;
};

}  // namespace sdhdg
