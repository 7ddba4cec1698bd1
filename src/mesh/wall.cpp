#include "mesh/wall.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"

namespace sdhdg {
namespace {

constexpr Index max_vertices = 500'000'000;

/// Halfway between the points at these shares of two lines.
Vec3 between(const Mesh &mesh, const WallLine &a, double share_of_a, const WallLine &b,
             double share_of_b) {
  const Vec3 origin = mesh.point(a.ends[0]);
  const Vec3 on_a = share_of_a * (mesh.point(a.ends[1]) - origin);
  const Vec3 on_b = (mesh.point(b.ends[0]) - origin) +
                    share_of_b * (mesh.point(b.ends[1]) - mesh.point(b.ends[0]));
  return origin + 0.5 * (on_a + on_b);
}

/// The share of the way at which a quantity passes from `first` through zero to `-last`.
double share_at_zero(double first, double last) {
  return first + last == 0 ? 0 : std::clamp(first / (first + last), 0.0, 1.0);
}

/// The share of a line at which it passes through the top or bottom that ends at another.
double share_at_plane(const Mesh &mesh, const WallLine &line, const WallLine &other) {
  const Vec3 corner = mesh.point(other.ends[0]);
  const Vec3 normal = cross(mesh.point(other.ends[1]) - corner, mesh.point(other.inner) - corner);
  return share_at_zero(dot(normal, mesh.point(line.ends[0]) - corner),
                       dot(normal, mesh.point(other.ends[1]) - mesh.point(line.ends[1])));
}

/// Between skew pillars, lines that cross pass each other at a distance. Their vertex then lies on
/// both tops or bottoms, which stay plane: a bend in one could pass through a thin cell.
Vec3 crossing_on_both_planes(const Mesh &mesh, const WallLine &a, const WallLine &b) {
  return between(mesh, a, share_at_plane(mesh, a, b), b, share_at_plane(mesh, b, a));
}

Vec3 crossing_by_throw(const Mesh &mesh, const WallLine &a, const WallLine &b) {
  const double share = share_at_zero(norm(mesh.point(a.ends[0]) - mesh.point(b.ends[0])),
                                     norm(mesh.point(a.ends[1]) - mesh.point(b.ends[1])));
  return between(mesh, a, share, b, share);
}

/// Fills the strip between two rows of vertices, taking the whole first row before the second.
void add_ladder(std::span<const Id> first, std::span<const Id> second,
                std::vector<Triangle> &triangles) {
  for (std::size_t i = 1; i < first.size(); ++i)
    triangles.push_back({first[i - 1], first[i], second.front()});
  for (std::size_t i = 1; i < second.size(); ++i)
    triangles.push_back({first.back(), second[i], second[i - 1]});
}

}  // namespace

void Wall::clear() {
  for (Side &side : sides_) {
    side.lines.clear();
    side.wedges.assign(1, none);
    side.crossings.clear();
  }
}

Id Wall::add_line(Side &side, const WallLine &line, Id wedge_above) {
  if (side.lines.empty() || side.lines.back().ends != line.ends) {
    side.lines.push_back(line);
    side.wedges.back() = wedge_above;
    side.wedges.push_back(none);
  } else if (line.thickness < side.lines.back().thickness) {
    side.lines.back() = line;
  }
  return count_of(side.lines) - 1;
}

std::array<Id, 2> Wall::add_wedge(int side, Id wedge, const WallLine &top, const WallLine &bottom) {
  const Id top_line = add_line(sides_[side], top, none);
  return {top_line, add_line(sides_[side], bottom, wedge)};
}

Wall::Crossed Wall::crossed_by(int side, Id line) const {
  const std::vector<WallLine> &others = sides_[1 - side].lines;
  const auto count_up_to = [&](int pillar, Id offset) {
    const Id limit = sides_[side].lines[line].ends[pillar] + offset;
    const auto is_above = [&](const WallLine &other) { return other.ends[pillar] < limit; };
    return static_cast<Id>(std::ranges::partition_point(others, is_above) - others.begin());
  };
  const Crossed falling{count_up_to(1, 1), count_up_to(0, 0), true};
  if (falling.begin < falling.end) return falling;
  const Id begin = count_up_to(0, 1);
  return {begin, std::max(begin, count_up_to(1, 0)), false};
}

Id Wall::crossing_of(Id first_line, Id second_line) const {
  if (first_line < 0 || first_line >= count_of(crossed_)) return none;
  const Crossed &crossed = crossed_[first_line];
  if (second_line < crossed.begin || second_line >= crossed.end) return none;
  return sides_[0].crossings[first_line][crossed.last_comes_first ? crossed.end - 1 - second_line
                                                                  : second_line - crossed.begin];
}

void Wall::cross_lines(Mesh &mesh) {
  first_vertex_ = mesh.vertex_count();
  crossed_.clear();
  Index vertex_count = first_vertex_;
  for (Id line = 0; line < count_of(sides_[0].lines); ++line) {
    crossed_.push_back(crossed_by(0, line));
    vertex_count += crossed_.back().end - crossed_.back().begin;
  }
  if (vertex_count > max_vertices)
    fail(SDHDG_ERROR_LIMIT, "the faults make more vertices than the limit of ", max_vertices);
  Id next = first_vertex_;
  for (const Crossed &crossed : crossed_) {
    sides_[0].crossings.add();
    for (Id other = crossed.begin; other < crossed.end; ++other) sides_[0].crossings.extend(next++);
  }
  for (Id line = 0; line < count_of(sides_[1].lines); ++line) {
    const auto [begin, end, last_comes_first] = crossed_by(1, line);
    sides_[1].crossings.add();
    for (Id i = 0; i < end - begin; ++i)
      sides_[1].crossings.extend(crossing_of(last_comes_first ? end - 1 - i : begin + i, line));
  }
  if (next == first_vertex_) return;
  mesh.coordinates.resize(3 * vertex_count);
  place_crossings(mesh, true);
  // Planes that meet at a knife edge may swap places just beyond it.
  if (!crossings_are_in_order(mesh)) place_crossings(mesh, false);
}

void Wall::place_crossings(Mesh &mesh, bool on_both_planes) const {
  for (Id line = 0; line < count_of(crossed_); ++line) {
    for (Id other = crossed_[line].begin; other < crossed_[line].end; ++other) {
      const WallLine &a = sides_[0].lines[line];
      const WallLine &b = sides_[1].lines[other];
      const Vec3 point =
          on_both_planes ? crossing_on_both_planes(mesh, a, b) : crossing_by_throw(mesh, a, b);
      std::ranges::copy(point, row(mesh.coordinates, crossing_of(line, other), 3).begin());
    }
  }
}

bool Wall::crossings_are_in_order(const Mesh &mesh) const {
  for (const Side &side : sides_) {
    for (Id line = 0; line < count_of(side.lines); ++line) {
      Vec3 previous = mesh.point(side.lines[line].ends[0]);
      const Vec3 last = mesh.point(side.lines[line].ends[1]);
      const Vec3 along = last - previous;
      for (const Id vertex : side.crossings[line]) {
        if (dot(mesh.point(vertex) - previous, along) <= 0) return false;
        previous = mesh.point(vertex);
      }
      if (dot(last - previous, along) <= 0) return false;
    }
  }
  return true;
}

/// Before a side's first line and after its last are lines infinitely far away.
Id Wall::end_of(int side, Id line, int pillar) const {
  if (line < 0) return std::numeric_limits<Id>::min();
  if (line >= count_of(sides_[side].lines)) return std::numeric_limits<Id>::max();
  return sides_[side].lines[line].ends[pillar];
}

bool Wall::is_nowhere_above(int side, Id line, Id other_line) const {
  return end_of(side, line, 0) >= end_of(1 - side, other_line, 0) &&
         end_of(side, line, 1) >= end_of(1 - side, other_line, 1);
}

/// Gap n of a side lies between its lines n - 1 and n. The overlap of two gaps ends on a stretch
/// of the pillar, or else in the tip where the top of one crosses the bottom of the other.
void Wall::list_edge(std::array<Id, 2> gaps, int pillar, std::vector<Id> &vertices) const {
  const Id first_top = end_of(0, gaps[0] - 1, pillar);
  const Id top = std::max(first_top, end_of(1, gaps[1] - 1, pillar));
  const Id bottom = std::min(end_of(0, gaps[0], pillar), end_of(1, gaps[1], pillar));
  vertices.clear();
  for (Id vertex = top; vertex <= bottom; ++vertex) vertices.push_back(vertex);
  if (!vertices.empty()) return;
  vertices.push_back(top == first_top ? crossing_of(gaps[0] - 1, gaps[1])
                                      : crossing_of(gaps[0], gaps[1] - 1));
}

/// As far as can be, each triangle has a side on a pillar. It then stands as upright as the wall,
/// however thin it is.
void Wall::cut_patch(std::array<Id, 2> gaps) {
  auto &[first, second] = edges_;
  list_edge(gaps, 0, first);
  list_edge(gaps, 1, second);
  const Id peak = crossing_of(gaps[0] - 1, gaps[1] - 1);
  const Id trough = crossing_of(gaps[0], gaps[1]);

  std::vector<Id> &ring = patch_.ring;
  ring = first;
  if (trough != none) ring.push_back(trough);
  ring.insert(ring.end(), second.rbegin(), second.rend());
  if (peak != none) ring.push_back(peak);

  std::vector<Triangle> &triangles = patch_.triangles;
  triangles.clear();
  if (peak == none && trough == none) return add_ladder(first, second, triangles);
  const Id hub = peak != none ? peak : trough;
  const auto start = static_cast<std::size_t>(std::ranges::find(ring, hub) - ring.begin());
  for (std::size_t i = 1; i + 1 < ring.size(); ++i) {
    triangles.push_back(
        {hub, ring[(start + i) % ring.size()], ring[(start + i + 1) % ring.size()]});
  }
}

void Wall::for_each_patch(FunctionRef<void(const WallPatch &)> visit) {
  const Id gap_count = count_of(sides_[1].wedges);
  Id highest = 0;  // the first gap of the second side that is not wholly above
  for (Id gap = 0; gap < count_of(sides_[0].wedges); ++gap) {
    while (is_nowhere_above(0, gap - 1, highest)) ++highest;
    for (Id other = highest; other < gap_count; ++other) {
      if (is_nowhere_above(1, other - 1, gap)) break;
      patch_.wedges = {sides_[0].wedges[gap], sides_[1].wedges[other]};
      if (patch_.wedges == std::array{none, none}) continue;
      cut_patch({gap, other});
      visit(patch_);
    }
  }
}

}  // namespace sdhdg
