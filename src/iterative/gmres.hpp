// Flexible GMRES on the weighted rows of the tiled system.
#pragma once

#include "iterative/tiled_system.hpp"

namespace sdhdg {

/// Every call is collective.
class Gmres {
 public:
  /// From a residual r, which it may overwrite, to a correction z and A z.
  using Preconditioner = FunctionRef<void(Quads r, Quads z, Quads product)>;

  /// The steps of one cycle. Each keeps two vectors.
  static constexpr int most_steps = 30;

  explicit Gmres(const TiledSystem &system) : system_(system) {}

  /// Improves x, and updates its weighted residual, until no entry of that is above `target` or
  /// `steps` are taken. Returns the greatest entry.
  double run_cycle(Preconditioner precondition, ConstQuads weights, double target, int steps,
                   Quads residual, Quads x);
  [[nodiscard]] double greatest(ConstQuads x);
  /// Has the system hand out the memory of the next step. A thread that is idle in the
  /// preconditioner may call it.
  void fetch_next_pages();

 private:
  [[nodiscard]] Quads vector(int index) const;
  [[nodiscard]] Quads basis(int step) const { return vector(1 + 2 * step); }
  [[nodiscard]] Quads correction(int step) const { return vector(2 + 2 * step); }
  void find_overlaps(ConstQuads x, int first, std::span<double> overlaps);
  /// x += factors[i] vector(first + 2 i).
  void add_vectors(Quads x, int first, std::span<const double> factors) const;
  /// Makes basis(step) from what it holds. column: [step + 1], its coefficients.
  void orthonormalize(int step, std::span<double> column);

  const TiledSystem &system_;
  Workspace memory_;
  int step_ = none;
  int fetched_step_ = 0;
  Table<double> partial_;  // [thread][]
};

}  // namespace sdhdg
