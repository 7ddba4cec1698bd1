#include "mesh/locator.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace sdhdg {
namespace {

constexpr double least_tolerance = 1e-10;
/// A point this far inside, in barycentric terms, is beyond the tolerance of every neighbour.
constexpr double well_inside = 1e-4;
constexpr int longest_walk = 64;

using Barycentric = std::array<double, 4>;

Barycentric barycentric(const Vec3 &xi) { return {1 - xi[0] - xi[1] - xi[2], xi[0], xi[1], xi[2]}; }

/// How far below zero each barycentric coordinate may be.
Barycentric tolerances(const SimplexGeometry &geometry, const Corners &corners) {
  const Vec3 noise = coordinate_noise(corners);
  Barycentric result{};
  for (int side = 0; side <= geometry.dim; ++side) {
    result[side] = least_tolerance + noise_along(geometry.gradient(side), noise);
  }
  return result;
}

/// Keeps the part where the linear function from `first` to `last` is not negative.
void clip(Crossing &part, double first, double last) {
  if (first < 0 && last < 0) {
    part.end = -1;
  } else if (first < 0) {
    part.begin = std::max(part.begin, first / (first - last));
  } else if (last < 0) {
    part.end = std::min(part.end, first / (first - last));
  }
}

}  // namespace

Crossing crossing_of(const Corners &corners, int dim, Id simplex, const Vec3 &from,
                     const Vec3 &to) {
  const SimplexGeometry geometry = simplex_geometry(corners, dim);
  const Barycentric first = barycentric(geometry.reference_point(from));
  const Barycentric last = barycentric(geometry.reference_point(to));
  const Barycentric tolerance = tolerances(geometry, corners);
  Crossing widened{simplex, 0, 1};
  for (int side = 0; side <= dim; ++side) {
    clip(widened, first[side] + tolerance[side], last[side] + tolerance[side]);
  }
  if (widened.begin >= widened.end) return widened;

  // Facets that the segment passes through cut it exactly, so that the parts join.
  Crossing part = widened;
  bool has_length = widened.begin == 0 && widened.end == 1;
  for (int side = 0; side <= dim; ++side) {
    const double change = std::abs(last[side] - first[side]) * (widened.end - widened.begin);
    if (change <= 8 * tolerance[side]) continue;
    has_length = true;
    clip(part, first[side], last[side]);
  }
  return has_length && part.end - part.begin > 1e-14 ? part : Crossing{};
}

Corners Locator::corners_of(Id simplex) const {
  return as_stated_ ? stated_corners(mesh_, simplex)
                    : simplex_corners(mesh_, links_[simplex].vertices);
}

Locator::Locator(const Mesh &mesh, bool as_stated)
    : mesh_(mesh), as_stated_(as_stated), links_(mesh.simplex_count()) {
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex)
    links_[simplex].vertices = mesh.simplex_vertices[simplex];
  const auto corners = [this](Id simplex) { return corners_of(simplex); };
  frame_ = frame_for(mesh.simplex_count(), corners);
  std::vector<Box> boxes(mesh.simplex_count());
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    boxes[simplex] = frame_.box_of(corners(simplex), 4 * least_tolerance);
    for (int side = 0; side <= mesh.dim; ++side) {
      const auto &pair = mesh.facet_simplices[mesh.simplex_facets[simplex][side]];
      links_[simplex].neighbours[side] = pair[0] == simplex ? pair[1] : pair[0];
    }
  }
  tree_ = BoxTree(boxes);
}

Location Locator::walk_to(const Vec3 &point) const {
  Id simplex = tree_.near(frame_.to_frame(point));
  for (int step = 0; step < longest_walk && simplex != none; ++step) {
    const Links &links = links_[simplex];
    const Corners corners = corners_of(simplex);
    const SimplexGeometry geometry = simplex_geometry(corners, mesh_.dim);
    const Vec3 xi = geometry.reference_point(point);
    const Barycentric lambda = barycentric(xi);
    const auto side =
        std::min_element(lambda.begin(), lambda.begin() + mesh_.dim + 1) - lambda.begin();
    if (lambda[side] > -well_inside) {
      const double margin = well_inside + 4 * std::ranges::max(tolerances(geometry, corners));
      return lambda[side] > margin ? Location{simplex, xi} : Location{};
    }
    simplex = links.neighbours[side];
  }
  return {};
}

void Locator::find_all(const Vec3 &point, std::vector<Location> &found) const {
  found.clear();
  if (const Location inside = walk_to(point); inside.simplex != none) {
    found.push_back(inside);
    return;
  }
  const Vec3 mapped = frame_.to_frame(point);
  std::vector<Id> candidates;
  candidates.reserve(64);
  tree_.find({mapped, mapped}, candidates);
  std::ranges::sort(candidates);
  for (const Id simplex : candidates) {
    const Corners corners = corners_of(simplex);
    const SimplexGeometry geometry = simplex_geometry(corners, mesh_.dim);
    const Vec3 xi = geometry.reference_point(point);
    const bool holds =
        std::ranges::equal(barycentric(xi), tolerances(geometry, corners),
                           [](double lambda, double tolerance) { return lambda >= -tolerance; });
    if (holds) found.push_back({simplex, xi});
  }
}

std::vector<Id> Locator::search_order(std::span<const double> points) const {
  std::vector<Id> order(points.size() / mesh_.dim);
  const int levels = std::min(static_cast<int>(std::bit_width(order.size() / 64)), 12);
  std::vector<Id> districts(order.size());
  std::vector<Id> starts((1 << levels) + 1);
  for (Id i = 0; i < count_of(order); ++i) {
    const Vec3 point = to_vec3(row(points, i, mesh_.dim).data(), mesh_.dim);
    districts[i] = tree_.district(frame_.to_frame(point), levels);
    ++starts[districts[i] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Id i = 0; i < count_of(order); ++i) order[starts[districts[i]]++] = i;
  return order;
}

std::vector<Crossing> Locator::cross(const Vec3 &from, const Vec3 &to) const {
  std::vector<Crossing> parts;
  if (from == to) return parts;
  std::vector<Id> candidates;
  tree_.find_along(frame_.to_frame(from), frame_.to_frame(to), candidates);
  std::ranges::sort(candidates);
  for (const Id simplex : candidates) {
    const Crossing part = crossing_of(corners_of(simplex), mesh_.dim, simplex, from, to);
    if (part.begin < part.end) parts.push_back(part);
  }
  return parts;
}

}  // namespace sdhdg
