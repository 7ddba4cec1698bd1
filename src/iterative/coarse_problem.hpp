// The facet system on the coarse space, P^T A P, which MUMPS solves.
#pragma once

#include "iterative/coarse_space.hpp"
#include "linear/sparse_system.hpp"

namespace sdhdg {

/// Every call is collective.
class CoarseProblem {
 public:
  CoarseProblem(const Spaces &spaces, const TiledSystem &system,
                std::span<const char> has_own_mean);

  /// Forms the matrix from the system as it now is. The first call also orders and analyses it.
  void form();
  /// Returns false if it is singular.
  [[nodiscard]] bool factor(int threads);
  /// Adds P (P^T A P)^-1 P^T r to x, where r is given as this rank's share. If there is a second
  /// thread, it runs `meanwhile` during MUMPS's solve.
  void correct(ConstQuads r, Quads x, FunctionRef<void()> meanwhile);

  [[nodiscard]] FactorCost cost() const { return matrix_->cost(); }
  [[nodiscard]] Id size() const { return space_.layout.global_size(); }

 private:
  struct Entry {
    Id row, column;
    double value;
  };

  void scale_weights();
  void multiply_half(std::span<const double> values, std::vector<LargeVector<Entry>> &runs) const;
  [[nodiscard]] Cliques find_pairs() const;
  [[nodiscard]] std::vector<double> find_keys(const Cliques &pairs) const;
  void assemble(MatrixPart &part) const;

  const TiledSystem &system_;
  const CoarseSpace space_;
  std::vector<Id> block_of_;             // [unknown]
  Lists<CoarseSpace::Weight> of_group_;  // for the scaled matrix
  /// P^T T P in a run for each thread, where T is the upper triangle with half its diagonal; then
  /// the same for the transposed matrix, if that differs.
  std::array<std::vector<LargeVector<Entry>>, 2> halves_;
  std::unique_ptr<SparseSystem> matrix_;
  Table<double> sums_;  // [thread][unknown]
};

}  // namespace sdhdg
