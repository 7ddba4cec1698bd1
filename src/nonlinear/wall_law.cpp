#include "nonlinear/wall_law.hpp"

namespace sdhdg {
namespace {

constexpr double smooth_wall = 0.11;

/// This share of the tangent's drop is left out, so that the friction at rest is finite.
constexpr double softening = 1e-3;

}  // namespace

double layer_share(int order) {
  // From trials on rivers and pipes.
  constexpr std::array shares = {0.0, 0.5, 0.2, 0.1, 0.06, 0.04, 0.03};
  return shares[order];
}

WallLaw::Stress WallLaw::at(double slip) const {
  const double viscous = smooth_wall * viscosity / density;
  const double rough = roughness_length(sand_height);
  const double at_rest = density * karman * viscous / (softening * layer);
  // Newton's method for ln u*, in which ln U has a slope between 1 and 3.
  double shear = std::sqrt(at_rest * slip / density);
  if (shear * (layer + rough) < 1e-20 * viscous) return {at_rest, at_rest};
  shear = std::min(shear, slip / 10);
  double exponent = 1;
  for (int step = 0; step < 100; ++step) {
    const double z0 = rough + viscous / shear;
    const double x = layer / z0;
    const double share = x / (1 + x);
    const double profile = std::log1p(x) - (1 - softening) * share;
    exponent = 1 + share * (x + softening) / (1 + x) / profile * viscous / (shear * z0);
    const double miss = std::log(shear * profile / (karman * slip));
    shear *= std::exp(-miss / (step < 20 ? exponent : 3));
    if (!(std::abs(miss) > 1e-9)) break;
  }
  const double friction = density * shear * (shear / slip);
  return {friction, 2 * friction / exponent};
}

}  // namespace sdhdg
