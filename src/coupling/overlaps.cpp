#include "coupling/overlaps.hpp"

#include <algorithm>
#include <numbers>

#include "coupling/column.hpp"
#include "mesh/box_tree.hpp"

namespace sdhdg {
namespace {

constexpr double reach = 0.25;         // in diameters
constexpr double least_cosine = 0.34;  // 70 degrees
/// Below least_cosine, so that a steep sheet never hides itself.
constexpr double much_nearer = 0.3;

Vec3 centre_of(const Patch &patch, int dim) {
  Vec3 offset{};
  for (int i = 1; i < dim; ++i) offset = offset + (patch.corners[i] - patch.corners[0]);
  return patch.corners[0] + (1.0 / dim) * offset;
}

double widest_gap(const Patch &a, const Patch &b) {
  return reach * std::max(a.diameter, b.diameter);
}

/// A gap below this is none. The plane of a sliver is known less well than its corners are.
double narrowest_gap(const Patch &a, const Patch &b) {
  return 4 * (position_noise(a) + position_noise(b)) + 1e-9 * widest_gap(a, b);
}

/// Holds the patch grown by half, and swept by its reach to both sides.
Box search_box(const Patch &patch, int dim) {
  const Vec3 centre = centre_of(patch, dim);
  Box box{centre, centre};
  for (int i = 0; i < dim; ++i) {
    const Vec3 corner = centre + 1.5 * (patch.corners[i] - centre);
    for (int axis = 0; axis < dim; ++axis) {
      const double sweep = reach * patch.diameter * std::abs(patch.normal[axis]);
      box.lower[axis] = std::min(box.lower[axis], corner[axis] - sweep);
      box.upper[axis] = std::max(box.upper[axis], corner[axis] + sweep);
    }
  }
  return box;
}

class PatchIndex {
 public:
  explicit PatchIndex(const Surface &surface) : surface_(surface) {
    std::vector<Box> boxes;
    boxes.reserve(surface.patches.size());
    for (const Patch &patch : surface.patches) boxes.push_back(search_box(patch, surface.dim));
    tree_ = BoxTree(boxes);
  }

  void find_near(const Patch &patch, std::vector<Id> &found) const {
    tree_.find(search_box(patch, surface_.dim), found);
  }
  [[nodiscard]] bool comes_within(const Vec3 &point, double distance) {
    const Vec3 margin = {distance, distance, distance};
    tree_.find({point - margin, point + margin}, found_);
    return std::ranges::any_of(found_, [&](Id index) {
      return distance_to(surface_.patches[index], surface_.dim, point) < distance;
    });
  }

 private:
  const Surface &surface_;
  BoxTree tree_;
  std::vector<Id> found_;
};

/// Each overlap has the coarse surface's entry first.
class Matcher {
 public:
  Matcher(const Surface &coarse, const Surface &fine)
      : coarse_(coarse),
        fine_(fine),
        coarse_index_(coarse),
        fine_index_(fine),
        matched_(fine.patches.size()) {}

  std::vector<Overlap> run() && {
    const std::vector<Walls> walls = column_walls(coarse_);
    for (Id index = 0; index < count_of(walls); ++index)
      fill_column(coarse_.patches[index], walls[index]);
    for (Id index = 0; index < count_of(matched_); ++index) {
      if (!matched_[index]) adopt(fine_.patches[index]);
    }
    return std::move(overlaps_);
  }

 private:
  /// Whether either of two facing points has a much nearer partner.
  bool is_hidden(const Vec3 &on_coarse, const Vec3 &on_fine, double gap) {
    return coarse_index_.comes_within(on_fine, much_nearer * gap) ||
           fine_index_.comes_within(on_coarse, much_nearer * gap);
  }

  void fill_column(const Patch &base, const Walls &walls) {
    const int dim = coarse_.dim;
    const Column column(base, walls, dim);
    fine_index_.find_near(base, near_);
    for (const Id index : near_) {
      const Patch &patch = fine_.patches[index];
      if (std::abs(dot(base.normal, patch.normal)) < least_cosine) continue;
      const Polygon part = column.part_of(patch, widest_gap(base, patch));
      const double area = part.area(dim);
      if (area <= std::min(area_noise(base, dim), area_noise(patch, dim))) continue;  // they touch
      const Vec3 centre = part.centre();
      const double gap = std::abs(dot(base.normal, centre));
      if (gap > narrowest_gap(base, patch) &&
          is_hidden(base.corners[0] + column.foot_of(centre), base.corners[0] + centre, gap)) {
        continue;
      }
      overlaps_.push_back({{base.face, patch.face}, {column.area_under(part), area}});
      matched_[index] = true;
    }
  }

  /// At the rim of a curved surface the columns lean, and may miss a small patch that lies over it.
  /// The nearest coarse patch takes one that is more above it than beside it.
  void adopt(const Patch &patch) {
    const int dim = coarse_.dim;
    coarse_index_.find_near(patch, near_);
    if (near_.empty()) return;
    const Vec3 centre = centre_of(patch, dim);
    const auto distance = [&](Id index) {
      return distance_to(coarse_.patches[index], dim, centre);
    };
    const Id nearest = std::ranges::min(near_, {}, distance);
    const Patch &base = coarse_.patches[nearest];
    const double height = dot(base.normal, centre - base.corners[0]);
    const double gap = std::abs(height);
    const double cosine = std::abs(dot(base.normal, patch.normal));
    if (cosine < least_cosine || gap <= narrowest_gap(base, patch) ||
        gap > widest_gap(base, patch) || distance(nearest) > std::numbers::sqrt2 * gap ||
        is_hidden(centre - height * base.normal, centre, gap)) {
      return;
    }
    overlaps_.push_back({{base.face, patch.face}, {cosine * patch.area, patch.area}});
  }

  const Surface &coarse_;
  const Surface &fine_;
  PatchIndex coarse_index_;
  PatchIndex fine_index_;
  std::vector<bool> matched_;  // [fine patch]
  std::vector<Id> near_;
  std::vector<Overlap> overlaps_;
};

/// The mean diameter of the patch at a random place.
double coarseness(const Surface &surface) {
  double sum = 0;
  double area = 0;
  for (const Patch &patch : surface.patches) {
    sum += patch.area * patch.diameter;
    area += patch.area;
  }
  return sum / area;
}

}  // namespace

std::vector<Overlap> find_overlaps(const Surface &first, const Surface &second) {
  if (first.patches.empty() || second.patches.empty()) return {};
  const bool swapped = coarseness(second) > coarseness(first);
  std::vector<Overlap> overlaps = Matcher(swapped ? second : first, swapped ? first : second).run();
  if (!swapped) return overlaps;
  for (Overlap &overlap : overlaps) {
    std::ranges::reverse(overlap.faces);
    std::ranges::reverse(overlap.areas);
  }
  return overlaps;
}

}  // namespace sdhdg
