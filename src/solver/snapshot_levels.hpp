// The arrays that snapshot format 3 adds, for lakes and wells' bores.
#pragma once

#include <map>

#include "scheme/system/solution.hpp"

namespace sdhdg {

using LevelArrays = std::array<std::vector<double>, 5>;

/// stages_before: by tag, at the start of the last step.
LevelArrays pack_levels(const Solution &solution, const std::map<int, double> &stages_before);
/// Refuses arrays that do not fit the solution's domain.
void unpack_levels(const LevelArrays &arrays, Solution &solution,
                   std::map<int, double> &stages_before);

}  // namespace sdhdg
