#include "coupling/overlaps.hpp"

#include <algorithm>

#include "mesh/box_tree.hpp"

namespace sdhdg {
namespace {

constexpr double reach = 0.25;         // in diameters
constexpr double least_cosine = 0.34;  // 70 degrees
/// Below least_cosine, so that a steep sheet never hides itself.
constexpr double much_nearer = 0.3;

/// The inward normals of a column's walls; wall i is opposite corner i.
using Walls = std::array<Vec3, 3>;

/// Patches are neighbours if a side has the same coordinates in both, whatever its vertex numbers.
std::vector<Walls> column_walls(const Surface &surface) {
  struct Side {
    std::array<Vec3, 2> ends;
    Id patch;
    int corner;
  };
  const int dim = surface.dim;
  std::vector<Walls> walls(surface.patches.size());
  std::vector<Side> sides;
  for (Id index = 0; index < count_of(walls); ++index) {
    const Patch &patch = surface.patches[index];
    for (int corner = 0; corner < dim; ++corner) {
      walls[index][corner] = inward_direction(patch, dim, corner);
      const auto [low, high] =
          std::minmax(patch.corners[(corner + 1) % dim], patch.corners[(corner + dim - 1) % dim]);
      sides.push_back({{low, high}, index, corner});
    }
  }
  std::ranges::sort(sides, {}, &Side::ends);
  for (std::size_t begin = 0, end = 0; begin < sides.size(); begin = end) {
    while (end < sides.size() && sides[end].ends == sides[begin].ends) ++end;
    if (end - begin != 2) continue;
    Vec3 &first = walls[sides[begin].patch][sides[begin].corner];
    Vec3 &second = walls[sides[begin + 1].patch][sides[begin + 1].corner];
    constexpr double sharpest_fold = 0.5;  // the cosine of 60 degrees
    if (dot(first, second) > sharpest_fold) continue;
    first = first - second;
    second = -1.0 * first;
  }
  return walls;
}

/// A segment or a convex polygon.
struct Polygon {
  /// Five cuts leave a triangle at most 8 corners, and with any round-off at most 19.
  std::array<Vec3, 20> points;
  int size = 0;

  void add(const Vec3 &point) { points[size++] = point; }
  [[nodiscard]] Vec3 centre() const {
    Vec3 sum{};
    for (int i = 0; i < size; ++i) sum = sum + points[i];
    return (1.0 / size) * sum;
  }
  [[nodiscard]] double area(int dim) const {
    if (size < dim) return 0;
    if (dim == 2) return norm(points[1] - points[0]);
    Vec3 sum{};
    for (int i = 2; i < size; ++i)
      sum = sum + cross(points[i - 1] - points[0], points[i] - points[0]);
    return norm(sum) / 2;
  }
  /// Keeps the part where normal.x >= level (Sutherland and Hodgman).
  void clip(int dim, const Vec3 &normal, double level) {
    const Polygon old = *this;
    size = 0;
    for (int i = 0; i < old.size; ++i) {
      const Vec3 &from = old.points[i];
      const Vec3 &to = old.points[(i + 1) % old.size];
      const double from_height = dot(normal, from) - level;
      const double to_height = dot(normal, to) - level;
      if (from_height >= 0) add(from);
      if ((from_height >= 0) != (to_height >= 0) && (dim == 3 || i == 0)) {
        add(from + from_height / (from_height - to_height) * (to - from));
      }
    }
  }
};

/// Works in offsets from the patch's first corner, which keep their digits at map coordinates.
class Column {
 public:
  Column(const Patch &base, const Walls &walls, int dim) : base_(base), walls_(walls), dim_(dim) {
    for (int i = 0; i < dim; ++i) corners_[i] = base.corners[i] - base.corners[0];
    for (int i = 0; i < dim; ++i) levels_[i] = dot(walls[i], corners_[(i + 1) % dim]);
  }

  [[nodiscard]] Polygon part_of(const Patch &patch) const {
    Polygon part{};
    for (int i = 0; i < dim_; ++i) part.add(patch.corners[i] - base_.corners[0]);
    for (int i = 0; i < dim_; ++i) part.clip(dim_, walls_[i], levels_[i]);
    const double height = reach * std::max(base_.diameter, patch.diameter);
    part.clip(dim_, base_.normal, -height);
    part.clip(dim_, -1.0 * base_.normal, -height);
    return part;
  }

  /// Projects on the base from the point where the walls meet, so that each wall falls on its side.
  [[nodiscard]] Polygon shadow_of(Polygon part) const {
    for (Vec3 &point : std::span(part.points).first(part.size)) {
      Vec3 sum{};
      double total = 0;
      for (int i = 0; i < dim_; ++i) {
        const double weight = std::max(0.0, dot(walls_[i], point) - levels_[i]) /
                              (dot(walls_[i], corners_[i]) - levels_[i]);
        sum = sum + weight * corners_[i];
        total += weight;
      }
      point = total > 0 ? (1 / total) * sum : sum;
    }
    return part;
  }

 private:
  const Patch &base_;
  const Walls &walls_;
  int dim_;
  std::array<Vec3, 3> corners_{};
  std::array<double, 3> levels_{};
};

/// Holds the patch grown by half, and swept by its reach to both sides.
Box search_box(const Patch &patch, int dim) {
  Vec3 centre{};
  for (int i = 0; i < dim; ++i) centre = centre + (1.0 / dim) * patch.corners[i];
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
std::vector<Overlap> clip_to_columns(const Surface &coarse, const Surface &fine) {
  const int dim = coarse.dim;
  const std::vector<Walls> walls = column_walls(coarse);
  PatchIndex coarse_index(coarse);
  PatchIndex fine_index(fine);
  std::vector<Overlap> overlaps;
  std::vector<Id> near;
  for (Id index = 0; index < count_of(walls); ++index) {
    const Patch &base = coarse.patches[index];
    const Column column(base, walls[index], dim);
    fine_index.find_near(base, near);
    for (const Id other : near) {
      const Patch &patch = fine.patches[other];
      if (std::abs(dot(base.normal, patch.normal)) < least_cosine) continue;
      const Polygon part = column.part_of(patch);
      const double area = part.area(dim);
      if (area <= std::min(area_noise(base, dim), area_noise(patch, dim))) continue;  // they touch
      const Polygon shadow = column.shadow_of(part);
      const double nearer = much_nearer * norm(part.centre() - shadow.centre());
      if (nearer > position_noise(base) + position_noise(patch) &&
          (coarse_index.comes_within(base.corners[0] + part.centre(), nearer) ||
           fine_index.comes_within(base.corners[0] + shadow.centre(), nearer))) {
        continue;
      }
      overlaps.push_back({{base.face, patch.face}, {shadow.area(dim), area}});
    }
  }
  return overlaps;
}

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
  std::vector<Overlap> overlaps =
      clip_to_columns(swapped ? second : first, swapped ? first : second);
  if (!swapped) return overlaps;
  for (Overlap &overlap : overlaps) {
    std::ranges::reverse(overlap.faces);
    std::ranges::reverse(overlap.areas);
  }
  return overlaps;
}

}  // namespace sdhdg
