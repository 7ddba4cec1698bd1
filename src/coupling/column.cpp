#include "coupling/column.hpp"

#include <algorithm>

namespace sdhdg {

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

Vec3 Polygon::centre() const {
  Vec3 sum{};
  for (int i = 0; i < size; ++i) sum = sum + points[i];
  return (1.0 / size) * sum;
}

double Polygon::area(int dim) const {
  if (size < dim) return 0;
  if (dim == 2) return norm(points[1] - points[0]);
  Vec3 sum{};
  for (int i = 2; i < size; ++i)
    sum = sum + cross(points[i - 1] - points[0], points[i] - points[0]);
  return norm(sum) / 2;
}

void Polygon::clip(int dim, const Vec3 &normal, double level) {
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

Column::Column(const Patch &base, const Walls &walls, int dim)
    : base_(base), walls_(walls), dim_(dim) {
  for (int i = 0; i < dim; ++i) corners_[i] = base.corners[i] - base.corners[0];
  for (int i = 0; i < dim; ++i) levels_[i] = dot(walls[i], corners_[(i + 1) % dim]);
}

Polygon Column::part_of(const Patch &patch, double height) const {
  Polygon part;
  for (int i = 0; i < dim_; ++i) part.add(patch.corners[i] - base_.corners[0]);
  for (int i = 0; i < dim_; ++i) part.clip(dim_, walls_[i], levels_[i]);
  part.clip(dim_, base_.normal, -height);
  part.clip(dim_, -1.0 * base_.normal, -height);
  return part;
}

Vec3 Column::foot_of(const Vec3 &point) const {
  Vec3 sum{};
  double total = 0;
  for (int i = 0; i < dim_; ++i) {
    const double weight = std::max(0.0, dot(walls_[i], point) - levels_[i]) /
                          (dot(walls_[i], corners_[i]) - levels_[i]);
    sum = sum + weight * corners_[i];
    total += weight;
  }
  return total > 0 ? (1 / total) * sum : sum;
}

double Column::area_under(Polygon part) const {
  for (Vec3 &point : std::span(part.points).first(part.size)) point = foot_of(point);
  return part.area(dim_);
}

}  // namespace sdhdg
