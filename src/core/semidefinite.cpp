#include "core/semidefinite.hpp"

#include "core/round_off.hpp"

namespace sdhdg {

/// By elimination with the greatest pivot. Each pivot is held against its own diagonal entry, so a
/// tensor that is merely very anisotropic along the axes has full rank.
Nullity nullity_of(Mat3 tensor, int dim) {
  const Vec3 diagonal = {tensor[0][0], tensor[1][1], tensor[2][2]};
  const auto noise = [&](int i, int j) {
    return round_off::lost_pivot * std::sqrt(std::abs(diagonal[i] * diagonal[j]));
  };
  Nullity nullity{(1U << dim) - 1};
  const auto is_left = [&](int i) { return (nullity.axes >> i & 1U) != 0; };
  for (int round = 0; round < dim; ++round) {
    int pivot = none;
    for (int i = 0; i < dim; ++i) {
      if (!is_left(i) || tensor[i][i] <= noise(i, i)) continue;
      if (pivot == none || tensor[i][i] > tensor[pivot][pivot]) pivot = i;
    }
    if (pivot == none) break;
    nullity.axes ^= 1U << pivot;
    for (int i = 0; i < dim; ++i) {
      if (is_left(i))
        tensor[i] = tensor[i] - tensor[i][pivot] / tensor[pivot][pivot] * tensor[pivot];
    }
  }
  for (int i = 0; i < dim; ++i) {
    for (int j = 0; j < dim; ++j) {
      if (is_left(i) && is_left(j) && std::abs(tensor[i][j]) > 4 * noise(i, j))
        nullity.is_indefinite = true;
    }
  }
  return nullity;
}

/// A tensor of rank 1 is a multiple of the opposite projector. The adjugate of one of rank 2 is a
/// multiple of this one.
Mat3 null_projector(const Mat3 &tensor, int dim, int count) {
  const bool has_rank_one = dim - count == 1;
  Mat3 projector = tensor;
  if (!has_rank_one)
    projector = {cross(tensor[1], tensor[2]), cross(tensor[2], tensor[0]),
                 cross(tensor[0], tensor[1])};
  const double trace = projector[0][0] + projector[1][1] + projector[2][2];
  for (int i = 0; i < dim; ++i) {
    projector[i] = (has_rank_one ? -1 : 1) / trace * projector[i];
    if (has_rank_one) projector[i][i] += 1;
  }
  return projector;
}

}  // namespace sdhdg
