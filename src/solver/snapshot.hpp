// A solver's state as bytes. docs/snapshot_format.md gives the format, which every release must
// read.
#pragma once

#include "solver/solver.hpp"

namespace sdhdg {

/// This rank's state. No step may be open.
std::vector<std::byte> make_snapshot(const Solver &solver);
Index snapshot_size(const Solver &solver);

/// Checks everything before it changes the solver. Collective.
void restore_snapshot(Solver &solver, std::span<const std::byte> bytes);

}  // namespace sdhdg
