#include "wells/survey.hpp"

#include <set>

#include "wells/perforations.hpp"

namespace sdhdg {
namespace {

/// The ring's radius is the cell's width over this, and over the order.
constexpr double radii_in_cell = 4;
constexpr int ring_strands = 16;
constexpr double notable_contrast = 3;

/// Calls visit(simplex, share of the segment) for the simplices that hold some of it.
template <class Visit>
void for_each_crossing(std::span<const PatchSimplex> simplices, int dim, const Vec3 &middle,
                       const Vec3 &half, const Visit &visit) {
  for (Id s = 0; s < count_of(simplices); ++s) {
    const Crossing part = crossing_of(simplices[s].corners, dim, s, middle - half, middle + half);
    if (part.begin < part.end) visit(s, part.end - part.begin);
  }
}

/// The shortest chord through the middle of a cell, at right angles to a direction. A slanted ring
/// so stays within a flat cell.
double width_across(std::span<const PatchSimplex> cell, int dim, const Vec3 &direction) {
  Vec3 middle{};
  double size = 0;
  for (const PatchSimplex &simplex : cell) {
    for (int v = 0; v <= dim; ++v) {
      const Vec3 offset = simplex.corners[v] - cell[0].corners[0];
      middle = middle + 1.0 / ((dim + 1) * count_of(cell)) * offset;
      size = std::max(size, 2 * norm(offset));
    }
  }
  double least = size;
  for (const Vec3 &half : ring_offsets(direction, size, 8)) {
    double chord = 0;
    for_each_crossing(cell, dim, cell[0].corners[0] + middle, half,
                      [&](Id /*simplex*/, double share) { chord += 2 * size * share; });
    least = std::min(least, chord);
  }
  return least;
}

}  // namespace

Survey survey(const ReferenceElement &e, std::span<const PatchSimplex> patch,
              std::span<const Contrast> contrasts, const Strands &line, double length) {
  const auto own = patch.first(std::ranges::count(patch, patch[0].cell, &PatchSimplex::cell));
  Survey found{width_across(own, e.dim, line.direction) / (radii_in_cell * e.order)};
  const Vec3 half = length / 2 * line.direction;
  std::set<Index> pierced;
  for_each_crossing(patch, e.dim, line.origin,
                    e.dim == 3 ? half + 2 * found.radius * line.direction : half,
                    [&](Id s, double /*share*/) { pierced.insert(patch[s].cell); });
  for (const Vec3 &offset : ring_offsets(line.direction, found.radius, ring_strands)) {
    for_each_crossing(patch, e.dim, line.origin + offset, half, [&](Id s, double share) {
      if (!patch[s].is_porous) return;
      found.inside += share / ring_strands;
      if (pierced.contains(patch[s].cell)) return;
      if (contrasts[s].radial > notable_contrast) found.better += share / ring_strands;
      if (contrasts[s].radial < 1 / notable_contrast) found.poorer += share / ring_strands;
    });
  }
  return found;
}

}  // namespace sdhdg
