// The matrices of cells whose coefficients vary inside them, which need quadrature. Coefficients
// are given at the points of ReferenceElement::cell_rule, and results go to one lane of a batch.
#pragma once

#include "element/reference_element.hpp"
#include "mesh/geometry.hpp"
#include "scheme/local/pack.hpp"

namespace sdhdg {

/// The stress on a facet is that of the cell's L2 projection of 2 mu eps(u) on P_k, so mu is never
/// asked for on a facet, where it may jump. penalty: [side], tau |F|. matrix and coupling are as in
/// CellOperator.
void varying_stokes_cell(const ReferenceElement &element, const SimplexGeometry &geometry,
                         std::span<const double> viscosity, std::span<const double> inertia,
                         std::span<const double> penalty, int lane, Pack *matrix, Pack *coupling);

/// resistivity is J^T kappa^-1 J / |K|.
void varying_darcy_cell(const ReferenceElement &element, std::span<const Mat3> resistivity,
                        int lane, Pack *matrix);

/// The inverse of the mass matrix of the pressure basis with a positive weight.
Table<double> inverse_pressure_mass(const ReferenceElement &element,
                                    std::span<const double> weight);

}  // namespace sdhdg
