// What a solution holds of lakes and of wells' bores.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

/// Rates are in volume per time, for the whole lake.
struct LakeState {
  int tag = 0;
  double area = 0;  // of its facets, by which they share the rates
  double stage = 0;
  double rain = 0;
  double evaporation = 0;
  double inflow = 0;
  double storage = 0;
};

struct BoreState {
  int well = 0;
  double pressure = 0;  // at the first point of its path
  double rate = 0;
};

/// The flow from a bore into one simplex.
struct BoreFlow {
  int well = 0;
  Id simplex = none;
  double rate = 0;
};

struct LevelStates {
  std::vector<LakeState> lakes;      // the same on all ranks
  std::vector<Id> rim_lake;          // [rim]: its lake, or `none`; empty with no lakes
  std::vector<BoreState> bores;      // the same on all ranks
  std::vector<BoreFlow> bore_flows;  // this rank's

  /// Null if there is none.
  [[nodiscard]] const LakeState *find_lake(int tag) const;
  [[nodiscard]] const BoreState *find_bore(int well) const;
  void clear_levels();
  /// Adds the states of a solve to these, which are changes in the same system.
  void add_levels_of(const LevelStates &base);
};

}  // namespace sdhdg
