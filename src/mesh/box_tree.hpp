// A bounding-volume hierarchy of axis-aligned boxes.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

struct Box {
  Vec3 lower{};
  Vec3 upper{};
};

class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(std::span<const Box> boxes);

  /// Sets `found` to the indices of the boxes that meet `box`, and perhaps of a few near it.
  void find(const Box &box, std::vector<Id> &found) const;
};

}  // namespace sdhdg
