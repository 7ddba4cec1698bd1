#include "results/points.hpp"

#include "results/fields.hpp"

namespace sdhdg {
namespace {

/// Lines up with no usual mesh, so that two simplices at a point hardly ever lie equally far along.
constexpr Vec3 tie_direction = {0.7548776662466927, 0.5698402909980532, 0.3247179572447460};

Location choose(const Mesh &mesh, const RegionOfSimplex &region_of, int region, const Vec3 &point,
                std::span<const Location> candidates) {
  if (region == SDHDG_ALL && candidates.size() == 1) return candidates[0];
  Location best;
  std::pair<bool, double> best_rank;
  for (const Location &candidate : candidates) {
    const int own_region = region_of(candidate.simplex);
    if (region != SDHDG_ALL && own_region == 0) {
      fail(SDHDG_ERROR_STATE, "the point ", point_text(point, mesh.dim),
           " lies in a cell with tag ", mesh.cell_tags[mesh.simplex_cell[candidate.simplex]],
           ", which has no region; call sdhdg_set_region first, or pass SDHDG_ALL");
    }
    if (region != SDHDG_ALL && own_region != region) continue;
    if (candidates.size() == 1) return candidate;
    const std::pair rank(own_region == SDHDG_STOKES,
                         dot(simplex_centroid(mesh, candidate.simplex) - point, tie_direction));
    if (best.simplex == none || rank > best_rank) {
      best = candidate;
      best_rank = rank;
    }
  }
  return best;
}

[[noreturn]] void refuse_outside(const MeshPart &part, int region, const Vec3 &point,
                                 Index number) {
  std::vector<Location> found;
  part.locator().find_all(point, found);
  const std::string subject = text("point ", number, " at ", point_text(point, part.mesh.dim));
  if (!found.empty()) {
    fail(SDHDG_ERROR_OUTSIDE, subject, " lies outside the ", region_name(region),
         " region; pass the other region or SDHDG_ALL");
  }
  fail(SDHDG_ERROR_OUTSIDE, subject, " lies outside ",
       part.communicator.size() == 1 ? "the mesh" : "this rank's cells",
       "; sdhdg_locate tells which points are inside");
}

}  // namespace

std::vector<Location> locate_points(const MeshPart &part, const RegionOfSimplex &region_of,
                                    int region, std::span<const double> points) {
  const int dim = part.mesh.dim;
  const Locator &locator = part.locator();
  std::vector<Location> locations(points.size() / dim);
  std::vector<Location> candidates;
  for (const Id i : locator.search_order(points)) {
    const Vec3 point = to_vec3(row(points, i, dim).data(), dim);
    locator.find_all(point, candidates);
    locations[i] = choose(part.mesh, region_of, region, point, candidates);
  }
  return locations;
}

std::vector<Location> locate_inside(const MeshPart &part, const RegionOfSimplex &region_of,
                                    int region, std::span<const double> points, int index_base) {
  const int dim = part.mesh.dim;
  std::vector<Location> locations = locate_points(part, region_of, region, points);
  for (Id i = 0; i < count_of(locations); ++i) {
    if (locations[i].simplex != none) continue;
    refuse_outside(part, region, to_vec3(row(points, i, dim).data(), dim), i + index_base);
  }
  return locations;
}

void evaluate_fields(const Solution &solution, std::span<const Location> locations,
                     std::span<double> velocity, std::span<double> pressure) {
  const int dim = solution.dim();
  const Basis basis(dim, solution.order);
  const Fields fields(solution);
  std::array<double, max_basis_size> values{};
  for (Id i = 0; i < count_of(locations); ++i) {
    const auto &[simplex, xi] = locations[i];
    basis.evaluate(xi, values.data());
    if (!velocity.empty()) store_row(velocity, i, dim, fields.velocity(simplex, values.data()));
    if (!pressure.empty()) pressure[i] = fields.pressure(simplex, values.data());
  }
}

void evaluate_gradient(const Solution &solution, std::span<const Location> locations,
                       std::span<double> gradient) {
  const int dim = solution.dim();
  const Basis basis(dim, solution.order);
  const Fields fields(solution);
  std::array<Vec3, max_basis_size> gradients{};
  for (Id n = 0; n < count_of(locations); ++n) {
    const auto &[simplex, xi] = locations[n];
    basis.differentiate(xi, gradients.data());
    const Mat3 value = fields.velocity_gradient(
        simplex, simplex_geometry(solution.domain->mesh, simplex), gradients.data());
    for (int i = 0; i < dim; ++i) store_row(gradient, Index{n} * dim + i, dim, value[i]);
  }
}

}  // namespace sdhdg
