// Deals a whole mesh out to the ranks.
#pragma once

#include "core/communicator.hpp"
#include "mesh/mesh.hpp"

namespace sdhdg {

/// Partitions the root's mesh, and returns this rank's part. Its vertices, cells, simplices and
/// faces are in the order that they have in the whole. Collective.
Mesh scatter_mesh(const Communicator &communicator, Mesh whole, int index_base);

}  // namespace sdhdg
