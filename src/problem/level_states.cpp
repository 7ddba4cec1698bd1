#include "problem/level_states.hpp"

#include <algorithm>

namespace sdhdg {

const LakeState *LevelStates::find_lake(int tag) const {
  const auto found = std::ranges::find(lakes, tag, &LakeState::tag);
  return found == lakes.end() ? nullptr : &*found;
}

const BoreState *LevelStates::find_bore(int well) const {
  const auto found = std::ranges::find(bores, well, &BoreState::well);
  return found == bores.end() ? nullptr : &*found;
}

void LevelStates::clear_levels() {
  lakes.clear();
  rim_lake.clear();
  bores.clear();
  bore_flows.clear();
}

void LevelStates::add_levels_of(const LevelStates &base) {
  for (std::size_t i = 0; i < lakes.size(); ++i) {
    LakeState sum = base.lakes[i];
    sum.stage += lakes[i].stage;
    sum.storage += lakes[i].storage;
    lakes[i] = sum;
  }
  for (std::size_t i = 0; i < bores.size(); ++i) {
    bores[i].pressure += base.bores[i].pressure;
    bores[i].rate += base.bores[i].rate;
  }
  for (std::size_t i = 0; i < bore_flows.size(); ++i) bore_flows[i].rate += base.bore_flows[i].rate;
}

}  // namespace sdhdg
