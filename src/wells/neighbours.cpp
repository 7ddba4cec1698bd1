// Warns of what lies so near a bore that its index cannot make up for it.
#include "core/two_digits.hpp"
#include "wells/indices.hpp"

namespace sdhdg {
namespace {

// Shares of a bore's ring, as a mean by conductance.
constexpr double most_in_better_ground = 0.04;
/// The index allows for one face of poorer ground, which takes up to a half.
constexpr double most_in_poorer_ground = 0.55;
constexpr double most_outside = 0.3;
/// Of the path, beside a barrier or another bore.
constexpr double most_beside = 0.15;

/// The sine of the greatest angle at which a facet still runs beside the path.
constexpr double steepest_barrier = 0.3;

Vec3 middle_of(const Perforation &piece) { return 0.5 * (piece.from + piece.to); }

double distance_from(const Vec3 &point, std::span<const Vec3> path) {
  double least = HUGE_VAL;
  for (int leg = 0; leg < leg_count(path); ++leg) {
    const Vec3 step = leg_end(path, leg) - path[leg];
    const double along = step == Vec3{} ? 0 : dot(point - path[leg], step) / dot(step, step);
    least = std::min(least, norm(point - path[leg] - std::clamp(along, 0.0, 1.0) * step));
  }
  return least;
}

}  // namespace

/// A barrier counts if it resists as much as the ground within the reach does.
bool WellIndices::is_beside_barrier(const Perforation &piece, double mobility, double reach) const {
  const Mesh &mesh = cells_.mesh;
  const Id cell = mesh.simplex_cell[piece.simplex];
  for (Id simplex = mesh.cell_simplices[cell]; simplex < mesh.cell_simplices[cell + 1]; ++simplex) {
    for (int side = 0; side <= mesh.dim; ++side) {
      const Sample resistance = data_.barrier_resistance[mesh.simplex_facets[simplex][side]];
      if (mobility * resistance.largest(cells_.element.facet_rule.size()) < reach) continue;
      const Corners corners = stated_corners(mesh, simplex);
      const Vec3 normal = unit(simplex_geometry(corners, mesh.dim).area_normal(side));
      if (std::abs(dot(normal, piece.direction)) < steepest_barrier &&
          std::abs(dot(normal, corners[side == 0 ? 1 : 0] - middle_of(piece))) < reach)
        return true;
    }
  }
  return false;
}

/// The paths of the other bores that move water, and may come within the reach of this one.
std::vector<std::span<const Vec3>> WellIndices::paths_near(int number, double reach) const {
  std::vector<std::span<const Vec3>> paths;
  const std::vector<Vec3> &own = problem_.wells().at(number).path;
  reach += length_of(own);
  for (const auto &[other, well] : problem_.wells()) {
    if (other != number && well.has_bore() && (well.rate != 0 || well.pressure) &&
        distance_from(own[0], well.path) < reach)
      paths.emplace_back(well.path);
  }
  return paths;
}

/// Returns the warning, or nothing.
std::string WellIndices::review(int number) const {
  const std::vector<Passage> &passages = path_of(number).passages;
  double widest = 0;
  for (const Passage &passage : passages) widest = std::max(widest, passage.survey.radius);
  const auto others = paths_near(number, widest);
  enum Sum { all, radius, better, poorer, outside, barrier, bore };
  std::array<double, 7> sums{};
  for (const Passage &passage : passages) {
    if (passage.calibration.pressure.empty()) continue;
    const Survey &ring = passage.survey;
    const std::vector<Stratum> strata = strata_of(passage.perforations);
    for (std::size_t i = 0; i < strata.size(); ++i) {
      const Perforation &piece = passage.perforations[i];
      const auto is_near = [&](auto path) {
        return distance_from(middle_of(piece), path) < ring.radius;
      };
      const double weight = strata[i].radial * piece.share * (piece.end - piece.begin);
      sums[all] += weight;
      sums[radius] += weight * ring.radius;
      sums[better] += weight * ring.better;
      sums[poorer] += weight * ring.poorer / passage.calibration.inside;
      sums[outside] += weight * (1 - ring.inside / passage.calibration.inside);
      sums[barrier] += is_beside_barrier(piece, strata[i].radial, ring.radius) ? weight : 0;
      sums[bore] += std::ranges::any_of(others, is_near) ? weight : 0;
    }
  }
  cells_.communicator.reduce(sums, Reduction::sum);
  const auto mean = [&](Sum sum) { return sums[sum] / sums[all]; };
  // Smaller cells resolve all that lies outside the bore.
  if (!(mean(radius) > 3 * problem_.wells().at(number).radius)) return {};
  const auto warning = [&](const char *neighbour) {
    return text("well ", number, " is within ", two_digits(mean(radius)), " of ", neighbour,
                ", which cells of this size cannot resolve, so its drawdown may be off by a tenth "
                "or more; refine the mesh round it, or move it");
  };
  if (mean(better) > most_in_better_ground) return warning("ground that conducts much better");
  if (mean(poorer) > most_in_poorer_ground)
    return warning("ground that conducts much less, on two sides");
  if (mean(outside) > most_outside) return warning("the edge of the ground");
  if (mean(barrier) > most_beside) return warning("a barrier");
  if (mean(bore) > most_beside) return warning("another bore");
  return {};
}

void WellIndices::warn_of_neighbours(const Reporter &reporter) {
  if (std::exchange(is_reviewed_, true)) return;
  for (auto &[number, bore] : bores_) {
    if (bore.is_doubted) continue;
    const std::string warning = review(number);
    bore.is_doubted = !warning.empty();
    if (bore.is_doubted) reporter.warn(warning);
  }
}

}  // namespace sdhdg
