// The body force over sets of simplices.
#pragma once

#include "core/communicator.hpp"
#include "core/table.hpp"
#include "element/quadrature.hpp"
#include "problem/samples.hpp"

namespace sdhdg {

/// Exactly the force, where it is uniform in the cell.
Vec3 mean_force(const Sample &force, const Quadrature &rule);

/// The middle of the range of the force over some simplices: exactly the force, where it is
/// uniform.
class ForceRanges {
 public:
  void reset(Id count) { bounds_.assign(count, 6, -HUGE_VAL); }
  void include(Id set, const Sample &force, int points);
  /// Collective.
  void finish(const Communicator &communicator) {
    communicator.reduce(bounds_.flat(), Reduction::max);
  }
  [[nodiscard]] bool is_empty(Id set) const { return bounds_[set][0] == -HUGE_VAL; }
  [[nodiscard]] bool is_uniform(Id set) const {
    return to_vec3(bounds_[set], 3) == -1.0 * to_vec3(bounds_[set] + 3, 3);
  }
  [[nodiscard]] Vec3 middle(Id set) const;

 private:
  Table<double> bounds_;  // [set]: the greatest of each component, then of its negative
};

}  // namespace sdhdg
