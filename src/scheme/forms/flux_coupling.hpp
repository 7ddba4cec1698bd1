// b_h^j and b_h^{I,j}, which tie the pressures to the fluxes: equations (9a) and (9b) of the paper.
//
//     b_h^j = -(p, div v) + <pbar^j, v.n>          in each cell of region j,
//     b_h^{I,s} + b_h^{I,d} = <pbar^d - pbar^s, vbar.n>     on the interface.
//
// Each enters the system with its transpose, which conserves mass. b_h^j needs no geometry in the
// Piola basis: it is ReferenceElement::flux, and the identity between w and p; see
// local/cell_kernels.hpp. This file has b_h^I. An open boundary or a port has the same term, with
// the pressure outside in place of pbar^d.
#pragma once

#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// b_h^I on one rim facet. Its entry for mode i of a pressure and component c of vbar at node m is
/// weight(pressure, i, m) times component c of the node's TraceSpace::rim_normals.
class FluxCoupling {
 public:
  /// A block of unknowns that acts on vbar.n.
  struct Pressure {
    Id block = none;
    double sign = 0;
    Region part = stokes;  // of the matrix
  };

  FluxCoupling(const Spaces &spaces, Id rim, bool levels_carry_bed);

  /// None where the flux is given, or the Stokes cell is another rank's.
  [[nodiscard]] std::span<const Pressure> pressures() const {
    return std::span(pressures_).first(count_);
  }
  /// The level's part in the outside pressure less the Stokes pressure.
  [[nodiscard]] double level_sign() const { return level_sign_; }
  [[nodiscard]] double weight(const Pressure &pressure, int mode, int node) const {
    return pressure.sign * area_ * spaces_.element.node_modes[mode][node];
  }
  /// The integral of ubar.n. velocity: [facet node], in the nodes' axes.
  [[nodiscard]] double flux(const Vec3 *velocity) const;

 private:
  const Spaces &spaces_;
  Id rim_;
  double area_;
  double level_sign_ = 0;
  std::array<Pressure, 3> pressures_;
  int count_ = 0;
};

}  // namespace sdhdg
