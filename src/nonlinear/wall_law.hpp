// The law of the wall: the stress on a bed from the slip along it.
//
// No polynomial follows the logarithm u = (u* / kappa) ln(1 + d / z0) down to the wall. So below
// the height delta, a share of the first cell, the mixing length is held at kappa (delta + z0), and
// the profile goes on along its tangent. It meets the wall at the slip
//
//     U = (u* / kappa) (ln(1 + x) - x / (1 + x)),   x = delta / z0,   z0 = k / 30 + 0.11 nu / u*,
//
// which gives the stress rho u*^2. This z0 joins the rough and the smooth law as Colebrook does.
#pragma once

#include "scheme/spaces/rim.hpp"

namespace sdhdg {

inline constexpr double karman = 0.41;

/// z0 of a fully rough wall, from Nikuradse's sand height.
inline double roughness_length(double sand_height) { return sand_height / 30; }

/// The least delta that polynomials of this degree resolve, over the cell's height.
double layer_share(int order);

struct WallLaw {
  double layer = 0;  // delta
  double sand_height = 0;
  double density = 0;
  double viscosity = 0;

  struct Stress {
    double friction;  // the stress over the slip
    double slope;     // its derivative in the slip
  };
  [[nodiscard]] Stress at(double slip) const;
};

}  // namespace sdhdg
