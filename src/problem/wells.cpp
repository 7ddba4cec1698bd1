#include "problem/wells.hpp"

#include <map>

#include "element/basis.hpp"
#include "element/quadrature.hpp"
#include "mesh/geometry.hpp"

namespace sdhdg {
namespace {

[[noreturn]] void refuse_outside(int number, const Vec3 &point, int dim) {
  fail(SDHDG_ERROR_OUTSIDE, "well ", number, " is outside the Darcy region at ",
       point_text(point, dim), "; a well must lie in Darcy cells");
}

void spread_point(const MeshPart &part, int number, const Vec3 &point,
                  FunctionRef<bool(Id)> is_porous, std::vector<WellPoint> &spread) {
  std::vector<Location> found;
  part.locator().find_all(point, found);
  std::erase_if(found, [&](const Location &location) { return !is_porous(location.simplex); });
  std::map<Id, int> in_cell;
  for (const Location &location : found) ++in_cell[part.mesh.simplex_cell[location.simplex]];
  for (const Location &location : found)
    spread.push_back({location, 1.0 / in_cell[part.mesh.simplex_cell[location.simplex]]});
  if (!part.communicator.any(!spread.empty())) refuse_outside(number, point, part.mesh.dim);
}

/// Cuts the segment wherever it enters or leaves a simplex, and shares out each piece.
void spread_segment(const MeshPart &part, int number, const Vec3 &from, const Vec3 &to,
                    FunctionRef<bool(Id)> is_porous, std::vector<WellPoint> &spread) {
  std::vector<Crossing> own = part.locator().cross(from, to);
  std::erase_if(own, [&](const Crossing &crossing) { return !is_porous(crossing.simplex); });
  std::vector<double> cuts = {0, 1};
  for (const Crossing &crossing : part.communicator.all_gather(own))
    cuts.insert(cuts.end(), {crossing.begin, crossing.end});
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  const auto cut_at = [&](double t) {
    return std::lower_bound(cuts.begin(), cuts.end(), t) - cuts.begin();
  };

  // Each piece goes equally to the cells that hold it, and in a cell to its simplices.
  std::map<std::pair<Index, Id>, int> in_cell;
  const auto key = [&](Index piece, const Crossing &crossing) {
    return std::pair(piece, part.mesh.simplex_cell[crossing.simplex]);
  };
  std::vector<double> holders(cuts.size() - 1);
  for (const Crossing &crossing : own) {
    for (auto i = cut_at(crossing.begin); cuts[i] < crossing.end; ++i) {
      if (in_cell[key(i, crossing)]++ == 0) ++holders[i];
    }
  }
  part.communicator.reduce(holders, Reduction::sum);
  for (std::size_t i = 0; i < holders.size(); ++i) {
    if (holders[i] == 0 && cuts[i + 1] - cuts[i] > 1e-8) {
      refuse_outside(number, from + (cuts[i] + cuts[i + 1]) / 2 * (to - from), part.mesh.dim);
    }
  }

  const Quadrature rule = quadrature(1, max_order(3) - 1);
  for (const Crossing &crossing : own) {
    const SimplexGeometry geometry = simplex_geometry(part.mesh, crossing.simplex);
    const Vec3 start = geometry.reference_point(from);
    const Vec3 direction = geometry.inverse * (to - from);
    for (auto i = cut_at(crossing.begin); cuts[i] < crossing.end; ++i) {
      const double fraction = cuts[i + 1] - cuts[i];
      const double length = fraction * norm(to - from) / holders[i] / in_cell[key(i, crossing)];
      for (int q = 0; q < rule.size(); ++q) {
        const Vec3 point = start + (cuts[i] + fraction * rule.points[q][0]) * direction;
        spread.push_back({{crossing.simplex, point}, rule.weights[q] * length});
      }
    }
  }
}

}  // namespace

std::vector<WellPoint> spread_well(const MeshPart &part, int number, std::span<const Vec3> path,
                                   FunctionRef<bool(Id simplex)> is_porous) {
  std::vector<WellPoint> spread;
  if (path.size() == 1) spread_point(part, number, path[0], is_porous, spread);
  for (std::size_t i = 1; i < path.size(); ++i) {
    if (path[i] == path[i - 1]) {
      fail(SDHDG_ERROR_ARGUMENT, "well ", number, " repeats the point ",
           point_text(path[i], part.mesh.dim), "; give one point for a point source");
    }
    spread_segment(part, number, path[i - 1], path[i], is_porous, spread);
  }
  double total = 0;
  for (const WellPoint &point : spread) total += point.share;
  total = part.communicator.sum(total);
  for (WellPoint &point : spread) point.share /= total;
  return spread;
}

}  // namespace sdhdg
