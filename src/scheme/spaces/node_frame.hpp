// The axes of the facet velocity at a node, from the rim facets that meet there.
#pragma once

#include "scheme/spaces/rim.hpp"

namespace sdhdg {

struct MeetingFacet {
  int quantity = 0;  // that names its kind on every rank
  Vec3 normal{};
  double weight = 0;  // in an averaged normal
  double noise = 0;

  auto operator<=>(const MeetingFacet &) const = default;
};

/// The first `free` axes carry unknowns, and the velocity along the others is given.
struct NodeFrame {
  Mat3 axes = {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
  int free = 0;
  bool rotated = false;
  /// Only the first free axis, the averaged normal, carries water into the bed.
  bool smoothed = false;
};

/// A given velocity fixes everything. Slip walls fix one averaged normal for each smooth patch, and
/// outlets all but their normal. The free axes follow the normals of an interface or a porous
/// boundary: over a tight bed u.n is far below the round-off of the slip velocity, and so needs a
/// component of its own.
NodeFrame node_frame(int dim, std::span<const MeetingFacet> facets, const Conditions &conditions);

}  // namespace sdhdg
