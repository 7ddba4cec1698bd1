// a_h^d, the resistance of a Darcy cell K: equation (8b) of the paper.
//
//     a_h^d = (kappa^-1 u, v),     kappa = permeability / viscosity.
//
// A time step adds the storage -(rate S p, q), which is ours.
#pragma once

#include "mesh/geometry.hpp"
#include "problem/samples.hpp"
#include "scheme/local/cell_kernels.hpp"

namespace sdhdg {

/// J^T kappa^-1 J / |K|, with which the form is a mean over the reference cell.
Mat3 pulled_back_resistivity(Mat3 mobility, const SimplexGeometry &geometry);

/// About the ratio of the cell's greatest conductance to its least, from its shape and mobility.
double condition_of(const Mat3 &mobility, const SimplexGeometry &geometry);

/// If that is above round_off::worst_condition, raises the mobility in its tightest directions to
/// bring it down. Returns what it has added.
Mat3 limit_condition(Mat3 &mobility, const SimplexGeometry &geometry);

/// Gives a singular mobility some conductance where it has none: `share` of the cell's others.
/// That goes along the axes if the host gave it in a layered grid, and else along the directions
/// themselves, where it disturbs a uniform flow least. Returns what it has added.
Mat3 open_closed_directions(Mat3 &mobility, const SimplexGeometry &geometry, double share,
                            bool is_layered);

/// The definition, by quadrature. resistivity: [cell point], pulled back. It fills one lane of the
/// packed matrix A.
void integrate_darcy_cell(const ReferenceElement &element, std::span<const Mat3> resistivity,
                          int lane, Pack *matrix);

/// The same matrix where the resistivity is constant in each cell, from a reference tensor.
class DarcyTensor {
 public:
  explicit DarcyTensor(const ReferenceElement &element);

  [[nodiscard]] int matrix_size() const { return tensor_.entries; }

  void build(const std::array<Mat3, lanes> &resistivity, Pack *matrix) const;

 private:
  int dim_;
  Tensor tensor_;
};

/// Adds 1 / s, the inverse of the storage's matrix, to one lane of the rows of w, and keeps it.
/// `scale` is rate |K|.
void add_storage(const ReferenceElement &element, const Sample &storage, double scale, int lane,
                 const CellOperator &cell);

}  // namespace sdhdg
