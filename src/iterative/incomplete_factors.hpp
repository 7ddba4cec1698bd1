// Incomplete LDL^T or LU factors of the tiles, without pivoting.
#pragma once

#include <memory>

#include "iterative/elimination.hpp"
#include "iterative/tiled_system.hpp"

namespace sdhdg {

struct IncompleteRequest {
  std::span<const PivotRule> pivots;  // [group]
  double most_bytes = 0;
  /// Whether a pivot that is lost or has the wrong sign is replaced, or ends the factorization.
  bool mends_pivots = false;
};

/// They leave out the levels. On several ranks each factors its own groups, and the root then the
/// Schur complement on all tails. Every call is collective.
class IncompleteFactors {
 public:
  /// Arithmetic is in double precision, however the factors are stored.
  static std::unique_ptr<IncompleteFactors> create(TiledSystem &system, bool single_precision);
  static double bytes_per_tile(const TiledSystem &system, bool single_precision);
  virtual ~IncompleteFactors() = default;

  /// The calling thread runs `meanwhile` once, while the others start on the factors.
  [[nodiscard]] virtual IncompleteOutcome factor(const IncompleteRequest &request,
                                                 FunctionRef<void()> meanwhile) = 0;
  /// In place, from a whole vector to a whole vector.
  virtual void solve(Quads x) = 0;
  /// On this rank.
  [[nodiscard]] virtual FactorCost cost() const = 0;
};

}  // namespace sdhdg
