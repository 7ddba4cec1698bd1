// Warns of what lies so near a bore that the cells do not resolve it, and the index cannot make up
// for that. A ring of strands round the path finds it.
#include <set>

#include "core/two_digits.hpp"
#include "wells/indices.hpp"

namespace sdhdg {
namespace {

/// The ring's radius is the cell's width over this, and over the order.
constexpr double widths_in_cell = 4;
constexpr int ring_strands = 16;
/// Of a bore's conductance: what lies beside less of it does not matter.
constexpr double notable_share = 0.04;
constexpr double notable_contrast = 3;
/// The index allows for one face of poorer ground, which takes up to half of the ring.
constexpr double most_in_poor_ground = 0.55;
/// The sine of the greatest angle at which a facet still runs beside the path.
constexpr double steepest_barrier = 0.3;

Vec3 middle_of(const Perforation &piece) { return 0.5 * (piece.from + piece.to); }

double distance_from(const Vec3 &point, const Perforation &piece) {
  const Vec3 step = piece.to - piece.from;
  const double along = step == Vec3{} ? 0 : dot(point - piece.from, step) / dot(step, step);
  return norm(point - piece.from - std::clamp(along, 0.0, 1.0) * step);
}

/// The mobility times the length of a stretch of the path. The strata have their pieces' shares.
double conductance_along(std::span<const Stratum> strata, const Stratum &stretch) {
  double sum = 0;
  for (const Stratum &stratum : strata) {
    const double overlap =
        std::min(stratum.end, stretch.end) - std::max(stratum.begin, stretch.begin);
    sum += std::max(overlap, 0.0) * stratum.radial;
  }
  return sum;
}

/// The least width of a cell across a direction.
double width_across(const Mesh &mesh, Id cell, const Vec3 &direction) {
  const auto [first, second] = axes_across(direction);
  double least = HUGE_VAL;
  for (const Vec3 &axis : {first, second, unit(first + second), unit(first - second)}) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (Id s = mesh.cell_simplices[cell]; s < mesh.cell_simplices[cell + 1]; ++s) {
      const Corners corners = stated_corners(mesh, s);
      for (int v = 0; v <= mesh.dim; ++v) {
        low = std::min(low, dot(axis, corners[v]));
        high = std::max(high, dot(axis, corners[v]));
      }
    }
    least = std::min(least, high - low);
  }
  return least;
}

bool runs_beside_barrier(const Mesh &mesh, const Conditions &conditions, const Perforation &piece,
                         double reach) {
  const Id cell = mesh.simplex_cell[piece.simplex];
  for (Id simplex = mesh.cell_simplices[cell]; simplex < mesh.cell_simplices[cell + 1]; ++simplex) {
    const Corners corners = stated_corners(mesh, simplex);
    for (int side = 0; side <= mesh.dim; ++side) {
      const Id facet = mesh.simplex_facets[simplex][side];
      // The index knows of cells with K = 0.
      const auto [near, far] = mesh.facet_simplices[facet];
      const bool is_rock = conditions.is_impermeable(near) || conditions.is_impermeable(far);
      if (!conditions.is_resistant(facet) && (is_rock || !conditions.is_sealed(facet))) continue;
      const Vec3 normal = unit(simplex_geometry(corners, mesh.dim).area_normal(side));
      if (std::abs(dot(normal, piece.direction)) < steepest_barrier &&
          std::abs(dot(normal, corners[side == 0 ? 1 : 0] - middle_of(piece))) < reach)
        return true;
    }
  }
  return false;
}

}  // namespace

WellIndices::Reach WellIndices::reach_of(const Bore &bore) const {
  std::array<double, 3> sums{};
  for (const Passage &passage : bore.layouts[0].passages) {
    if (passage.calibration.pressure.empty()) continue;
    const double width = width_across(cells_.mesh, passage.cell, passage.strands.direction);
    const std::vector<Stratum> strata = strata_of(passage.perforations);
    for (std::size_t i = 0; i < strata.size(); ++i) {
      const Perforation &piece = passage.perforations[i];
      const double weight = strata[i].radial * piece.share * (piece.end - piece.begin);
      sums[0] += weight;
      sums[1] += weight * width;
      sums[2] += weight * passage.calibration.inside;
    }
  }
  cells_.communicator.reduce(sums, Reduction::sum);
  return {sums[1] / sums[0] / (widths_in_cell * cells_.element.order), sums[0], sums[2] / sums[0]};
}

/// Returns the cause, or nothing. nearby: this rank's pieces of other bores.
const char *WellIndices::find_neighbour(int number, const Reach &reach,
                                        std::span<const Perforation> ring,
                                        std::span<const Perforation> nearby,
                                        const Conditions &conditions) const {
  const std::vector<Perforation> path = perforations_of(path_of(number));
  std::vector<Stratum> own = strata_of(path);
  for (std::size_t i = 0; i < path.size(); ++i) own[i].radial *= path[i].share;
  const std::vector<Stratum> beside = cells_.communicator.all_gather(own);
  enum Sum { inside, better, poorer, barrier, bore };
  std::array<double, 5> sums{};
  const std::vector<Stratum> round = strata_of(ring);
  std::set<Id> pierced;
  for (const Passage &passage : path_of(number).passages) pierced.insert(passage.cell);
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const double on_path = conductance_along(beside, round[i]);
    const double on_ring = round[i].radial * (ring[i].end - ring[i].begin);
    const double weight = on_path * ring[i].share;
    sums[inside] += weight;
    if (pierced.contains(cells_.mesh.simplex_cell[ring[i].simplex])) continue;
    if (on_ring > notable_contrast * on_path) sums[better] += weight;
    if (notable_contrast * on_ring < on_path) sums[poorer] += weight;
  }
  for (std::size_t i = 0; i < path.size(); ++i) {
    const double weight = own[i].radial * (path[i].end - path[i].begin);
    const auto is_near = [&](const Perforation &other) {
      return distance_from(middle_of(path[i]), other) < reach.radius;
    };
    if (runs_beside_barrier(cells_.mesh, conditions, path[i], reach.radius))
      sums[barrier] += weight;
    if (std::ranges::any_of(nearby, is_near)) sums[bore] += weight;
  }
  cells_.communicator.reduce(sums, Reduction::sum);
  const double notable = notable_share * reach.conductance;
  if (sums[better] > notable) return "ground that conducts much better";
  if (sums[poorer] > most_in_poor_ground * sums[inside])
    return "ground that conducts much less, on two sides";
  if (sums[barrier] > 4 * notable) return "a barrier";
  if (sums[bore] > 4 * notable) return "another bore";
  if (sums[inside] < reach.inside * reach.conductance - 3 * notable)
    return "the edge of the ground";
  return nullptr;
}

void WellIndices::warn_of_neighbours(const Conditions &conditions, const Reporter &reporter) {
  if (std::exchange(is_reviewed_, true)) return;
  std::multimap<Id, int> in_cell;
  for (const auto &[number, bore] : bores_) {
    for (const Passage &passage : bore.layouts[0].passages) in_cell.emplace(passage.cell, number);
  }
  for (auto &[number, bore] : bores_) {
    if (bore.is_doubted) continue;
    const Well &well = problem_.wells().at(number);
    const Reach reach = reach_of(bore);
    // Smaller cells resolve all that lies outside the bore.
    if (!(reach.radius > 3 * well.radius)) continue;
    const Layout ring = lay_out(cells_, number, well, reach.radius, ring_strands);
    std::set<int> others;
    for (const Layout *layout : std::array<const Layout *, 2>{bore.layouts.data(), &ring}) {
      for (const Passage &passage : layout->passages) {
        for (auto [at, end] = in_cell.equal_range(passage.cell); at != end; ++at)
          others.insert(at->second);
      }
    }
    others.erase(number);
    std::vector<Perforation> nearby;
    for (const int other : others)
      std::ranges::copy(perforations_of(path_of(other)), std::back_inserter(nearby));
    const char *neighbour =
        find_neighbour(number, reach, perforations_of(ring), nearby, conditions);
    if (neighbour == nullptr) continue;
    bore.is_doubted = true;
    reporter.warn(text("well ", number, " is within ", two_digits(reach.radius), " of ", neighbour,
                       ", which cells of this size cannot resolve, so its drawdown may be off by a "
                       "tenth or more; refine the mesh round it, or move it"));
  }
}

}  // namespace sdhdg
