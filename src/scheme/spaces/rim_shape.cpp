#include "scheme/spaces/rim_shape.hpp"

#include <algorithm>

namespace sdhdg {
namespace {

struct Neighbour {
  Id rim;  // `none` on another rank
  int quantity;
  bool is_wall;
  Vec3 normal;
  double noise;
};

/// Every rank's rim facets of the free flow at this rank's vertices, sorted by vertex.
std::vector<Attached<Neighbour>> gather_at_vertices(const Cells &cells,
                                                    std::span<const RimFacet> rim,
                                                    std::span<const char> is_wall) {
  const Mesh &mesh = cells.mesh;
  std::vector<Attached<Neighbour>> all;
  std::vector<char> is_listed(mesh.vertex_count());
  std::vector<Attached<EntityKey>> vertices;
  for (Id r = 0; r < count_of(rim); ++r) {
    if (rim[r].simplex[stokes] == none) continue;
    for (int v = 0; v < mesh.dim; ++v) {
      const Id vertex = mesh.facet_vertices[rim[r].facet][v];
      all.push_back({vertex,
                     {r, rim[r].kind->quantity, is_wall[r] != 0, rim[r].geometry.normal,
                      rim[r].normal_noise}});
      if (is_listed[vertex] != 0) continue;
      is_listed[vertex] = 1;
      vertices.push_back({vertex, entity_key(mesh, {vertex, none, none})});
    }
  }
  for (auto remote : Sharing(cells.communicator, mesh.vertex_count(), vertices).swap(all)) {
    remote.value.rim = none;
    all.push_back(remote);
  }
  std::ranges::sort(all, {}, &Attached<Neighbour>::entity);
  return all;
}

}  // namespace

std::vector<RimShape> find_rim_shapes(const Cells &cells, std::span<const RimFacet> rim,
                                      std::span<const char> is_wall, double corner_angle) {
  const double corner = 2 * std::sin(corner_in_radians(corner_angle) / 2);  // as a chord
  const auto all = gather_at_vertices(cells, rim, is_wall);
  std::vector<RimShape> shapes(rim.size());
  for (const auto &[vertex, own] : all) {
    if (own.rim == none || own.is_wall) continue;
    RimShape &shape = shapes[own.rim];
    const auto [first, last] =
        std::equal_range(all.begin(), all.end(), Attached<Neighbour>{vertex, {}},
                         [](const auto &a, const auto &b) { return a.entity < b.entity; });
    for (const auto &[same, other] : std::span(first, last)) {
      shape.meets_wall = shape.meets_wall || other.is_wall;
      const double turn = norm(other.normal - own.normal);
      if (other.quantity != own.quantity || turn <= 2 * (own.noise + other.noise)) continue;
      if (turn <= corner) {
        shape.bend = std::max(shape.bend, turn);
      } else {
        shape.is_at_corner = true;
      }
    }
  }
  return shapes;
}

}  // namespace sdhdg
