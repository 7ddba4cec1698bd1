#include "support/meshes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace support {
namespace {

/// The children of a simplex by Bey's rule, which keeps their shapes bounded. The digits "ab" stand
/// for the point halfway between vertices a and b.
const std::vector<std::vector<int>> &children_of(std::size_t vertex_count) {
  static const std::array<std::vector<std::vector<int>>, 3> children{{
      {{0, 1}, {1, 11}},
      {{0, 1, 2}, {1, 11, 12}, {2, 12, 22}, {12, 2, 1}},
      {{0, 1, 2, 3},
       {1, 11, 12, 13},
       {2, 12, 22, 23},
       {3, 13, 23, 33},
       {1, 2, 3, 13},
       {1, 2, 12, 13},
       {2, 3, 13, 23},
       {2, 12, 13, 23}},
  }};
  return children.at(vertex_count - 2);
}

double distance(const Point &a, const Point &b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// The same cell from another vertex, and perhaps with the other handedness.
void turn_cell(Indices &cell, int dim, Random &random) {
  const auto size = std::ssize(cell);
  const bool has_top = dim == 3 && size >= 6;
  const bool is_pyramid = dim == 3 && size == 5;
  const auto ring = has_top ? size / 2 : size - (is_pyramid ? 1 : 0);
  if (dim == 3 && size == 8 && random.below(2) == 0) {
    cell = {cell[0], cell[1], cell[5], cell[4], cell[3], cell[2], cell[6], cell[7]};
  }
  const auto steps = random.below(ring);
  const bool mirrored = random.below(2) == 0;
  for (int level = 0; level < (has_top ? 2 : 1); ++level) {
    const auto first = cell.begin() + level * ring;
    std::rotate(first, first + steps, first + ring);
    if (mirrored) std::reverse(first, first + ring);
  }
  if (has_top && random.below(2) == 0) std::rotate(cell.begin(), cell.begin() + ring, cell.end());
}

}  // namespace

TestMesh refined(const TestMesh &mesh) {
  TestMesh fine;
  fine.dim = mesh.dim;
  fine.vertices = mesh.vertices;
  std::map<std::pair<sdhdg_index, sdhdg_index>, sdhdg_index> midpoints;
  const auto halfway = [&](sdhdg_index a, sdhdg_index b) {
    if (a == b) return a;
    const auto [entry, is_new] = midpoints.emplace(std::minmax(a, b), std::ssize(fine.vertices));
    const Point &p = mesh.vertices[a];
    const Point &q = mesh.vertices[b];
    if (is_new) fine.vertices.push_back({(p[0] + q[0]) / 2, (p[1] + q[1]) / 2, (p[2] + q[2]) / 2});
    return entry->second;
  };
  const auto divide = [&](const Indices &parent, int parent_tag, std::vector<Indices> &rows,
                          std::vector<int> &tags) {
    for (const auto &child : children_of(parent.size())) {
      rows.emplace_back();
      for (const int ab : child) rows.back().push_back(halfway(parent[ab / 10], parent[ab % 10]));
      tags.push_back(parent_tag);
    }
  };
  for (std::size_t i = 0; i < mesh.cells.size(); ++i) {
    divide(mesh.cells[i], mesh.cell_tags[i], fine.cells, fine.cell_tags);
  }
  for (std::size_t i = 0; i < mesh.facets.size(); ++i) {
    divide(mesh.facets[i], mesh.facet_tags[i], fine.facets, fine.facet_tags);
  }
  return fine;
}

TestMesh distorted(TestMesh mesh, double amount, unsigned seed) {
  std::vector<double> nearest(mesh.vertices.size(), 1);
  for (const Indices &cell : mesh.cells) {
    for (const sdhdg_index a : cell) {
      for (const sdhdg_index b : cell) {
        if (a != b) nearest[a] = std::min(nearest[a], distance(mesh.vertices[a], mesh.vertices[b]));
      }
    }
  }
  Random random(seed);
  for (std::size_t vertex = 0; vertex < nearest.size(); ++vertex) {
    for (int axis = 0; axis < mesh.dim; ++axis) {
      double &x = mesh.vertices[vertex][axis];
      if (x == 0 || x == 1 || (x == 0.5 && axis == mesh.dim - 1)) continue;
      x += nearest[vertex] * random.between(-amount, amount);
    }
  }
  return mesh;
}

TestMesh renumbered(const TestMesh &mesh, unsigned seed) {
  Random random(seed);
  const Indices new_vertex = random.permutation(mesh.vertices.size());
  const Indices new_cell = random.permutation(mesh.cells.size());
  TestMesh result = mesh;
  for (std::size_t i = 0; i < new_vertex.size(); ++i) {
    result.vertices[new_vertex[i]] = mesh.vertices[i];
  }
  for (std::size_t i = 0; i < new_cell.size(); ++i) {
    result.cells[new_cell[i]] = mesh.cells[i];
    result.cell_tags[new_cell[i]] = mesh.cell_tags[i];
  }
  for (Indices &cell : result.cells) {
    for (sdhdg_index &vertex : cell) vertex = new_vertex[vertex];
    turn_cell(cell, mesh.dim, random);
  }
  for (Indices &facet : result.facets) {
    for (sdhdg_index &vertex : facet) vertex = new_vertex[vertex];
  }
  return result;
}

TestMesh mapped(TestMesh mesh, const std::function<Point(const Point &)> &map) {
  for (Point &vertex : mesh.vertices) vertex = map(vertex);
  return mesh;
}

TestMesh only(const TestMesh &mesh, int cell_tag) {
  TestMesh part;
  part.dim = mesh.dim;
  part.vertices = mesh.vertices;
  std::vector<bool> used(mesh.vertices.size());
  for (std::size_t i = 0; i < mesh.cells.size(); ++i) {
    if (mesh.cell_tags[i] != cell_tag) continue;
    part.cells.push_back(mesh.cells[i]);
    part.cell_tags.push_back(cell_tag);
    for (const sdhdg_index vertex : mesh.cells[i]) used[vertex] = true;
  }
  for (std::size_t i = 0; i < mesh.facets.size(); ++i) {
    if (!std::ranges::all_of(mesh.facets[i], [&](sdhdg_index v) -> bool { return used[v]; }))
      continue;
    part.facets.push_back(mesh.facets[i]);
    part.facet_tags.push_back(mesh.facet_tags[i]);
  }
  return part;
}

Point Affine::turn(const Point &vector) const {
  Point image{};
  for (int i = 0; i < 3; ++i) {
    image[i] = std::inner_product(vector.begin(), vector.end(), matrix[i].begin(), 0.0);
  }
  return image;
}

Point Affine::operator()(const Point &point) const {
  const Point image = turn(point);
  return {image[0] + shift[0], image[1] + shift[1], image[2] + shift[2]};
}

Affine rotation(double angle, const Point &axis) {
  const double length = distance(axis, {});
  const Point n{axis[0] / length, axis[1] / length, axis[2] / length};
  const std::array<Point, 3> skew{{{0, -n[2], n[1]}, {n[2], 0, -n[0]}, {-n[1], n[0], 0}}};
  Affine map;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      map.matrix[i][j] = std::cos(angle) * map.matrix[i][j] + std::sin(angle) * skew[i][j] +
                         (1 - std::cos(angle)) * n[i] * n[j];
    }
  }
  return map;
}

Affine scaling(const Point &factors, const Point &shift) {
  return {{{{factors[0], 0, 0}, {0, factors[1], 0}, {0, 0, factors[2]}}}, shift};
}

Indices Random::permutation(std::size_t count) {
  Indices order(count);
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = count; i > 1; --i) std::swap(order[i - 1], order[below(i)]);
  return order;
}

std::vector<double> flat(const std::vector<Point> &points, int dim) {
  std::vector<double> values;
  values.reserve(points.size() * dim);
  for (const Point &point : points) values.insert(values.end(), point.begin(), point.begin() + dim);
  return values;
}

int width_of(const std::vector<Indices> &rows, int least) {
  for (const Indices &row : rows) least = std::max(least, static_cast<int>(row.size()));
  return least;
}

Indices padded(const std::vector<Indices> &rows, int width, int base) {
  Indices values(rows.size() * width, SDHDG_NONE);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows[i].size(); ++j) values[i * width + j] = rows[i][j] + base;
  }
  return values;
}

}  // namespace support
