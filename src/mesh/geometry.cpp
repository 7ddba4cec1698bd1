#include "mesh/geometry.hpp"

#include <algorithm>
#include <limits>

namespace sdhdg {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double least_height_by_width = 1e-12;

/// The edges from the first corner, as rows.
Mat3 edges_of(const Corners &corners, int dim) {
  return {corners[1] - corners[0], corners[2] - corners[0],
          dim == 3 ? corners[3] - corners[0] : Vec3{}};
}

/// Row a is the determinant times the gradient of reference coordinate a.
Mat3 cofactors_of(const Mat3 &edges, int dim) {
  if (dim == 2) return {Vec3{edges[1][1], -edges[1][0], 0}, {-edges[0][1], edges[0][0], 0}, {}};
  return {cross(edges[1], edges[2]), cross(edges[2], edges[0]), cross(edges[0], edges[1])};
}

double reference_volume(int dim) { return dim == 2 ? 1.0 / 2 : 1.0 / 6; }

/// The sum of the magnitudes of a 3 by 3 determinant's terms, which bounds its round-off.
double permanent(const Mat3 &m) {
  double sum = 0;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    sum += std::abs(m[0][i]) * (std::abs(m[1][j] * m[2][k]) + std::abs(m[1][k] * m[2][j]));
  }
  return sum;
}

/// The mean of some vertices less `origin`, which keeps the digits of map coordinates.
Vec3 mean_offset(const Mesh &mesh, std::span<const Id> vertices, const Vec3 &origin) {
  Vec3 sum{};
  for (const Id vertex : vertices) sum = sum + (mesh.point(vertex) - origin);
  return (1.0 / count_of(vertices)) * sum;
}

Vec3 mean_point(const Mesh &mesh, std::span<const Id> vertices) {
  const Vec3 origin = mesh.point(vertices[0]);
  return origin + mean_offset(mesh, vertices, origin);
}

std::span<const Id> vertices_of_simplex(const Mesh &mesh, Id simplex) {
  return std::span(mesh.simplex_vertices[simplex]).first(mesh.dim + 1);
}

std::span<const Id> vertices_of_facet(const Mesh &mesh, Id facet) {
  return std::span(mesh.facet_vertices[facet]).first(mesh.dim);
}

}  // namespace

Corners simplex_corners(const Mesh &mesh, const std::array<Id, 4> &vertices) {
  return {mesh.point(vertices[0]), mesh.point(vertices[1]), mesh.point(vertices[2]),
          mesh.point(vertices[mesh.dim])};
}

Vec3 coordinate_noise(std::span<const Vec3> points) {
  Vec3 largest{};
  for (const Vec3 &point : points) {
    for (int i = 0; i < 3; ++i) largest[i] = std::max(largest[i], std::abs(point[i]));
  }
  return 4 * epsilon * largest;
}

double signed_volume(const Corners &corners, int dim) {
  const Mat3 edges = edges_of(corners, dim);
  const Mat3 cofactors = cofactors_of(edges, dim);
  const double determinant = dot(edges[0], cofactors[0]);
  const Vec3 noise = coordinate_noise(std::span(corners).first(dim + 1));
  double doubt = dim == 3 ? 8 * epsilon * permanent(edges) : 0;
  double squared_width = 0;
  double squared_base = 0;
  for (int a = 0; a < dim; ++a) {
    doubt += noise_along(cofactors[a], noise);
    squared_width = std::max(squared_width, dot(edges[a], edges[a]));
    squared_base = std::max(squared_base, dot(cofactors[a], cofactors[a]));
  }
  doubt += least_height_by_width * std::sqrt(squared_width * squared_base);
  return std::abs(determinant) > doubt ? reference_volume(dim) * determinant : 0;
}

bool is_right_handed(const Corners &corners, int dim) {
  const Mat3 edges = edges_of(corners, dim);
  return dot(edges[0], cofactors_of(edges, dim)[0]) > 0;
}

SimplexGeometry simplex_geometry(const Corners &corners, int dim) {
  const Mat3 edges = edges_of(corners, dim);
  const Mat3 cofactors = cofactors_of(edges, dim);
  const double determinant = dot(edges[0], cofactors[0]);
  SimplexGeometry geometry{.dim = dim, .origin = corners[0]};
  for (int a = 0; a < 3; ++a) {
    for (int i = 0; i < 3; ++i) geometry.jacobian[i][a] = edges[a][i];
    geometry.inverse[a] = (1 / determinant) * cofactors[a];
  }
  geometry.volume = reference_volume(dim) * std::abs(determinant);
  return geometry;
}

SimplexGeometry simplex_geometry(const Mesh &mesh, Id simplex) {
  return simplex_geometry(simplex_corners(mesh, mesh.simplex_vertices[simplex]), mesh.dim);
}

FacetGeometry facet_geometry(const Mesh &mesh, Id facet) {
  const auto &vertices = mesh.facet_vertices[facet];
  FacetGeometry geometry{.origin = mesh.point(vertices[0])};
  auto &edges = geometry.edges;
  for (int a = 1; a < mesh.dim; ++a) edges[a - 1] = mesh.point(vertices[a]) - geometry.origin;
  const Vec3 area_normal =
      mesh.dim == 2 ? Vec3{edges[0][1], -edges[0][0], 0} : 0.5 * cross(edges[0], edges[1]);
  geometry.area = norm(area_normal);

  const Id simplex = mesh.facet_simplices[facet][0];
  const Vec3 apex = mesh.point(mesh.simplex_vertices[simplex][mesh.side_of(simplex, facet)]);
  const double length =
      dot(area_normal, apex - geometry.origin) < 0 ? geometry.area : -geometry.area;
  // Dividing makes the normal of a facet along the axes exact.
  geometry.normal = {area_normal[0] / length, area_normal[1] / length, area_normal[2] / length};
  return geometry;
}

Vec3 simplex_centroid(const Mesh &mesh, Id simplex) {
  return mean_point(mesh, vertices_of_simplex(mesh, simplex));
}

Vec3 facet_centroid(const Mesh &mesh, Id facet) {
  return mean_point(mesh, vertices_of_facet(mesh, facet));
}

double simplex_diameter(const Mesh &mesh, Id simplex) {
  const Corners corners = simplex_corners(mesh, mesh.simplex_vertices[simplex]);
  double squared = 0;
  for (int a = 1; a <= mesh.dim; ++a) {
    for (int b = 0; b < a; ++b) {
      const Vec3 edge = corners[a] - corners[b];
      squared = std::max(squared, dot(edge, edge));
    }
  }
  return std::sqrt(squared);
}

CellGeometry cell_geometry(const Mesh &mesh, Id cell) {
  const Id first = mesh.cell_simplices[cell];
  const Vec3 origin = mesh.point(mesh.simplex_vertices[first][0]);
  double volume = 0;
  Vec3 moment{};
  for (Id simplex = first; simplex < mesh.cell_simplices[cell + 1]; ++simplex) {
    const double part = simplex_geometry(mesh, simplex).volume;
    volume += part;
    moment = moment + part * mean_offset(mesh, vertices_of_simplex(mesh, simplex), origin);
  }
  return {volume, origin + (1 / volume) * moment};
}

Corners stated_corners(const Mesh &mesh, Id simplex) {
  Corners corners = simplex_corners(mesh, mesh.simplex_vertices[simplex]);
  if (mesh.height_gradients.empty()) return corners;
  const Vec3 first = corners[0];
  for (Vec3 &corner : corners)
    corner[2] = mesh.stated_heights[simplex] + dot(mesh.height_gradients[simplex], corner - first);
  return corners;
}

double stated_volume(const Mesh &mesh, Id cell) {
  double volume = 0;
  for (Id simplex = mesh.cell_simplices[cell]; simplex < mesh.cell_simplices[cell + 1]; ++simplex) {
    const double stretch = mesh.height_gradients.empty() ? 1 : mesh.height_gradients[simplex][2];
    volume += stretch * simplex_geometry(mesh, simplex).volume;
  }
  return volume;
}

FaceGeometry face_geometry(const Mesh &mesh, Id face) {
  const Vec3 origin = mesh.point(mesh.face_vertices[face][0]);
  double area = 0;
  Vec3 moment{};
  Vec3 area_normal{};
  for (const Id facet : mesh.face_facets[face]) {
    const FacetGeometry part = facet_geometry(mesh, facet);
    area += part.area;
    moment = moment + part.area * mean_offset(mesh, vertices_of_facet(mesh, facet), origin);
    area_normal = area_normal + part.area * part.normal;
  }
  return {area, origin + (1 / area) * moment, (1 / norm(area_normal)) * area_normal};
}

}  // namespace sdhdg
