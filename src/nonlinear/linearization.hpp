// How the nonlinear terms N(u) are replaced by linear ones, T u - g, about a flow w.
#pragma once

#include <cmath>
#include <cstdint>

namespace sdhdg {

struct Linearization {
  enum Kind : std::uint8_t {
    newton,  ///< T is the derivative of N
    picard,  ///< the coefficients, and the velocity that carries the momentum, are those of w
    root     ///< likewise, but each is the geometric mean of that and of its value at rest
  };

  Kind kind = newton;
  double inertia = 1;  // the share of the convection that acts, which continuation raises to 1
  /// If not 0, T also has the inertia of a step in time, and this is one over its Courant number.
  double slowness = 0;

  /// What is added to the coefficient `at_rest`, where the law adds `added`. Stokes flow may be
  /// 10^4 times too fast; where the stress is right all the same, the root makes the speed right.
  [[nodiscard]] double coefficient(double at_rest, double added) const {
    return kind == root ? std::sqrt(at_rest * (at_rest + added)) - at_rest : added;
  }
};

}  // namespace sdhdg
