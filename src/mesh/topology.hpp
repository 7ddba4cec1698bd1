// Connects simplices by their facets, and the host's cells by their faces.
#pragma once

#include "mesh/input_checks.hpp"
#include "mesh/split.hpp"

namespace sdhdg {

/// Fills the mesh's facet and face arrays in linear time. Refuses duplicate cells, non-manifold
/// faces, neighbours that fold over each other, and faces that match only in part.
void connect(Mesh &mesh, const Split &split, const MeshNames &names);

/// Faces that are known before the simplices are connected.
struct CutFaces {
  Lists<Id> vertices;         // [face]: round it, either way
  Lists<Triangle> triangles;  // [face]: each a facet of a simplex
};

/// Likewise, and the faces keep their order.
void connect(Mesh &mesh, const Split &split, CutFaces faces, const MeshNames &names);

}  // namespace sdhdg
