// One system, symmetric and indefinite or else unsymmetric, in MUMPS.
#pragma once

#include <memory>

#include "core/communicator.hpp"
#include "core/function_ref.hpp"

namespace sdhdg {

/// What an analysis depends on, besides the pattern.
struct FactorOptions {
  bool single_precision = false;
  double low_rank_tolerance = 0;
  std::string out_of_core_directory;
  bool unsymmetric = false;

  [[nodiscard]] bool is_approximate() const { return single_precision || low_rank_tolerance > 0; }
  bool operator==(const FactorOptions &) const = default;
};

/// All indices count from 1, as MUMPS has them.
struct SparseStructure {
  Id size = 0;
  Index entry_count = 0;         // on this rank
  std::vector<Id> block_starts;  // [block + 1], on the root
  std::vector<Id> positions;     // [unknown]: the order of elimination, on the root
  Id schur_size = 0;             // the last unknowns, which are not eliminated; one rank only
};

/// This rank's entries, in either triangle or, if unsymmetric, in both; repeats add up. They last
/// for one call only.
struct Entries {
  std::span<double> values;
  std::span<Id> rows;
  std::span<Id> columns;
};
using EntryWriter = FunctionRef<void(const Entries &)>;

struct FactorCost {
  double flops = 0;
  double entries = 0;
  double bytes = 0;  // on this rank, with the entries
};

/// Every call is collective, destruction included.
class Mumps {
 public:
  static std::unique_ptr<Mumps> create(const Communicator &communicator,
                                       const FactorOptions &options);
  virtual ~Mumps() = default;

  /// The values need not be written.
  virtual void analyse(SparseStructure structure, EntryWriter write) = 0;
  /// Estimated after the analysis; flops and entries are the true ones after a factorization.
  [[nodiscard]] virtual FactorCost cost() const = 0;
  /// A pivot below `threshold` of its column is put off. Returns false if it meets a zero pivot.
  /// The entries may be asked for again.
  [[nodiscard]] virtual bool factor(EntryWriter write, double threshold, int threads) = 0;
  /// Entry (i, j), j <= i, of the Schur complement goes to lower[i (i + 1) / 2 + j].
  virtual void copy_schur(double *lower) const = 0;

  /// x: [count][size], in place. On several ranks each gives the run of unknowns that it owns.
  virtual void solve(std::span<double> x, int count, std::span<const Id> rank_first) = 0;
  /// The two halves of a solve around the Schur complement. border: [count][schur_size] gets the
  /// reduced right-hand side, and gives the solution there.
  virtual void condense(std::span<double> x, int count, std::span<double> border) = 0;
  virtual void expand(std::span<double> x, int count, std::span<double> border) = 0;
};

}  // namespace sdhdg
