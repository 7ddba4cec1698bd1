#include "mesh/cone.hpp"

#include <algorithm>
#include <limits>
#include <numbers>
#include <tuple>

#include "mesh/geometry.hpp"

namespace sdhdg {
namespace {

/// A polygon can wind twice round a point that sees all its edges turn one way.
bool winds_once(const Mesh &mesh, CellSurface surface, const Cone &cone) {
  if (mesh.dim == 3 || surface.size() < 5) return true;
  double angle = 0;
  for (const Triangle &edge : surface) {
    if (holds(edge, cone.apex)) continue;
    const Vec3 from = mesh.point(edge[0]) - cone.point;
    const Vec3 to = mesh.point(edge[1]) - cone.point;
    angle += std::atan2(cross(from, to)[2], dot(from, to));
  }
  return std::abs(angle) < (cone.apex == none ? 3 : 2) * std::numbers::pi;
}

/// A point x lies at the depth offset - normal.x inside it.
struct HalfSpace {
  Vec3 normal;
  double offset;

  [[nodiscard]] double depth(const Vec3 &x) const { return offset - dot(normal, x); }
};

std::vector<HalfSpace> inner_sides(const Mesh &mesh, CellSurface surface, const Vec3 &origin) {
  std::vector<HalfSpace> sides;
  double volume = 0;
  for (const Triangle &facet : surface) {
    const Vec3 corner = mesh.point(facet[0]);
    const Vec3 normal = cross(mesh.point(facet[1]) - corner, mesh.point(facet[2]) - corner);
    if (norm(normal) == 0) return {};
    const double moment = dot(normal, corner - origin);
    volume += moment;
    sides.push_back({(1 / norm(normal)) * normal, moment / norm(normal)});
  }
  if (volume < 0) {
    for (HalfSpace &side : sides) side = {-1.0 * side.normal, -side.offset};
  }
  return sides;
}

/// Maximizes the least depth by the ellipsoid method, from a ball round the origin. The ellipsoid
/// is centre + axes u for |u| <= 1, and each step keeps the half that is deeper in the nearest
/// side.
Vec3 deepest_point(std::span<const HalfSpace> sides, double radius) {
  // A step leaves 27/32 of the volume, so these shrink the ball by 1e-9 along every axis.
  constexpr int steps = 370;
  constexpr double along_cut = 0.75;
  const double across_cut = 3 / std::sqrt(8.0);
  Mat3 axes{Vec3{radius, 0, 0}, {0, radius, 0}, {0, 0, radius}};
  Vec3 centre{};
  Vec3 best{};
  double best_depth = std::numeric_limits<double>::lowest();
  for (int step = 0; step < steps; ++step) {
    const HalfSpace &nearest = *std::ranges::min_element(
        sides, {}, [&centre](const HalfSpace &side) { return side.depth(centre); });
    if (nearest.depth(centre) > best_depth) {
      best_depth = nearest.depth(centre);
      best = centre;
    }
    const Vec3 cut = transposed_times(axes, nearest.normal);
    if (norm(cut) < 1e-3 * std::abs(best_depth) || norm(cut) == 0) break;
    const Vec3 unit = (1 / norm(cut)) * cut;
    const Vec3 reach = axes * unit;
    centre = centre - 0.25 * reach;
    for (int i = 0; i < 3; ++i)
      axes[i] = across_cut * axes[i] + (along_cut - across_cut) * reach[i] * unit;
  }
  return best;
}

std::vector<Id> vertices_of(CellSurface surface) {
  std::vector<Id> vertices;
  for (const Triangle &facet : surface) vertices.insert(vertices.end(), facet.begin(), facet.end());
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  return vertices;
}

}  // namespace

Cone cone_from(const Mesh &mesh, CellSurface surface, Id apex, const Vec3 &point) {
  double least = std::numeric_limits<double>::max();
  double most = -least;
  double sum = 0;
  int count = 0;
  for (const Triangle &facet : surface) {
    if (holds(facet, apex)) continue;
    const double volume = signed_volume(
        {point, mesh.point(facet[0]), mesh.point(facet[1]), mesh.point(facet[mesh.dim - 1])},
        mesh.dim);
    least = std::min(least, volume);
    most = std::max(most, volume);
    sum += volume;
    ++count;
  }
  Cone cone{apex, point, 0, sum > 0, least == 0 && most == 0};
  if (count > 0 && (least > 0 || most < 0) && winds_once(mesh, surface, cone)) {
    cone.evenness = (sum > 0 ? least : most) * count / sum;
  }
  return cone;
}

Cone cone_from_centre(const Mesh &mesh, CellSurface surface, std::span<const Id> vertices) {
  const Vec3 origin = mesh.point(vertices[0]);
  Vec3 sum{};
  for (const Id vertex : vertices) sum = sum + (mesh.point(vertex) - origin);
  return cone_from(mesh, surface, none, origin + (1.0 / count_of(vertices)) * sum);
}

Cone cone_from_kernel(const Mesh &mesh, CellSurface surface) {
  const Vec3 origin = mesh.point(surface[0][0]);
  double radius = 0;
  for (const Triangle &facet : surface) {
    for (const Id vertex : facet) radius = std::max(radius, norm(mesh.point(vertex) - origin));
  }
  const std::vector<HalfSpace> sides = inner_sides(mesh, surface, origin);
  return cone_from(mesh, surface, none,
                   sides.empty() ? origin : origin + deepest_point(sides, radius));
}

Cone cone_of_polyhedron(const Mesh &mesh, CellSurface surface) {
  // A centre doubles the simplices, so it must do this much better than a vertex.
  constexpr double worth_a_centre = 4;
  std::vector<Id> vertices = vertices_of(surface);
  std::ranges::sort(vertices, [&mesh](Id a, Id b) { return comes_before(mesh, a, b); });
  Cone best = cone_from_vertex(mesh, surface, vertices[0]);
  if (best.evenness >= good_evenness) return best;
  const Cone central = cone_from_centre(mesh, surface, vertices);
  if (central.evenness > 0)
    return central.evenness > worth_a_centre * best.evenness ? central : best;
  if (best.evenness > 0) return best;
  best = cone_from_kernel(mesh, surface);
  for (const Id vertex : vertices) {
    const Cone cone = cone_from_vertex(mesh, surface, vertex);
    if (cone.evenness > best.evenness) best = cone;
  }
  return best.evenness > 0 ? best : central;
}

bool comes_before(const Mesh &mesh, Id first, Id second) {
  const auto key = [&mesh](Id vertex) {
    const Vec3 x = mesh.point(vertex);
    // No grid is likely to have an edge at a right angle to this direction.
    return std::tuple(x[0] + std::numbers::egamma * x[1], x[2], vertex);
  };
  return key(first) < key(second);
}

}  // namespace sdhdg
