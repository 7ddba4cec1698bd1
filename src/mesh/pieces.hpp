// Finds parts of a mesh that overlap without being connected.
#pragma once

#include "mesh/input_checks.hpp"

namespace sdhdg {

/// Refuses a piece that lies inside another, which no look at the boundaries would show.
void check_pieces_apart(const Mesh &mesh, const MeshNames &names);

}  // namespace sdhdg
