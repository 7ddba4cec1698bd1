// How well the coordinates fix a facet, and which facets of a face lie in one plane.
#pragma once

#include "mesh/geometry.hpp"

namespace sdhdg {

/// How far the round-off in the coordinates can turn the normal, and change the area.
struct FacetNoise {
  double normal = 0;
  double area = 0;
};

FacetNoise facet_noise(const FacetGeometry &facet, int dim);

/// A facet's area in the flat cell that the host stated, on the side of one of its simplices.
double stated_area(const Mesh &mesh, Id facet, Id simplex);

/// parts: [facet of the face] gets the position in the face of the first facet with its normal.
void find_planar_parts(const Mesh &mesh, Id face, std::vector<Id> &parts);

}  // namespace sdhdg
