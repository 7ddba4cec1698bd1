#include "mesh/facet_shape.hpp"

#include <algorithm>

#include "core/round_off.hpp"

namespace sdhdg {

/// Round-off counts only along the direction that matters, so a level surface at map coordinates
/// is as exact as its height.
FacetNoise facet_noise(const FacetGeometry &facet, int dim) {
  constexpr double unit = round_off::of_input;
  const double longest =
      std::max({norm(facet.edges[0]), norm(facet.edges[1]), norm(facet.edges[0] - facet.edges[1])});
  const double width = dim == 2 ? facet.area : 2 * facet.area / longest;
  FacetNoise noise{unit, unit};
  for (int i = 0; i < dim; ++i) {
    const double size =
        std::abs(facet.origin[i]) + std::abs(facet.edges[0][i]) + std::abs(facet.edges[1][i]);
    const double across = std::abs(facet.normal[i]);
    noise.normal += unit * across * size / width;
    noise.area += unit * std::sqrt(std::max(0.0, 1 - across * across)) * size / width;
  }
  return noise;
}

/// By Nanson's formula, for the map that keeps x and y.
double stated_area(const Mesh &mesh, Id facet, Id simplex) {
  const FacetGeometry geometry = facet_geometry(mesh, facet);
  if (mesh.height_gradients.empty()) return geometry.area;
  const Vec3 &g = mesh.height_gradients[simplex];
  const Vec3 &n = geometry.normal;
  return geometry.area * norm({g[2] * n[0] - g[0] * n[2], g[2] * n[1] - g[1] * n[2], n[2]});
}

namespace {

/// Uniform flow would be off by the angle within a part, times the ratio of the face to the section
/// of the thinner cell, through which the misplaced water must run. Two parts only cost an unknown.
double greatest_turn_of(const Mesh &mesh, Id facet, double area) {
  constexpr double greatest_error = 1e-10;
  double turn = greatest_error;
  for (const Id simplex : mesh.facet_simplices[facet]) {
    if (simplex == none) continue;
    const double height = mesh.dim * simplex_geometry(mesh, simplex).volume / area;
    turn = std::min(turn, greatest_error * height / (mesh.dim == 2 ? area : std::sqrt(area)));
  }
  return turn;
}

}  // namespace

/// The facet with the surest normal gathers its like first, so that a sliver joins no two planes.
void find_planar_parts(const Mesh &mesh, Id face, std::vector<Id> &parts) {
  double greatest_turn = HUGE_VAL;
  struct Plane {
    Vec3 normal;
    double noise;
    Id position;
  };
  std::vector<Plane> planes;
  for (const Id facet : mesh.face_facets[face]) {
    const FacetGeometry geometry = facet_geometry(mesh, facet);
    greatest_turn = std::min(greatest_turn, greatest_turn_of(mesh, facet, geometry.area));
    planes.push_back({geometry.normal, facet_noise(geometry, mesh.dim).normal, count_of(planes)});
  }
  parts.resize(planes.size());
  for (auto first = planes.begin(); first != planes.end();) {
    const Plane surest = *std::ranges::min_element(first, planes.end(), {}, &Plane::noise);
    const auto end = std::partition(first, planes.end(), [&](const Plane &plane) {
      return norm(plane.normal - surest.normal) <=
             std::min(2 * (plane.noise + surest.noise), greatest_turn);
    });
    const Id lowest = std::ranges::min_element(first, end, {}, &Plane::position)->position;
    for (; first != end; ++first) parts[first->position] = lowest;
  }
}

}  // namespace sdhdg
