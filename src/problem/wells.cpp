#include "problem/wells.hpp"

#include <map>

#include "element/basis.hpp"
#include "element/quadrature.hpp"
#include "mesh/geometry.hpp"

namespace sdhdg {

/// Cuts the segment wherever it enters or leaves a simplex, and shares out each stretch.
std::vector<WellPiece> share_crossings(const Communicator &communicator,
                                       std::span<const Crossing> crossings,
                                       FunctionRef<Index(Id simplex)> cell_of,
                                       std::optional<double> &gap) {
  std::vector<double> cuts = {0, 1};
  for (const Crossing &crossing :
       communicator.all_gather(std::vector(crossings.begin(), crossings.end())))
    cuts.insert(cuts.end(), {crossing.begin, crossing.end});
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  const auto cut_at = [&](double t) {
    return std::lower_bound(cuts.begin(), cuts.end(), t) - cuts.begin();
  };

  std::map<std::pair<Index, Index>, int> in_cell;  // by stretch and cell
  std::vector<double> holders(cuts.size() - 1);
  for (const Crossing &crossing : crossings) {
    for (auto i = cut_at(crossing.begin); cuts[i] < crossing.end; ++i) {
      if (in_cell[{i, cell_of(crossing.simplex)}]++ == 0) ++holders[i];
    }
  }
  communicator.reduce(holders, Reduction::sum);
  for (std::size_t i = 0; i < holders.size() && !gap; ++i) {
    if (holders[i] == 0 && cuts[i + 1] - cuts[i] > 1e-8) gap = (cuts[i] + cuts[i + 1]) / 2;
  }

  std::vector<WellPiece> pieces;
  for (const Crossing &crossing : crossings) {
    for (auto i = cut_at(crossing.begin); cuts[i] < crossing.end; ++i) {
      pieces.push_back({crossing.simplex, cuts[i], cuts[i + 1],
                        1 / (holders[i] * in_cell[{i, cell_of(crossing.simplex)}])});
    }
  }
  return pieces;
}

std::vector<WellPiece> cut_segment(const MeshPart &part, const Vec3 &from, const Vec3 &to,
                                   FunctionRef<bool(Id simplex)> is_porous,
                                   std::optional<double> &gap) {
  std::vector<Crossing> crossings = part.stated_locator().cross(from, to);
  if (from == to) {
    std::vector<Location> found;
    part.stated_locator().find_all(from, found);
    for (const Location &location : found) crossings.push_back({location.simplex, 0, 1});
  }
  std::erase_if(crossings, [&](const Crossing &crossing) { return !is_porous(crossing.simplex); });
  return share_crossings(
      part.communicator, crossings,
      [&](Id simplex) { return Index{part.mesh.simplex_cell[simplex]}; }, gap);
}

std::vector<WellPiece> cut_leg(const MeshPart &part, int number, std::span<const Vec3> path,
                               int leg, FunctionRef<bool(Id simplex)> is_porous) {
  const Vec3 &from = path[leg];
  const Vec3 &to = leg_end(path, leg);
  if (path.size() > 1 && from == to) {
    fail(SDHDG_ERROR_ARGUMENT, "well ", number, " repeats the point ",
         point_text(from, part.mesh.dim), "; give one point for a point source");
  }
  std::optional<double> gap;
  std::vector<WellPiece> pieces = cut_segment(part, from, to, is_porous, gap);
  if (gap) {
    fail(SDHDG_ERROR_OUTSIDE, "well ", number, " is outside the Darcy region at ",
         point_text(from + *gap * (to - from), part.mesh.dim), "; a well must lie in Darcy cells");
  }
  return pieces;
}

std::vector<WellPoint> spread_well(const MeshPart &part, int number, std::span<const Vec3> path,
                                   FunctionRef<bool(Id simplex)> is_porous) {
  const Quadrature rule =
      path.size() == 1 ? Quadrature{{Vec3{}}, {1}} : quadrature(1, max_order(3) - 1);
  std::vector<WellPoint> spread;
  double total = 0;
  for (int leg = 0; leg < leg_count(path); ++leg) {
    const Vec3 step = leg_end(path, leg) - path[leg];
    for (const WellPiece &piece : cut_leg(part, number, path, leg, is_porous)) {
      const SimplexGeometry geometry =
          simplex_geometry(stated_corners(part.mesh, piece.simplex), part.mesh.dim);
      const Vec3 start = geometry.reference_point(path[leg]);
      const Vec3 direction = geometry.inverse * step;
      const double fraction = piece.end - piece.begin;
      const double length = piece.share * (path.size() == 1 ? 1 : fraction * norm(step));
      for (int q = 0; q < rule.size(); ++q) {
        const Vec3 point = start + (piece.begin + fraction * rule.points[q][0]) * direction;
        spread.push_back({{piece.simplex, point}, rule.weights[q] * length});
        total += spread.back().share;
      }
    }
  }
  total = part.communicator.sum(total);
  for (WellPoint &point : spread) point.share /= total;
  return spread;
}

}  // namespace sdhdg
