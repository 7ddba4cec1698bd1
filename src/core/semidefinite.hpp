// The rank of a symmetric tensor, to within round-off.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

struct Nullity {
  /// A bit for each axis on which the diagonal must be raised to make the tensor definite.
  unsigned axes = 0;
  bool is_indefinite = false;
};

Nullity nullity_of(Mat3 tensor, int dim);

/// The projector on the `count` directions that a tensor, which is not zero, takes to zero.
Mat3 null_projector(const Mat3 &tensor, int dim, int count);

}  // namespace sdhdg
