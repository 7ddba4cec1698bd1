// The extra flow at the ends of a screen that stops short of the aquifer's top or bottom.
//
// The calibration is that of an endless line. Near an end the water also converges along the path,
// and cells much wider than the bore miss that. What they miss is the flow in ground that leaks to
// the cells' pressure over a length B, the equivalent radius over 1.123: a leaky aquifer has
// K0(r / B), which near the bore is ln(equivalent radius / r). That flow is solved here by finite
// volumes in rings round the path, once for the screen and once for one that has no ends.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

/// The ground along the path, or on its straight continuation. Where several overlap, they add up.
struct Stratum {
  double begin = 0;  // distances from the path's first point
  double end = 0;
  double radial = 0;  // mobilities
  double axial = 0;
};

struct Screen {
  double length = 0;
  double radius = 0;
  double skin = 0;
  double equivalent_radius = 0;

  /// How far beyond its ends the ground matters.
  [[nodiscard]] double reach() const { return 4 * equivalent_radius; }
};

class ScreenEnds {
 public:
  ScreenEnds(const Screen &screen, std::span<const Stratum> strata);

  /// The flow into a stretch of the screen, over that with no ends.
  [[nodiscard]] double gain(double begin, double end) const;

 private:
  std::vector<double> cuts_;
  std::vector<double> gains_;  // between those
};

}  // namespace sdhdg
