// Deals a whole mesh out to the ranks.
#pragma once

#include "core/communicator.hpp"
#include "mesh/mesh.hpp"

namespace sdhdg {

/// Checks and partitions the root's mesh, and returns this rank's part. Collective.
MeshInput scatter_mesh(const Communicator &communicator, const MeshInput &whole);

}  // namespace sdhdg
