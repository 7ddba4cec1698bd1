// Finds points in this rank's cells, and reads the solution there.
#pragma once

#include <functional>

#include "scheme/system/solution.hpp"

namespace sdhdg {

/// SDHDG_STOKES, SDHDG_DARCY, or 0 for a simplex that has no region yet.
using RegionOfSimplex = std::function<int(Id)>;

/// The simplex of `region` that holds each of points [][dim], or `none`. Where several do, Stokes
/// goes before Darcy, and then their position decides, not their numbers.
std::vector<Location> locate_points(const MeshPart &part, const RegionOfSimplex &region_of,
                                    int region, std::span<const double> points);

/// As locate_points, but refuses a point that no simplex of the region holds.
std::vector<Location> locate_inside(const MeshPart &part, const RegionOfSimplex &region_of,
                                    int region, std::span<const double> points, int index_base);

/// velocity: [location][dim]; pressure: [location]. An empty output is left out.
void evaluate_fields(const Solution &solution, std::span<const Location> locations,
                     std::span<double> velocity, std::span<double> pressure);

/// gradient: [location][i][j] = du_i/dx_j
void evaluate_gradient(const Solution &solution, std::span<const Location> locations,
                       std::span<double> gradient);

}  // namespace sdhdg
