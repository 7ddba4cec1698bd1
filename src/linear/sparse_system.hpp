// The facet system: the sum of a Stokes part and a Darcy part, scaled, factored and solved.
#pragma once

#include "linear/block_layout.hpp"
#include "linear/linear_solver.hpp"

namespace sdhdg {

/// Whole, the sum is one MUMPS instance. Split, the Stokes part is factored up to its Schur
/// complement on the border, and a second instance factors that plus the Darcy part; a change of
/// the Darcy part then leaves the Stokes factors alone. Either way rows and columns are scaled by
/// powers of two to pivots near 1, so the units do not matter. The entries exist only while
/// they are factored. Every call is collective.
class SparseSystem final : public LinearSolver {
 public:
  /// An unsymmetric system has a symmetric pattern, and cannot be split.
  SparseSystem(const Communicator &communicator, const BlockLayout &layout, const Cliques &stokes,
               const Cliques &darcy, bool split, bool unsymmetric = false);

  [[nodiscard]] bool is_split() const override { return stages_.size() == 2; }

  /// Blocks are eliminated by ascending key, and in a split system the border last.
  void analyse(std::span<const double> block_keys, const FactorOptions &options);
  [[nodiscard]] bool factor(const FactorRequest &request) override;
  void solve(std::span<double> x, int count) override;

  void find_units(std::vector<double> &units) const override;
  [[nodiscard]] FactorCost cost() const override;
  [[nodiscard]] double last_flops() const override { return last_flops_; }

 private:
  /// A MUMPS instance on the unknowns from `begin` up to `end`.
  struct Stage {
    Id begin = 0;
    Id end = 0;
    std::span<MatrixPart> parts;
    bool unsymmetric = false;  // then each part's mirrored values follow its own
    Index schur_entries = 0;   // a packed lower triangle after the parts, if this stage takes it
    std::span<double> schur;
    std::unique_ptr<Mumps> mumps;
    std::vector<double> scale;  // [unknown]
    std::vector<double> work;

    [[nodiscard]] Index entry_count() const;
    void place(std::span<double> values);
  };

  [[nodiscard]] Id border_begin() const { return layout_.first[layout_.border_begin]; }
  [[nodiscard]] Id border_size() const {
    return layout_.first[layout_.border_end] - border_begin();
  }
  template <class Visit>
  void for_each_run(const Stage &stage, Id first_block, const Visit &visit) const;
  void write_indices(const Stage &stage, const Entries &entries) const;
  void write_entries(Stage &stage, const FactorRequest &request, const Entries &entries);
  void order(const Stage &stage, std::span<const double> block_keys,
             SparseStructure &structure) const;
  void take_schur(Stage &stage) const;
  void find_scale(Stage &stage) const;
  bool factor(Stage &stage, const FactorRequest &request, bool pivoting);
  void solve_whole(std::span<double> x, int count);
  void solve_split(std::span<double> x, int count);

  const Communicator &communicator_;
  const BlockLayout &layout_;
  std::array<MatrixPart, 2> parts_;
  std::vector<Stage> stages_;
  std::vector<double> border_;
  std::vector<double> magnitudes_;
  double last_flops_ = 0;
};

}  // namespace sdhdg
