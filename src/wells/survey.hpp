// What lies so near a bore that the cells do not resolve it, as a ring round the path finds it.
#pragma once

#include "wells/calibration.hpp"

namespace sdhdg {

/// The shares are of the ring. Cells that the line itself pierces count as neither.
struct Survey {
  double radius = 0;
  double inside = 0;  // in the ground
  double better = 0;  // in ground that conducts much better than the pierced cell
  double poorer = 0;
};

/// patch, contrasts: as for calibrate(). The line has this length about its origin; 0 in 2D.
Survey survey(const ReferenceElement &element, std::span<const PatchSimplex> patch,
              std::span<const Contrast> contrasts, const Strands &line, double length);

}  // namespace sdhdg
