// The nodes of VTK's Lagrange triangles and tetrahedra.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

/// Barycentric coordinates times the order.
using LatticePoint = std::array<int, 4>;

/// In VTK's order: corners, edges, faces, and then the interior as a smaller cell of the same kind.
std::vector<LatticePoint> lagrange_nodes(int dim, int order);

}  // namespace sdhdg
