// The loads on cells: force, sources, wells and the history of a time step.
#pragma once

#include "scheme/loads/loads.hpp"
#include "scheme/operators/cell_operators.hpp"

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

class CellLoads {
 public:
  CellLoads(const Spaces &spaces, const SampledData &data, const CellOperators &operators)
      : spaces_(spaces), data_(data), operators_(operators) {}

  /// Comes first, since all other loads are relative to it. Collective.
  void choose_hydrostatic_force(Loads &loads);
  /// The least stored pressure, which is a piece's datum unless a boundary gives one. Collective.
  void choose_stored_datum(const TimeTerms &time, Loads &loads) const;
  /// Needs the datum. Collective.
  void add(const Problem &problem, const TimeTerms &time, ThreadPool &pool, Loads &loads);

 private:
  void add_force(Region region, Id batch, const TimeTerms &time, Loads &loads) const;
  void add_source(Id batch, Loads &loads) const;
  void add_history(Id batch, const TimeTerms &time, Loads &loads) const;
  void add_wells(const Problem &problem, Loads &loads);

  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &operators_;
  ForceRanges ranges_;
  std::array<bool, 2> has_force_{};
  std::vector<std::vector<WellPoint>> well_points_;
  Index well_revision_ = none;
};

}  // namespace sdhdg
