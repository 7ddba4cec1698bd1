#include "io/lagrange_nodes.hpp"

namespace sdhdg {
namespace {

/// The first three are a triangle's.
constexpr std::array<std::array<int, 2>, 6> edges = {
    {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
constexpr std::array<std::array<int, 3>, 4> faces = {{{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}};

/// Moves one step in from every side of the simplex on `corners`.
LatticePoint inset(LatticePoint base, std::span<const int> corners) {
  for (const int corner : corners) ++base[corner];
  return base;
}

/// The corners and edges of the simplex with vertices base + order * e_corner.
void add_frame(std::vector<LatticePoint> &nodes, const LatticePoint &base,
               std::span<const int> corners, int order) {
  if (order == 0) {
    nodes.push_back(base);
    return;
  }
  for (const int corner : corners) nodes.emplace_back(base)[corner] += order;
  for (const auto &[from, to] : std::span(edges).first(corners.size() == 3 ? 3 : 6)) {
    for (int step = 1; step < order; ++step) {
      LatticePoint &node = nodes.emplace_back(base);
      node[corners[from]] += order - step;
      node[corners[to]] += step;
    }
  }
}

void add_triangle(std::vector<LatticePoint> &nodes, LatticePoint base,
                  const std::array<int, 3> &corners, int order) {
  for (; order >= 0; order -= 3, base = inset(base, corners))
    add_frame(nodes, base, corners, order);
}

}  // namespace

std::vector<LatticePoint> lagrange_nodes(int dim, int order) {
  std::vector<LatticePoint> nodes;
  if (dim == 2) {
    add_triangle(nodes, {}, {0, 1, 2}, order);
    return nodes;
  }
  constexpr std::array corners = {0, 1, 2, 3};
  for (LatticePoint base{}; order >= 0; order -= 4, base = inset(base, corners)) {
    add_frame(nodes, base, corners, order);
    for (const auto &face : faces) add_triangle(nodes, inset(base, face), face, order - 3);
  }
  return nodes;
}

}  // namespace sdhdg
