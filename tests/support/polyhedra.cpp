// Plans, polyhedra and pinched hexahedra.
#include <algorithm>
#include <cmath>
#include <map>

#include "support/grids.hpp"

namespace support {
namespace {

using Node = std::array<int, 3>;

constexpr sdhdg_index outside = SDHDG_NONE;

sdhdg_index welded(std::vector<Point> &vertices, const Point &x) {
  const auto found = std::ranges::find_if(vertices, [&x](const Point &y) {
    return std::abs(x[0] - y[0]) + std::abs(x[1] - y[1]) + std::abs(x[2] - y[2]) < 1e-11;
  });
  if (found != vertices.end()) return found - vertices.begin();
  vertices.push_back(x);
  return std::ssize(vertices) - 1;
}

/// Keeps the part of a polygon that is nearer to `own` than to `other`.
void clip(std::vector<Point> &polygon, const Point &own, const Point &other) {
  const auto excess = [&](const Point &x) {
    return (other[0] - own[0]) * (2 * x[0] - own[0] - other[0]) +
           (other[1] - own[1]) * (2 * x[1] - own[1] - other[1]);
  };
  std::vector<Point> kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point &from = polygon[i];
    const Point &to = polygon[(i + 1) % polygon.size()];
    if (excess(from) <= 0) kept.push_back(from);
    if ((excess(from) <= 0) == (excess(to) <= 0)) continue;
    const double t = excess(from) / (excess(from) - excess(to));
    kept.push_back({std::lerp(from[0], to[0], t), std::lerp(from[1], to[1], t), 0});
  }
  polygon = kept;
}

/// Squares or cubes of size 2, and of size 1, on a lattice.
struct Tree {
  Tree(int dim, int across) : steps(2 * across) {
    for (int cell = 0; cell < across * across * (dim == 3 ? across : 1); ++cell) {
      const Node at{cell % across, cell / across % across, cell / across / across};
      const int size = (at[0] + 2 * at[1] + at[2]) % 3 == 0 ? 1 : 2;
      for (int part = 0; part < (size == 1 ? 1 << dim : 1); ++part) {
        const Node low{2 * at[0] + part % 2, 2 * at[1] + part / 2 % 2, 2 * at[2] + part / 4};
        leaves.emplace_back(low, size);
        for (int corner = 0; corner < 1 << dim; ++corner)
          add_node({low[0] + size * (corner % 2), low[1] + size * (corner / 2 % 2),
                    low[2] + size * (corner / 4)});
      }
    }
  }

  void add_node(const Node &node) {
    if (!numbers.emplace(node, std::ssize(vertices)).second) return;
    vertices.push_back({1.0 * node[0] / steps, 1.0 * node[1] / steps, 1.0 * node[2] / steps});
  }

  /// The nodes round a square that lies across an axis.
  [[nodiscard]] Indices ring(Node node, int size, int axis) const {
    Indices nodes;
    for (int step = 0; step < 4 * size; ++step) {
      if (numbers.contains(node)) nodes.push_back(numbers.at(node));
      node[(axis + 1 + step / size % 2) % 3] += step < 2 * size ? 1 : -1;
    }
    return nodes;
  }

  [[nodiscard]] sdhdg_index leaf_at(const Node &node) const {
    const auto found = std::ranges::find_if(leaves, [&node](const auto &leaf) {
      const auto holds = [&](int i) {
        return node[i] >= leaf.first[i] && node[i] < leaf.first[i] + leaf.second;
      };
      return holds(0) && holds(1) && holds(2);
    });
    return found == leaves.end() ? outside : found - leaves.begin();
  }

  int steps;
  std::vector<std::pair<Node, int>> leaves;  // the lowest corner, and the size
  std::map<Node, sdhdg_index> numbers;
  std::vector<Point> vertices;
};

void add_face(Polyhedra &mesh, const Indices &ring, sdhdg_index first, sdhdg_index second) {
  int tag = -1;
  for (int side = 0; side < 6; ++side) {
    const auto lies_there = [&](sdhdg_index v) {
      return std::abs(mesh.vertices[v][side / 2] - side % 2) < 1e-12;
    };
    if (std::ranges::all_of(ring, lies_there)) tag = SDHDG_SIDE_X_MIN + side;
  }
  mesh.faces.push_back(ring);
  mesh.face_cells.push_back({first, second});
  mesh.face_tags.push_back(tag);
}

}  // namespace

Plan square_plan(int nx, int ny) {
  Plan plan;
  for (int j = 0; j <= ny; ++j) {
    for (int i = 0; i <= nx; ++i) {
      const sdhdg_index v = std::ssize(plan.vertices);
      plan.vertices.push_back({1.0 * i / nx, 1.0 * j / ny, 0});
      if (i < nx && j < ny) plan.polygons.push_back({v, v + 1, v + nx + 2, v + nx + 1});
    }
  }
  return plan;
}

Plan voronoi_plan(int across, unsigned seed) {
  Random random(seed);
  std::vector<Point> sites;
  for (int j = 0; j < across; ++j) {
    for (int i = 0; i < across; ++i)
      sites.push_back(
          {(i + random.between(0.2, 0.8)) / across, (j + random.between(0.2, 0.8)) / across, 0});
  }
  Plan plan;
  for (const Point &site : sites) {
    std::vector<Point> polygon{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
    for (const Point &other : sites) clip(polygon, site, other);
    Indices &ring = plan.polygons.emplace_back();
    for (const Point &x : polygon) ring.push_back(welded(plan.vertices, x));
  }
  return plan;
}

Plan quadtree_plan(int across) {
  const Tree tree(2, across);
  Plan plan{tree.vertices, {}};
  for (const auto &[low, size] : tree.leaves) plan.polygons.push_back(tree.ring(low, size, 2));
  return plan;
}

int Polyhedra::set_on(const Handle &handle) const {
  std::vector<int> sizes;
  Indices rings;
  Indices cells;
  for (std::size_t face = 0; face < faces.size(); ++face) {
    sizes.push_back(static_cast<int>(faces[face].size()));
    rings.insert(rings.end(), faces[face].begin(), faces[face].end());
    cells.insert(cells.end(), face_cells[face].begin(), face_cells[face].end());
  }
  return sdhdg_set_polyhedral_mesh(handle, std::ssize(vertices), flat(vertices, 3).data(),
                                   std::ssize(faces), sizes.data(), std::ssize(rings), rings.data(),
                                   cells.data(), face_tags.data(), std::ssize(cell_tags),
                                   cell_tags.data());
}

Polyhedra prisms_over(const Plan &plan, int layers) {
  Polyhedra mesh;
  const sdhdg_index step = std::ssize(plan.vertices);
  const sdhdg_index columns = std::ssize(plan.polygons);
  for (int level = 0; level <= layers; ++level) {
    for (const Point &x : plan.vertices)
      mesh.vertices.push_back({x[0], x[1], 1.0 * level / layers});
  }
  std::map<std::pair<sdhdg_index, sdhdg_index>, Indices> beside;  // the columns at each edge
  for (sdhdg_index column = 0; column < columns; ++column) {
    Indices ring = plan.polygons[column];
    for (std::size_t i = 0; i < ring.size(); ++i)
      beside[std::minmax(ring[i], ring[(i + 1) % ring.size()])].push_back(column);
    for (int level = 0; level <= layers; ++level) {
      add_face(mesh, ring, level > 0 ? (level - 1) * columns + column : outside,
               level < layers ? level * columns + column : outside);
      for (sdhdg_index &vertex : ring) vertex += step;
    }
  }
  for (int layer = 0; layer < layers; ++layer) {
    mesh.cell_tags.resize((layer + 1) * columns, 2 * layer < layers ? tag::darcy : tag::stokes);
    for (const auto &[edge, pair] : beside) {
      const sdhdg_index a = edge.first + layer * step;
      const sdhdg_index b = edge.second + layer * step;
      add_face(mesh, {a, b, b + step, a + step}, layer * columns + pair[0],
               pair.size() == 2 ? layer * columns + pair[1] : outside);
    }
  }
  return mesh;
}

Polyhedra octree(int across) {
  const Tree tree(3, across);
  Polyhedra mesh;
  mesh.vertices = tree.vertices;
  for (sdhdg_index leaf = 0; leaf < std::ssize(tree.leaves); ++leaf) {
    const auto &[low, size] = tree.leaves[leaf];
    mesh.cell_tags.push_back(low[2] < across ? tag::darcy : tag::stokes);
    for (int side = 0; side < 6; ++side) {
      Node corner = low;
      Node beyond = low;
      corner[side / 2] += side % 2 * size;
      beyond[side / 2] += side % 2 == 0 ? -1 : size;
      const sdhdg_index other = tree.leaf_at(beyond);
      // The smaller cell gives the face, or else the lower.
      if (other == outside || std::pair(size, leaf) < std::pair(tree.leaves[other].second, other))
        add_face(mesh, tree.ring(corner, size, side / 2), leaf, other);
    }
  }
  return mesh;
}

Polyhedra renumbered(const Polyhedra &mesh, unsigned seed) {
  Random random(seed);
  const Indices numbers = random.permutation(mesh.vertices.size());
  Polyhedra result{mesh.vertices, {}, {}, {}, mesh.cell_tags};
  for (std::size_t v = 0; v < numbers.size(); ++v) result.vertices[numbers[v]] = mesh.vertices[v];
  for (const sdhdg_index face : random.permutation(mesh.faces.size())) {
    Indices &ring = result.faces.emplace_back(mesh.faces[face]);
    for (sdhdg_index &vertex : ring) vertex = numbers[vertex];
    std::rotate(ring.begin(), ring.begin() + static_cast<int>(random.below(ring.size())),
                ring.end());
    if (random.below(2) == 0) std::ranges::reverse(ring);
    auto &cells = result.face_cells.emplace_back(mesh.face_cells[face]);
    if (random.below(2) == 0) std::swap(cells[0], cells[1]);
    result.face_tags.push_back(mesh.face_tags[face]);
  }
  return result;
}

TestMesh pinched_box(int across, int layers) {
  const Plan plan = square_plan(across, across);
  TestMesh mesh{3, {}, {}, {}, {}, {}};
  const auto vertex = [&](sdhdg_index corner, int level) {
    const Point &x = plan.vertices[corner];
    const double wave = std::sin(5 * x[0] + level) + std::cos(4 * x[1] - 2 * level);
    const double share = level % 2 == 0 ? 1 : std::clamp(0.3 + 0.5 * wave, 0.0, 1.0);
    return welded(mesh.vertices, {x[0], x[1], (level - 1 + share) / layers});
  };
  for (int layer = 0; layer < layers; ++layer) {
    for (const Indices &square : plan.polygons) {
      Indices &cell = mesh.cells.emplace_back();
      for (int corner = 0; corner < 8; ++corner)
        cell.push_back(vertex(square[corner % 4], layer + corner / 4));
      mesh.cell_tags.push_back(2 * layer < layers ? tag::darcy : tag::stokes);
    }
  }
  return mesh;
}

}  // namespace support
