// What Newton's method adds to the cells' matrices. src/nonlinear has the terms themselves.
#pragma once

#include "scheme/local/cell_kernels.hpp"

namespace sdhdg {

/// The kernels of local/cell_kernels.hpp for Stokes cells whose matrix is not symmetric.
class CellTangent {
 public:
  virtual ~CellTangent() = default;

  /// In place of condense. It fills both triangles.
  virtual void condense(Id batch, Pack *scratch, Pack *out) const = 0;
  /// In place of add_cell_solution.
  virtual void add_solution(Id batch, const CellInput &input, Pack *velocity,
                            Pack *pressure) const = 0;
  /// After cell_response.
  virtual void add_response(Id batch, const Pack *velocity, const Pack *trace, Pack *out) const = 0;
};

/// A further resistance in Darcy cells.
class ResistivityTangent {
 public:
  virtual ~ResistivityTangent() = default;

  /// resistivity: [cell point], pulled back; only the first is given unless it `varies`. Returns
  /// whether it has added anything, and then all are filled.
  virtual bool add_to(Id simplex, bool varies, std::span<Mat3> resistivity) const = 0;
};

}  // namespace sdhdg
