// Unlike ground that runs beside a bore, nearer to it than the scheme can see.
//
// A plane between two mobilities acts as an image of the well. The scheme has that image's effect
// from the equivalent radius outward, and the well index must have the rest.
#pragma once

#include "wells/line_field.hpp"

namespace sdhdg {

/// A facet of the pierced cell, in the metric and from the line's origin.
struct Mirror {
  PatchFacet facet;
  double strength = 0;  // of the image: 1 for a wall, and -1 for a reservoir
};

/// What the images add to ln(outer / inner) at a point of the line.
double image_resistance(std::span<const Mirror> mirrors, int dim, const Vec3 &point, double inner,
                        double outer);

}  // namespace sdhdg
