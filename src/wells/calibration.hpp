// What the scheme makes of a line source, which is what a well index must make up for.
//
// The scheme is solved on the patch of cells round a pierced one, with the loads whose exact answer
// is p = -ln r: the line, and fluxes on the patch's boundary and between unlike ground. Its
// pressure on the line is the exact one at some distance from it: the equivalent radius, which
// Peaceman (1978) found in this way for finite differences.
#pragma once

#include "element/reference_element.hpp"
#include "wells/metric.hpp"
#include "wells/mirrors.hpp"
#include "wells/patches.hpp"

namespace sdhdg {

/// The means of the pressure's basis along a segment of a simplex.
using LineMoments = std::array<double, max_basis_size>;
LineMoments line_moments(const ReferenceElement &element, const SimplexGeometry &geometry,
                         const Vec3 &from, const Vec3 &to);

/// Parallel lines of equal strength. In 2D their direction is z.
struct Strands {
  Vec3 origin{};
  Vec3 direction{};           // of unit length
  std::vector<Vec3> offsets;  // from the origin
};

struct Calibration {
  /// [simplex of the pierced cell][pressure]: the scheme's version of -ln r, with r in the metric.
  Table<double> pressure;
  /// The part of the exact flow that enters the mesh: a half for a line in its boundary.
  double inside = 1;
  std::vector<Mirror> mirrors;  // none for a ring
};

/// The ground of each simplex of a patch, against that of the pierced cell. It is rounded, so that
/// ground which differs by round-off has the same.
std::vector<Contrast> contrasts_in(std::span<const PatchSimplex> patch, const Metric &metric,
                                   const Vec3 &direction, int dim);

/// patch: as from Patches::around. The pressure is not finite if the cells are too flat for it.
Calibration calibrate(const ReferenceElement &element, std::span<const PatchSimplex> patch,
                      std::span<const Contrast> contrasts, const Metric &metric,
                      const Strands &strands, bool constant_face_flux);

}  // namespace sdhdg
