// Which setting wins each cell or rim facet.
#pragma once

#include "core/host.hpp"
#include "problem/problem.hpp"

namespace sdhdg {

struct Source {
  const Setting *setting = nullptr;  // null where nothing is set
  Id entry = 0;
  Index entity = none;
};

/// The winners of one slot. It points into the Problem, so update it after any change there.
class Cover {
 public:
  /// Repaints if the slot or the layout has changed. Collective.
  void update(const Problem &problem, Slot slot, const Reporter &reporter);

  /// `place` is a cell, or a position in Domain::rim_facets.
  [[nodiscard]] Source operator[](Id place) const {
    return sources_.empty() ? Source{} : sources_[place];
  }
  /// [facet]: the winners between two Darcy cells. Empty if this rank has none.
  [[nodiscard]] std::span<const Source> inner() const { return inner_; }
  [[nodiscard]] bool empty() const { return sources_.empty(); }
  [[nodiscard]] bool has_callbacks() const { return has_callbacks_; }
  [[nodiscard]] Index revision() const { return revision_; }

 private:
  std::vector<Source> sources_;
  std::vector<Source> inner_;
  bool has_callbacks_ = false;
  Index revision_ = none;
};

/// Refuses an interface facet between two ranks that have not tagged it alike, since its data are
/// read on one of them only. Collective.
void check_shared_interface_tags(const Problem &problem);

}  // namespace sdhdg
