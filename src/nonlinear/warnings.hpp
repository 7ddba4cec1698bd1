// Warnings of boundaries that may not mean what the host took them for.
#pragma once

#include "core/host.hpp"
#include "scheme/system/recovery.hpp"

namespace sdhdg {

/// Each is given once for a set of boundary conditions.
class FlowWarnings {
 public:
  FlowWarnings(const Spaces &spaces, const SampledData &data) : spaces_(spaces), data_(data) {}

  /// Collective.
  void check(const Recovery &recovery, const Loads &loads, const State &state,
             const Reporter &reporter);

 private:
  /// Openings that were meant as cuts through a longer reach would give too little flow.
  [[nodiscard]] bool warn_of_entrance_loss(const Recovery &recovery, const Loads &loads,
                                           const State &state, const Reporter &reporter) const;
  [[nodiscard]] bool warn_of_held_walls(const Loads &loads, const Reporter &reporter) const;
  [[nodiscard]] bool warn_of_held_surface(const State &state, const Reporter &reporter) const;

  const Spaces &spaces_;
  const SampledData &data_;
  bool entrance_is_told_ = false;
  bool walls_are_told_ = false;
  bool surface_is_told_ = false;
};

}  // namespace sdhdg
