#include "mesh/box_tree.hpp"

#include <algorithm>

namespace sdhdg {
namespace {

constexpr Index leaf_size = 8;

struct Item {
  Vec3 centre;
  Id index;
};

void extend(Box &box, const Box &other) {
  for (int i = 0; i < 3; ++i) {
    box.lower[i] = std::min(box.lower[i], other.lower[i]);
    box.upper[i] = std::max(box.upper[i], other.upper[i]);
  }
}

bool meet(const Box &a, const Box &b) {
  return a.lower[0] <= b.upper[0] && b.lower[0] <= a.upper[0] && a.lower[1] <= b.upper[1] &&
         b.lower[1] <= a.upper[1] && a.lower[2] <= b.upper[2] && b.lower[2] <= a.upper[2];
}

/// The axis along which the most boxes lie side by side, judged from a sample. Lengths alone would
/// never cut across thin layers.
int widest_axis(std::span<const Item> items, std::span<const Box> boxes) {
  Box centres{items[0].centre, items[0].centre};
  for (const Item &item : items) extend(centres, {item.centre, item.centre});
  Vec3 sizes{};
  for (std::size_t i = 0; i < items.size(); i += items.size() / 8 + 1) {
    const Box &box = boxes[items[i].index];
    sizes = sizes + (box.upper - box.lower);
  }
  Vec3 counts = centres.upper - centres.lower;
  for (int i = 0; i < 3; ++i) {
    if (counts[i] > 0) counts[i] /= sizes[i] + 1e-9 * counts[i];
  }
  return static_cast<int>(std::ranges::max_element(counts) - counts.begin());
}

}  // namespace

BoxTree::BoxTree(std::span<const Box> boxes) : order_(boxes.size()) {
  if (boxes.empty()) return;
  while ((leaf_size << depth_) < std::ssize(boxes)) ++depth_;
  cut_boxes(boxes);
  boxes_.reserve(boxes.size());
  for (const Id index : order_) boxes_.push_back(boxes[index]);

  const Index leaves = Index{1} << depth_;
  bounds_.resize(2 * leaves);
  for (Index leaf = 0; leaf < leaves; ++leaf) {
    Box &bounds = bounds_[leaves + leaf];
    bounds = boxes_[start(leaf, depth_)];
    for (Id i = start(leaf, depth_); i < start(leaf + 1, depth_); ++i) extend(bounds, boxes_[i]);
  }
  for (Index node = leaves - 1; node > 0; --node) {
    bounds_[node] = bounds_[2 * node];
    extend(bounds_[node], bounds_[2 * node + 1]);
  }
}

void BoxTree::cut_boxes(std::span<const Box> boxes) {
  std::vector<Item> items(boxes.size());
  for (Id i = 0; i < count_of(boxes); ++i) items[i] = {0.5 * (boxes[i].lower + boxes[i].upper), i};
  cuts_.resize(std::size_t{1} << depth_);
  for (int level = 0; level < depth_; ++level) {
    const Index nodes = Index{1} << level;
    for (Index n = 0; n < nodes; ++n) {
      const auto first = items.begin() + start(n, level);
      const auto middle = items.begin() + start(2 * n + 1, level + 1);
      const auto last = items.begin() + start(n + 1, level);
      const int axis = widest_axis({first, last}, boxes);
      std::nth_element(first, middle, last, [axis](const Item &a, const Item &b) {
        return a.centre[axis] < b.centre[axis];
      });
      cuts_[nodes + n] = {middle->centre[axis], axis};
    }
  }
  std::ranges::transform(items, order_.begin(), &Item::index);
}

template <class Meets>
void BoxTree::collect(Meets meets, std::vector<Id> &found) const {
  found.clear();
  if (order_.empty()) return;
  const Index leaves = Index{1} << depth_;
  std::array<Index, 32> pending{1};
  for (int count = 1; count > 0;) {
    const Index node = pending[--count];
    if (!meets(bounds_[node])) continue;
    if (node < leaves) {
      pending[count++] = 2 * node + 1;
      pending[count++] = 2 * node;
      continue;
    }
    const Id end = start(node - leaves + 1, depth_);
    for (Id i = start(node - leaves, depth_); i < end; ++i) {
      if (meets(boxes_[i])) found.push_back(order_[i]);
    }
  }
}

void BoxTree::find(const Box &box, std::vector<Id> &found) const {
  collect([&box](const Box &other) { return meet(box, other); }, found);
}

void BoxTree::find_along(const Vec3 &from, const Vec3 &to, std::vector<Id> &found) const {
  const Vec3 step = to - from;
  const auto crosses = [&](const Box &box) {
    double begin = 0;
    double end = 1;
    for (int i = 0; i < 3; ++i) {
      const double below = box.lower[i] - from[i];
      const double above = box.upper[i] - from[i];
      if (step[i] == 0) {
        if (below > 0 || above < 0) return false;
      } else {
        begin = std::max(begin, (step[i] > 0 ? below : above) / step[i]);
        end = std::min(end, (step[i] > 0 ? above : below) / step[i]);
      }
    }
    return begin <= end;
  };
  collect(crosses, found);
}

Id BoxTree::near(const Vec3 &point) const {
  if (order_.empty() || !meet(bounds_[1], {point, point})) return none;
  return order_[start(2 * district(point, depth_) + 1, depth_ + 1)];
}

Id BoxTree::district(const Vec3 &point, int levels) const {
  levels = std::min(levels, depth_);
  Id node = 1;
  for (int level = 0; level < levels; ++level) {
    node = 2 * node + (point[cuts_[node].axis] < cuts_[node].position ? 0 : 1);
  }
  return node - (1 << levels);
}

}  // namespace sdhdg
