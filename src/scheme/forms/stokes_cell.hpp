// a_h^s, the viscous form on a Stokes cell K: equation (8a) of the paper.
//
//     a_h^s = (2 mu eps(u), eps(v)) + <tau (u - ubar), v - vbar>
//             - <2 mu eps(u) n, v - vbar> - <2 mu eps(v) n, u - ubar>,     tau = 2 beta mu / h,
//
// with (,) over K and <,> over its boundary. A time step adds (rate rho u, v), and Brinkman's
// drag (D u, v).
//
// The lifted form is ours. L(w) is the symmetric tensor of degree k - 1 with (L(w), S) = <w, S n>
// for all such S, and
//
//     a_h^s = (2 mu (eps(u) - L(u - ubar)), eps(v) - L(v - vbar)) + <tau (u - ubar), v - vbar>.
//
// That is the paper's form plus (2 mu L, L). It is stable for any beta > 0 on any shape.
//
// Where mu varies, the stress on a facet is that of its L2 projection in the cell, on degree k or,
// if lifted, k - 1. So mu is never asked for on a facet, where it may jump.
#pragma once

#include "mesh/geometry.hpp"
#include "problem/samples.hpp"
#include "scheme/local/cell_kernels.hpp"

namespace sdhdg {

/// What the form needs to know of one cell. Samples are at the points of the cell's rule.
struct StokesCell {
  const SimplexGeometry *geometry = nullptr;
  Sample viscosity;
  Sample density;
  double rate = 0;                  // d/dt is rate * (new - history)
  std::array<double, 4> penalty{};  // [side]: tau |F|
  Sample drag{};                    // Brinkman's

  /// What multiplies (u, v).
  [[nodiscard]] double reaction(int point = 0) const {
    return rate * density.scalar(point) + drag.scalar(point);
  }
  [[nodiscard]] bool varies() const {
    return viscosity.varies() || density.varies() || drag.varies();
  }
};

/// [side]: tau |F|. The h in tau is the cell's height over the side, unless `diameter` is positive.
std::array<double, 4> side_penalties(const SimplexGeometry &geometry, double beta, double viscosity,
                                     double diameter);

/// The definition, by quadrature. It fills one lane of the packed matrix A, and of the operator's
/// coupling and lifting.
void integrate_stokes_cell(const CellShape &shape, const StokesCell &cell, int lane, Pack *matrix,
                           const CellOperator &out);

/// The form's derivative in vbar on one side: the integrals of the numerical traction
/// 2 mu (eps(u) - L) n - tau (u - ubar) against the side's Lagrange functions.
/// velocity: [dim][scalar], Cartesian. trace: [node]. moments: [facet node].
void viscous_traction(const CellShape &shape, const StokesCell &cell, const double *velocity,
                      const Vec3 *trace, int side, Vec3 *moments);

/// The same matrices as integrate_stokes_cell where the coefficients are constant in each cell,
/// from reference tensors.
class StokesTensors {
 public:
  explicit StokesTensors(const CellShape &shape);

  [[nodiscard]] int matrix_size() const { return matrix_.entries; }

  /// scratch: [padded trace][velocity].
  void build(const std::array<StokesCell, lanes> &cells, Pack *matrix, const CellOperator &out,
             Pack *scratch) const;

 private:
  CellShape shape_;
  Tensor matrix_;
  Tensor coupling_;                    // [node][a][velocity]
  Table<double> transposed_coupling_;  // [node * dim + a][velocity]
  Tensor lifting_;                     // as CellOperator::lifting
};

}  // namespace sdhdg
