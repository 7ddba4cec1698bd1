#include "mesh/pieces.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "mesh/box_frame.hpp"
#include "mesh/geometry.hpp"

namespace sdhdg {
namespace {

/// The first simplex of each piece that facets connect.
std::vector<Id> first_of_each_piece(const Mesh &mesh) {
  std::vector<Id> parent(mesh.simplex_count());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&parent](Id simplex) {
    while (parent[simplex] != simplex) simplex = parent[simplex] = parent[parent[simplex]];
    return simplex;
  };
  for (const auto &[first, second] : mesh.facet_simplices) {
    if (second == none) continue;
    const Id a = root(first);
    const Id b = root(second);
    parent[std::max(a, b)] = std::min(a, b);
  }
  std::vector<Id> firsts;
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    if (parent[simplex] == simplex) firsts.push_back(simplex);
  }
  return firsts;
}

}  // namespace

void check_pieces_apart(const Mesh &mesh, const MeshNames &names) {
  const std::vector<Id> samples = first_of_each_piece(mesh);
  if (samples.size() < 2) return;
  std::vector<Box> points;
  points.reserve(samples.size());
  for (const Id sample : samples) {
    points.push_back({simplex_centroid(mesh, sample), simplex_centroid(mesh, sample)});
  }
  const BoxTree tree(points);
  std::vector<Id> found;
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    tree.find(BoxFrame().box_of(simplex_corners(mesh, mesh.simplex_vertices[simplex])), found);
    for (const Id piece : found) {
      if (samples[piece] == simplex) continue;
      const Vec3 xi = simplex_geometry(mesh, simplex).reference_point(points[piece].lower);
      if (std::min({xi[0], xi[1], xi[2], 1 - xi[0] - xi[1] - xi[2]}) < -1e-9) continue;
      fail(SDHDG_ERROR_MESH, names.cell(mesh.simplex_cell[samples[piece]]), " and ",
           names.cell(mesh.simplex_cell[simplex]), " overlap at ",
           point_text(points[piece].lower, mesh.dim),
           "; cut the one part out of the other, and let them share their vertices");
    }
  }
}

}  // namespace sdhdg
