#include "mesh/column_faces.hpp"

#include <algorithm>
#include <numeric>

namespace sdhdg {
namespace {

/// Widens a ring by a triangle that turns the same way, if they share an edge.
bool take_in(std::vector<Id> &ring, const Triangle &triangle) {
  for (int corner = 0; corner < 3; ++corner) {
    const auto from = std::ranges::find(ring, triangle[(corner + 2) % 3]);
    if (from == ring.end()) continue;
    const Id next = from + 1 == ring.end() ? ring.front() : from[1];
    if (next != triangle[(corner + 1) % 3]) continue;
    ring.insert(from + 1, triangle[corner]);
    return true;
  }
  return false;
}

}  // namespace

FaceSides::FaceSides(Id first, Id second, int tag_if_open)
    : cells{std::min(first, second), std::max(first, second)}, tag(none) {
  if (cells[0] != none) return;
  std::swap(cells[0], cells[1]);
  tag = tag_if_open;
}

void ColumnFaces::add(const FaceSides &sides, std::span<const Id> ring,
                      std::span<const Triangle> triangles) {
  sides_.push_back(sides);
  faces_.vertices.add(ring);
  faces_.triangles.add(triangles);
}

void ColumnFaces::add_cap_triangle(const FaceSides &sides, const Triangle &triangle, bool is_top) {
  caps_.push_back({sides, is_top, triangle});
}

void ColumnFaces::join_caps() {
  const auto key = [](const CapTriangle &cap) { return std::pair(cap.sides, cap.is_top); };
  std::ranges::stable_sort(caps_, {}, key);
  std::vector<Triangle> loose;
  for (std::size_t i = 0; i < caps_.size(); ++i) {
    loose.push_back(caps_[i].vertices);
    if (i + 1 < caps_.size() && key(caps_[i]) == key(caps_[i + 1])) continue;
    while (!loose.empty()) join(caps_[i].sides, loose);
  }
  caps_.clear();
}

/// Makes a face of the first loose triangle and all that hang together with it.
void ColumnFaces::join(const FaceSides &sides, std::vector<Triangle> &loose) {
  std::vector<Id> ring(loose[0].begin(), loose[0].end());
  std::size_t joined = 1;
  std::size_t before = 0;
  while (joined > before) {
    before = joined;
    for (std::size_t i = joined; i < loose.size(); ++i) {
      if (take_in(ring, loose[i])) std::swap(loose[i], loose[joined++]);
    }
  }
  add(sides, ring, std::span(loose).first(joined));
  loose.erase(loose.begin(), loose.begin() + static_cast<Index>(joined));
}

CutFaces ColumnFaces::in_order(std::vector<FaceTag> &tags) const {
  std::vector<Id> order(sides_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [this](Id face) { return sides_[face]; });
  CutFaces sorted;
  sorted.vertices.reserve(count_of(order), std::ssize(faces_.vertices.flat()));
  sorted.triangles.reserve(count_of(order), std::ssize(faces_.triangles.flat()));
  for (const Id face : order) {
    if (sides_[face].tag != none) tags.push_back({sorted.vertices.size(), sides_[face].tag});
    sorted.vertices.add(faces_.vertices[face]);
    sorted.triangles.add(faces_.triangles[face]);
  }
  std::ranges::stable_sort(tags, {}, &FaceTag::tag);
  return sorted;
}

}  // namespace sdhdg
