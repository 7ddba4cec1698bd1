// What the direct and the iterative solver of the facet system have in common.
#pragma once

#include "core/function_ref.hpp"
#include "core/round_off.hpp"
#include "linear/mumps.hpp"
#include "linear/tile_matrix.hpp"

namespace sdhdg {

/// A power of two near 1 / sqrt(diagonal).
inline double scale_for(double diagonal) {
  return diagonal > 0 ? std::ldexp(1.0, -(std::ilogb(diagonal) >> 1)) : 1;
}

/// One part of the matrix, to assemble into: the direct solver's triangles, or else tiles.
struct MatrixPart {
  BlockPattern pattern;
  std::span<double> values;
  /// Of an unsymmetric matrix, the mirror images of `values`, with zeros on the diagonal.
  std::span<double> mirrored;
  TileMatrix *tiles = nullptr;
  RowShare share;  // of the tiles

  /// Adds entry(row, column) on blocks that lie in one clique. It sorts them.
  template <class Entry>
  void add(std::span<LocalBlock> blocks, const Entry &entry) {
    if (tiles != nullptr) return tiles->add(blocks, entry, share);
    pattern.add(values.data(), blocks, entry);
    if (mirrored.empty()) return;
    pattern.add(mirrored.data(), blocks, [&](int i, int j) { return i == j ? 0 : entry(j, i); });
  }
  /// Holds an unknown at zero without changing the pattern, by a diagonal that outweighs all else.
  void pin(Id unknown) {
    if (tiles != nullptr) return tiles->pins.push_back(unknown);
    values[pattern.diagonal(unknown)] = round_off::pin;
  }
};

struct FactorRequest {
  /// Adds the values of part 0, the Stokes part, or of part 1.
  FunctionRef<void(int index, MatrixPart &part)> assemble;
  bool stokes_changed = true;
  bool pivot_all = false;  // and stiffen the diagonal
  bool pivot_interface = false;
  int threads = 1;
  /// What the solver may take on this rank, where its analysis could not tell.
  double most_bytes = HUGE_VAL;
};

/// How far an iterative solver should go.
struct Aim {
  /// [unknown]: what each equation's residual is multiplied by. If empty, the solver only makes a
  /// first guess, from which the sizes of the equations' terms can be told.
  std::span<const double> weights;
  double reduction = 0;  // of the greatest weighted residual
  double most_iterations = HUGE_VAL;
};

/// Every call is collective.
class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// Returns false if there are no factors; failure() then says why.
  [[nodiscard]] virtual bool factor(const FactorRequest &request) = 0;
  [[nodiscard]] virtual std::string failure() const { return "a pivot is zero"; }
  /// x: [count][unknown], in place, with the same values on all ranks that share an unknown.
  virtual void solve(std::span<double> x, int count) = 0;
  /// Holds for the solves that follow, so its weights must outlast them.
  virtual void aim(const Aim & /*aim*/) {}

  [[nodiscard]] virtual bool is_iterative() const { return false; }
  /// Whether a change of the Darcy part leaves the Stokes factors alone.
  [[nodiscard]] virtual bool is_split() const { return false; }
  /// [unknown]: the size at which its pivot is near 1.
  virtual void find_units(std::vector<double> &units) const = 0;
  [[nodiscard]] virtual FactorCost cost() const = 0;
  [[nodiscard]] virtual double last_flops() const = 0;
};

}  // namespace sdhdg
