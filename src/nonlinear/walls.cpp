#include "nonlinear/walls.hpp"

#include "mesh/box_frame.hpp"
#include "nonlinear/wall_law.hpp"

namespace sdhdg {
namespace {

/// The longest line in a simplex along a unit vector.
double chord_along(const SimplexGeometry &geometry, const Vec3 &direction) {
  double sum = 0;
  for (int v = 0; v <= geometry.dim; ++v) sum += std::abs(dot(geometry.gradient(v), direction));
  return 2 / sum;
}

}  // namespace

Walls::Walls(const Spaces &spaces, const SampledData &data) : spaces_(spaces) {
  const Cells &cells = spaces.cells;
  gather();
  if (empty()) return;
  find_periods();
  // Until the walls have their layers, at() gives plain distances.
  std::vector<double> layers = find_outer_layers();
  std::vector<double> heights(walls_.size());
  const Quadrature &rule = spaces.element.facet_rule;
  for (Id w = 0; w < count_of(walls_); ++w) {
    if (walls_[w].rank != cells.communicator.rank()) continue;
    const RimFacet &facet = spaces.rim[walls_[w].rim];
    const double depth =
        cells.mesh.dim * cells.geometry[facet.simplex[stokes]].volume / facet.geometry.area;
    layers[w] = std::max(layers[w], layer_share(spaces.element.order) * depth);
    for (int q = 0; q < rule.size(); ++q)
      heights[w] += rule.weights[q] * data.roughness[walls_[w].rim].scalar(q);
  }
  cells.communicator.reduce(layers, Reduction::max);
  cells.communicator.reduce(heights, Reduction::max);
  for (Id w = 0; w < count_of(walls_); ++w) {
    walls_[w].layer = layers[w];
    walls_[w].roughness_length = roughness_length(heights[w]);
  }
}

void Walls::gather() {
  const Mesh &mesh = spaces_.cells.mesh;
  const Communicator &communicator = spaces_.cells.communicator;
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (facet.simplex[stokes] == none || !spaces_.conditions.physics.has_wall_law(*facet.kind))
      continue;
    Patch patch{.normal = facet.geometry.normal};
    for (int v = 0; v < mesh.dim; ++v)
      patch.corners[v] = mesh.point(mesh.facet_vertices[facet.facet][v]);
    // distance_to needs the corners to go round the normal right-handed.
    if (mesh.dim == 3 &&
        dot(cross(facet.geometry.edges[0], facet.geometry.edges[1]), patch.normal) < 0)
      patch.normal = -1.0 * patch.normal;
    walls_.push_back({patch, communicator.rank(), r});
  }
  walls_ = communicator.all_gather(std::move(walls_));
  std::vector<Box> boxes;
  for (const Wall &wall : walls_)
    boxes.push_back(BoxFrame().box_of(std::span(wall.patch.corners).first(mesh.dim)));
  if (!boxes.empty()) tree_ = BoxTree(boxes);
}

void Walls::find_periods() {
  const Seams &seams = spaces_.conditions.seams;
  std::vector<double> is_joined(seams.shifts.size());
  for (const SeamFacet &seam : seams.facets) is_joined[seam.shift] = 1;
  spaces_.cells.communicator.reduce(is_joined, Reduction::max);
  constexpr Id of_three_pairs = 27;
  for (Id i = 0; i < count_of(seams.shifts); ++i) {
    const Vec3 &shift = seams.shifts[i];
    const auto is_same = [&](const Vec3 &move) { return norm(move - shift) < 1e-4 * norm(shift); };
    if (is_joined[i] == 0 || std::ranges::any_of(periods_, is_same)) continue;
    const Id combined = count_of(periods_) < of_three_pairs ? count_of(periods_) : 1;
    for (Id m = 0; m < combined; ++m) {
      const Vec3 move = periods_[m];
      periods_.insert(periods_.end(), {move + shift, move - shift});
    }
  }
}

/// A thick cell behind a thin one is as near to the wall as the first, and can no more follow the
/// logarithm. Cells that grow by less than a factor of 3 ask for nothing.
std::vector<double> Walls::find_outer_layers() {
  const Cells &cells = spaces_.cells;
  const Mesh &mesh = cells.mesh;
  const ReferenceElement &e = spaces_.element;
  const double share = layer_share(e.order);
  std::vector<double> layers(walls_.size());
  std::vector<double> distances(mesh.vertex_count(), none);
  for (const Id simplex : cells.simplices[stokes]) {
    const std::span<const Id> vertices(mesh.simplex_vertices[simplex].data(), e.sides);
    double nearest = HUGE_VAL;
    for (const Id vertex : vertices) {
      if (distances[vertex] == none) distances[vertex] = at(mesh.point(vertex)).raised;
      nearest = std::min(nearest, distances[vertex]);
    }
    if (nearest >= share * simplex_diameter(mesh, simplex)) continue;
    for (const Vec3 &point : e.cell_rule.points) {
      at(cells.geometry[simplex].point(point));
      double gap = HUGE_VAL;
      for (const Id vertex : vertices)
        gap = std::min(gap, to_wall(last_, mesh.point(vertex) + last_move_).raised);
      const double chord = chord_along(cells.geometry[simplex], walls_[last_].patch.normal);
      layers[last_] = std::max(layers[last_], share * chord - gap);
    }
  }
  return layers;
}

std::vector<double> Walls::layers() const {
  std::vector<double> layers(spaces_.rim.size());
  for (const Wall &wall : walls_) {
    if (wall.rank == spaces_.cells.communicator.rank()) layers[wall.rim] = wall.layer;
  }
  return layers;
}

Walls::Distance Walls::at(const Vec3 &point) {
  Distance best = to_wall(last_, point + last_move_);
  for (const Vec3 &move : periods_) search(move, point + move, best);
  return best;
}

void Walls::search(const Vec3 &move, const Vec3 &point, Distance &best) {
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

Walls::Distance Walls::to_wall(Id index, const Vec3 &point) const {
  const Wall &wall = walls_[index];
  const double distance = distance_to(wall.patch, spaces_.element.dim, point);
  return {std::max(distance, wall.layer) + wall.roughness_length, distance < wall.layer};
}

}  // namespace sdhdg
