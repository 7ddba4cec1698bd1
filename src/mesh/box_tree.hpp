// A bounding-volume hierarchy of axis-aligned boxes.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

struct Box {
  Vec3 lower{};
  Vec3 upper{};
};

/// Halves its boxes at the median of their centres, so that it is balanced however they are graded.
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(std::span<const Box> boxes);

  /// Sets `found` to the indices of the boxes that meet `box`, and perhaps of a few near it.
  void find(const Box &box, std::vector<Id> &found) const;
  /// Sets `found` to the indices of the boxes that a segment passes through.
  void find_along(const Vec3 &from, const Vec3 &to, std::vector<Id> &found) const;
  /// A box near the point, found without backtracking; `none` if the point is outside their bounds.
  [[nodiscard]] Id near(const Vec3 &point) const;
  /// A number below 2^levels, which points that lie close together mostly share.
  [[nodiscard]] Id district(const Vec3 &point, int levels) const;

 private:
  struct Cut {
    double position = 0;
    int axis = 0;
  };

  void cut_boxes(std::span<const Box> boxes);
  /// Where the boxes of the n-th of the 2^level nodes of a level begin in order_.
  [[nodiscard]] Id start(Index n, int level) const {
    return static_cast<Id>(n * count_of(order_) / (Index{1} << level));
  }
  template <class Meets>
  void collect(Meets meets, std::vector<Id> &found) const;

  // Node 1 is the root, node n has the children 2n and 2n + 1, and all leaves are at depth_.
  int depth_ = 0;
  std::vector<Box> bounds_;  // [node]
  std::vector<Cut> cuts_;    // [node that is no leaf]
  std::vector<Id> order_;    // the boxes' indices, leaf by leaf
  std::vector<Box> boxes_;   // in that order
};

}  // namespace sdhdg
