#include "mesh/polygon.hpp"

#include <algorithm>
#include <limits>

#include "core/table.hpp"
#include "mesh/geometry.hpp"

namespace sdhdg {
namespace {

/// A fan will do if its least triangle has this share of the least one of the best cut.
constexpr double tolerable_share = 0.1;

class Polygon {
 public:
  explicit Polygon(std::span<const Vec3> points)
      : points_(points),
        count_(count_of(points)),
        normal_(area_normal(points)),
        noise_(norm(coordinate_noise(points))) {}

  [[nodiscard]] bool has_area() const { return norm(normal_) > 0; }
  [[nodiscard]] double mean_area() const { return norm(normal_) / (count_ - 2); }

  [[nodiscard]] std::vector<PolygonTriangle> fan(int apex) const {
    std::vector<PolygonTriangle> triangles;
    for (int i = 1; i + 1 < count_; ++i)
      triangles.push_back({apex, (apex + i) % count_, (apex + i + 1) % count_});
    return triangles;
  }

  [[nodiscard]] double least_area(std::span<const PolygonTriangle> triangles) const {
    double least = std::numeric_limits<double>::max();
    for (const PolygonTriangle &triangle : triangles) least = std::min(least, area(triangle));
    return least;
  }

  /// The cut whose least triangle is the largest, by dynamic programming over the chords.
  [[nodiscard]] std::vector<PolygonTriangle> best_cut() const {
    Table<double> least(count_, count_, std::numeric_limits<double>::max());
    Table<int> tip(count_, count_, none);  // of the triangle on a chord
    for (int length = 2; length < count_; ++length) {
      for (int first = 0, last = length; last < count_; ++first, ++last) {
        for (int middle = first + 1; middle < last; ++middle) {
          const double worst =
              std::min({least[first][middle], least[middle][last], area({first, middle, last})});
          if (tip[first][last] != none && worst <= least[first][last]) continue;
          least[first][last] = worst;
          tip[first][last] = middle;
        }
      }
    }
    std::vector<PolygonTriangle> triangles{{0, tip[0][count_ - 1], count_ - 1}};
    for (int done = 0; done < count_ - 2; ++done) {
      const auto [first, middle, last] = triangles[done];
      if (middle > first + 1) triangles.push_back({first, tip[first][middle], middle});
      if (last > middle + 1) triangles.push_back({middle, tip[middle][last], last});
    }
    return triangles;
  }

 private:
  /// Twice the area as seen along the normal, less what round-off could have added.
  [[nodiscard]] double area(const PolygonTriangle &triangle) const {
    const Vec3 first = points_[triangle[1]] - points_[triangle[0]];
    const Vec3 second = points_[triangle[2]] - points_[triangle[0]];
    return dot(cross(first, second), normal_) / norm(normal_) -
           noise_ * (norm(first) + norm(second));
  }

  std::span<const Vec3> points_;
  int count_;
  Vec3 normal_;
  double noise_;
};

}  // namespace

Vec3 area_normal(std::span<const Vec3> points) {
  Vec3 sum{};
  for (std::size_t i = 2; i < points.size(); ++i)
    sum = sum + cross(points[i - 1] - points[0], points[i] - points[0]);
  return sum;
}

std::vector<PolygonTriangle> triangulate(std::span<const Vec3> points,
                                         std::span<const int> apexes) {
  const Polygon polygon(points);
  if (!polygon.has_area()) return {};
  std::vector<PolygonTriangle> fan = polygon.fan(apexes[0]);
  if (polygon.least_area(fan) >= tolerable_share * polygon.mean_area()) return fan;
  std::vector<PolygonTriangle> best = polygon.best_cut();
  const double best_area = polygon.least_area(best);
  if (best_area <= 0) return {};
  for (const int apex : apexes) {
    fan = polygon.fan(apex);
    if (polygon.least_area(fan) >= tolerable_share * best_area) return fan;
  }
  return best;
}

}  // namespace sdhdg
