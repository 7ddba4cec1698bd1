// Connects simplices by their facets, and the host's cells by their faces.
#pragma once

#include "mesh/input_checks.hpp"
#include "mesh/split.hpp"

namespace sdhdg {

/// Fills the mesh's facet and face arrays in linear time. Refuses duplicate cells, non-manifold
/// faces, neighbours that fold over each other, and faces that match only in part.
void connect(Mesh &mesh, const Split &split, const MeshNames &names);

}  // namespace sdhdg
