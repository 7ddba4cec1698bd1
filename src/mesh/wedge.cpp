#include "mesh/wedge.hpp"

#include <algorithm>
#include <utility>

#include "mesh/geometry.hpp"

namespace sdhdg {
namespace {

using Simplices = std::vector<std::array<Id, 4>>;

bool has_triangle(CellSurface surface, Id a, Id b, Id c) {
  return std::ranges::any_of(surface, [&](const Triangle &triangle) {
    return holds(triangle, a) && holds(triangle, b) && holds(triangle, c);
  });
}

/// Lowers the top to the bottom by one vertex of one pillar at a time, as the walls allow. Each
/// simplex then has an edge on a pillar, and so a volume however thin and warped the wedge is.
/// The result is empty if the walls allow no such order.
Simplices sweep(const Wedge &wedge, CellSurface surface) {
  Simplices simplices;
  Triangle front = wedge.caps[0];
  const auto can_sink = [&](int pillar) {
    const Id vertex = front[pillar];
    return vertex != wedge.caps[1][pillar] &&
           has_triangle(surface, vertex, vertex + 1, front[(pillar + 1) % 3]) &&
           has_triangle(surface, vertex, vertex + 1, front[(pillar + 2) % 3]);
  };
  while (front != wedge.caps[1]) {
    constexpr std::array pillars{0, 1, 2};
    const auto pillar = std::ranges::find_if(pillars, can_sink);
    if (pillar == pillars.end()) return {};
    simplices.push_back({front[*pillar] + 1, front[0], front[1], front[2]});
    ++front[*pillar];
  }
  // A crossing adds triangles that no simplex here would have.
  return surface.size() == 2 * simplices.size() + 2 ? simplices : Simplices{};
}

/// Of the flattest simplex; infinite unless the cone fills the wedge.
double flatness_of(const Mesh &mesh, const Cone &cone, CellSurface surface, bool right_handed) {
  if (cone.evenness == 0 || cone.right_handed != right_handed) return HUGE_VAL;
  double worst = 0;
  for (const Triangle &facet : surface) {
    if (holds(facet, cone.apex)) continue;
    worst = std::max(worst, flatness({cone.point, mesh.point(facet[0]), mesh.point(facet[1]),
                                      mesh.point(facet[2])}));
  }
  return worst;
}

/// From the centre of a thin wedge, a narrow triangle of its top makes a simplex that is thin twice
/// over. From the corner opposite the fault it does not, and there are fewer simplices.
Cone roundest_cone(const Mesh &mesh, const Wedge &wedge, CellSurface surface, bool right_handed) {
  constexpr double worth_a_centre = 4;
  const auto &[top, bottom] = wedge.caps;
  const std::array corners{top[0], top[1], top[2], bottom[0], bottom[1], bottom[2]};
  Cone best = cone_from_centre(mesh, surface, corners);
  double least = worth_a_centre * flatness_of(mesh, best, surface, right_handed);
  for (const Id corner : corners) {
    const Cone cone = cone_from_vertex(mesh, surface, corner);
    const double own = flatness_of(mesh, cone, surface, right_handed);
    if (own >= least) continue;
    least = own;
    best = cone;
  }
  return least < HUGE_VAL ? best : cone_from_kernel(mesh, surface);
}

}  // namespace

/// A strip that starts at the corner opposite an edge with no crossings, if there is one. The edge
/// that is further behind goes on first, so that no triangle lies along an edge, which may be bent.
void cut_cap(const Mesh &mesh, const Triangle &corners, const CapCrossings &crossings,
             std::vector<Triangle> &triangles) {
  const int plain = crossings[1].empty() ? 1 : crossings[2].empty() ? 2 : 0;
  const int tip = (plain + 2) % 3;
  std::vector<Id> ahead(crossings[tip].begin(), crossings[tip].end());
  ahead.push_back(corners[plain]);
  std::vector<Id> behind(crossings[(plain + 1) % 3].rbegin(), crossings[(plain + 1) % 3].rend());
  behind.push_back(corners[(plain + 1) % 3]);
  const auto share = [&](const std::vector<Id> &edge, std::size_t i) {
    const Vec3 origin = mesh.point(corners[tip]);
    return i + 1 == edge.size()
               ? HUGE_VAL
               : norm(mesh.point(edge[i]) - origin) / norm(mesh.point(edge.back()) - origin);
  };
  triangles.push_back({corners[tip], ahead[0], behind[0]});
  std::size_t a = 0;
  std::size_t b = 0;
  while (a + b + 2 < ahead.size() + behind.size()) {
    if (share(ahead, a) < share(behind, b)) {
      triangles.push_back({ahead[a], ahead[a + 1], behind[b]});
      ++a;
    } else {
      triangles.push_back({ahead[a], behind[b + 1], behind[b]});
      ++b;
    }
  }
  if (crossings[plain].empty()) return;
  // The last triangle stands on the third edge, and becomes a fan.
  const Id hub =
      *std::ranges::find_if(triangles.back(), [&](Id vertex) { return !holds(corners, vertex); });
  triangles.pop_back();
  Id from = ahead.back();
  for (const Id to : crossings[plain]) triangles.push_back({hub, std::exchange(from, to), to});
  triangles.push_back({hub, from, behind.back()});
}

double flatness(const std::array<Vec3, 4> &corners) {
  const SimplexGeometry geometry = simplex_geometry(corners, 3);
  double longest = 0;
  double steepest = 0;  // one over the least height
  for (int a = 0; a < 4; ++a) {
    steepest = std::max(steepest, norm(geometry.gradient(a)));
    for (int b = 0; b < a; ++b) longest = std::max(longest, norm(corners[a] - corners[b]));
  }
  return longest * steepest;
}

bool fill_wedge(const Mesh &mesh, const Wedge &wedge, CellSurface surface, bool right_handed,
                SimplexWriter &writer) {
  const Simplices simplices = sweep(wedge, surface);
  const auto is_upright = [&](const std::array<Id, 4> &simplex) {
    return (right_handed ? 1 : -1) * signed_volume(simplex_corners(mesh, simplex), 3) > 0;
  };
  if (!simplices.empty() && std::ranges::all_of(simplices, is_upright)) {
    for (const auto &simplex : simplices) writer.add_simplex(simplex, right_handed);
    return true;
  }
  const Cone cone = roundest_cone(mesh, wedge, surface, right_handed);
  if (cone.evenness == 0 || cone.right_handed != right_handed) return false;
  writer.add_cone(cone, surface);
  return true;
}

}  // namespace sdhdg
