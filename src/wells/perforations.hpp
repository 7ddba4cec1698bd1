// Where a bore meets the mesh.
#pragma once

#include "problem/wells.hpp"
#include "scheme/spaces/cells.hpp"
#include "wells/survey.hpp"

namespace sdhdg {

/// A straight piece of a strand in one simplex, in stated coordinates.
struct Perforation {
  Id simplex = none;
  Vec3 from{};
  Vec3 to{};
  Vec3 offset{};     // from the path
  double begin = 0;  // distances along the path; 0 and 1 in 2D
  double end = 0;
  double share = 0;  // of the whole bore there
  Vec3 direction{};  // of unit length; z in 2D
  LineMoments moments{};
};

/// The perforations of one cell along a stretch of the path that is nearly straight.
struct Passage {
  Id cell = none;
  Strands strands;
  std::vector<Perforation> perforations;

  // What the calibration is for.
  Metric metric;
  std::vector<Contrast> contrasts;
  Calibration calibration;
  Survey survey;  // of the path alone
};

/// A well's source: its path, or else strands on a ring round that.
struct Layout {
  double ring_radius = 0;
  std::vector<Passage> passages;  // this rank's
};

/// No strand is on an axis or a diagonal, where grids have their facets.
std::vector<Vec3> ring_offsets(const Vec3 &direction, double radius, int count);

std::vector<Perforation> perforations_of(const Layout &layout);

/// Refuses a path that leaves the Darcy region; strands may. Collective.
Layout lay_out(const Cells &cells, int number, const Well &well, double ring_radius,
               int strand_count);

/// The pieces of the path's straight continuation, for some way beyond both ends. Collective.
std::vector<Perforation> continue_path(const Cells &cells, const Well &well, double distance);

double length_of(std::span<const Vec3> path);

}  // namespace sdhdg
