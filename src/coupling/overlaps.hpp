// The overlaps between two facetings of one surface.
#pragma once

#include "coupling/surface.hpp"

namespace sdhdg {

/// Entry 0 is of the first surface and entry 1 of the second. The areas differ where the two
/// patches are not coplanar.
struct Overlap {
  std::array<Id, 2> faces{};
  std::array<double, 2> areas{};
};

/// Clips the patches of the finer surface to the columns of the coarser one.
/// Two patches overlap only within a quarter of the larger one's diameter, at an angle of less than
/// 70 degrees, and where no other sheet of either surface is much nearer.
std::vector<Overlap> find_overlaps(const Surface &first, const Surface &second);

}  // namespace sdhdg
