#include "nonlinear/mixing_length.hpp"

#include "coupling/surface.hpp"
#include "mesh/box_tree.hpp"
#include "nonlinear/wall_law.hpp"

namespace sdhdg {
namespace {

struct Wall {
  Patch patch;
  double layer;
  double roughness_length;
};

/// Those of all ranks.
std::vector<Wall> gather_walls(const Spaces &spaces, const SampledData &data) {
  const Cells &cells = spaces.cells;
  const Quadrature &rule = spaces.element.facet_rule;
  std::vector<Wall> walls;
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    if (facet.simplex[stokes] == none || !spaces.conditions.physics.has_wall_law(*facet.kind))
      continue;
    Patch patch{.normal = facet.geometry.normal};
    for (int v = 0; v < cells.mesh.dim; ++v)
      patch.corners[v] = cells.mesh.point(cells.mesh.facet_vertices[facet.facet][v]);
    // distance_to needs the corners to go round the normal right-handed.
    if (cells.mesh.dim == 3 &&
        dot(cross(facet.geometry.edges[0], facet.geometry.edges[1]), patch.normal) < 0)
      patch.normal = -1.0 * patch.normal;
    double height = 0;
    for (int q = 0; q < rule.size(); ++q) height += rule.weights[q] * data.roughness[r].scalar(q);
    walls.push_back({patch, wall_layer(cells, facet), roughness_length(height)});
  }
  return cells.communicator.all_gather(std::move(walls));
}

/// The moves from a point to its images in the neighbouring periods, after that of none.
std::vector<Vec3> find_periods(const Spaces &spaces) {
  const Seams &seams = spaces.conditions.seams;
  std::vector<double> is_joined(seams.shifts.size());
  for (const SeamFacet &seam : seams.facets) is_joined[seam.shift] = 1;
  spaces.cells.communicator.reduce(is_joined, Reduction::max);
  constexpr Id of_three_pairs = 27;
  std::vector<Vec3> moves = {Vec3{}};
  for (Id i = 0; i < count_of(seams.shifts); ++i) {
    const Vec3 &shift = seams.shifts[i];
    const auto is_same = [&](const Vec3 &move) { return norm(move - shift) < 1e-4 * norm(shift); };
    if (is_joined[i] == 0 || std::ranges::any_of(moves, is_same)) continue;
    const Id combined = count_of(moves) < of_three_pairs ? count_of(moves) : 1;
    for (Id m = 0; m < combined; ++m) {
      const Vec3 move = moves[m];
      moves.insert(moves.end(), {move + shift, move - shift});
    }
  }
  return moves;
}

class WallFinder {
 public:
  WallFinder(std::vector<Wall> walls, std::vector<Vec3> periods, int dim)
      : walls_(std::move(walls)), periods_(std::move(periods)), dim_(dim) {
    std::vector<Box> boxes;
    for (const Wall &wall : walls_) {
      Box &box = boxes.emplace_back(Box{wall.patch.corners[0], wall.patch.corners[0]});
      for (int v = 1; v < dim; ++v) {
        for (int i = 0; i < dim; ++i) {
          box.lower[i] = std::min(box.lower[i], wall.patch.corners[v][i]);
          box.upper[i] = std::max(box.upper[i], wall.patch.corners[v][i]);
        }
      }
    }
    if (!boxes.empty()) tree_ = BoxTree(boxes);
  }

  [[nodiscard]] bool empty() const { return walls_.empty(); }

  struct Distance {
    double raised;  // max(d, delta) + z0, the least over the walls
    bool is_in_layer;
  };
  /// The last point's wall bounds the search, so points should come in runs that lie close.
  Distance at(const Vec3 &point) {
    Distance best = to_wall(last_, point + last_move_);
    for (const Vec3 &move : periods_) search(point + move, move, best);
    return best;
  }

 private:
  void search(const Vec3 &point, const Vec3 &move, Distance &best) {
    const Vec3 reach = {best.raised, best.raised, best.raised};
    tree_.find({point - reach, point + reach}, found_);
    for (const Id wall : found_) {
      const Patch &patch = walls_[wall].patch;
      if (std::abs(dot(patch.normal, point - patch.corners[0])) >= best.raised) continue;
      const Distance distance = to_wall(wall, point);
      if (distance.raised >= best.raised) continue;
      best = distance;
      last_ = wall;
      last_move_ = move;
    }
  }

  [[nodiscard]] Distance to_wall(Id index, const Vec3 &point) const {
    const Wall &wall = walls_[index];
    const double distance = distance_to(wall.patch, dim_, point);
    return {std::max(distance, wall.layer) + wall.roughness_length, distance < wall.layer};
  }

  std::vector<Wall> walls_;
  std::vector<Vec3> periods_;
  int dim_;
  BoxTree tree_;
  Id last_ = 0;
  Vec3 last_move_{};
  std::vector<Id> found_;
};

double nikuradse(double distance, double greatest) {
  const double s = 1 - distance / greatest;
  // 0.14 - 0.08 s^2 - 0.06 s^4, with its zero at the wall as a factor.
  return karman / 0.4 * distance * (1 + s) * (0.14 + 0.06 * s * s);
}

}  // namespace

Table<double> find_mixing_lengths(const Spaces &spaces, const SampledData &data) {
  const Cells &cells = spaces.cells;
  const Quadrature &rule = spaces.element.cell_rule;
  const std::vector<Id> &simplices = spaces.batches.simplices[stokes];
  WallFinder finder(gather_walls(spaces, data), find_periods(spaces), cells.mesh.dim);
  Table<double> lengths(count_of(simplices), rule.size());
  std::vector<double> greatest(spaces.bodies.count);
  for (Id position = 0; position < count_of(simplices); ++position) {
    const Id simplex = simplices[position];
    const Sample given = data.mixing_length[simplex];
    if (!given && finder.empty()) {
      fail(SDHDG_ERROR_DATA, "Stokes ", cells.describe(simplex),
           " has no mixing length, since there is no bed and no wall at rest to measure it from; "
           "set SDHDG_MIXING_LENGTH, or SDHDG_ROUGHNESS on the tag of a slip wall");
    }
    for (int q = 0; q < rule.size(); ++q) {
      double &length = lengths[position][q] = given.scalar(q);
      if (finder.empty()) continue;
      const auto distance = finder.at(cells.geometry[simplex].point(rule.points[q]));
      double &most = greatest[spaces.bodies.of_simplex[simplex]];
      most = std::max(most, distance.raised);
      if (!given) length = distance.raised;
      if (given && distance.is_in_layer) length = std::max(length, karman * distance.raised);
    }
  }
  cells.communicator.reduce(greatest, Reduction::max);
  for (Id position = 0; position < count_of(simplices); ++position) {
    if (data.mixing_length[simplices[position]]) continue;
    for (int q = 0; q < rule.size(); ++q) {
      lengths[position][q] =
          nikuradse(lengths[position][q], greatest[spaces.bodies.of_simplex[simplices[position]]]);
    }
  }
  return lengths;
}

}  // namespace sdhdg
