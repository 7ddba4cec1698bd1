// Polyhedral, pinched, corner-point and layered grids for tests and benchmarks.
#pragma once

#include "support/handle.hpp"

namespace support {

/// Polygons that fill the unit square; hanging nodes are vertices of both neighbours.
struct Plan {
  std::vector<Point> vertices;
  std::vector<Indices> polygons;
};
Plan square_plan(int nx, int ny);
/// Round the points of a lattice, each moved at random.
Plan voronoi_plan(int across, unsigned seed = 1);
/// Every third square is cut in four.
Plan quadtree_plan(int across);

/// The arrays of sdhdg_set_polyhedral_mesh. The generators fill the unit cube, tag its sides as
/// sdhdg_set_grid does, and give the lower half tag::darcy and the upper tag::stokes.
struct Polyhedra {
  std::vector<Point> vertices;
  std::vector<Indices> faces;
  std::vector<std::array<sdhdg_index, 2>> face_cells;
  std::vector<int> face_tags;
  std::vector<int> cell_tags;

  [[nodiscard]] int set_on(const Handle &handle) const;
};
Polyhedra prisms_over(const Plan &plan, int layers);
/// Every third cube is cut in eight.
Polyhedra octree(int across);
/// Shuffles the vertices and the faces, and turns, mirrors and swaps the sides of the faces.
Polyhedra renumbered(const Polyhedra &mesh, unsigned seed);

/// The hexahedra of a box with an even number of layers, in which every other layer thins out
/// and is absent over a part. The cells there stay in the list, with repeated vertices.
TestMesh pinched_box(int across, int layers);

/// The arrays of sdhdg_set_corner_point_grid.
struct CornerPoints {
  /// `pillar(i, j, z)` is a point on a straight pillar. `level(i, j, k, column_i, column_j)` is z
  /// at the top of layer k on pillar (i, j), as a column beside it has it. All tags are tag::darcy.
  CornerPoints(std::array<int, 3> cells, const std::function<Point(int, int, double)> &pillar,
               const std::function<double(int, int, int, int, int)> &level);
  /// From Eclipse's binary EGRID file.
  explicit CornerPoints(const std::string &path);

  std::array<int, 3> shape{};
  std::vector<double> coord;
  std::vector<double> zcorn;
  std::vector<int> tags;

  /// Indices count half cells.
  double &z(int i, int j, int k) { return zcorn[(k * 2 * shape[1] + j) * 2 * shape[0] + i]; }
  int &tag(int i, int j, int k) { return tags[(k * shape[1] + j) * shape[0] + i]; }
  [[nodiscard]] int set_on(const Handle &handle) const;
};
/// A folded reservoir 1 km wide and about 40 m thick at map coordinates, with skew pillars, a
/// zigzag fault and a straight one whose throws change sign, layers that pinch out, and holes.
CornerPoints faulted_reservoir(int across, int layers, unsigned seed);

/// The arrays of sdhdg_set_layered_grid.
struct Layers {
  /// `elevation(centre, level)` is at the top of a layer, in the column with this mean vertex.
  Layers(Plan columns, int layer_count, const std::function<double(const Point &, int)> &elevation);

  Plan plan;
  std::vector<std::vector<double>> levels;  // [layer + 1][column]
  std::vector<int> tags;                    // [layer][column]: tag::darcy

  [[nodiscard]] int set_on(const Handle &handle) const;
};

Indices cell_numbers(const Handle &handle);
/// The largest sum of a cell's fluxes, over the largest flux of that cell or, if that is more, the
/// mean flux of all faces.
double worst_cell_balance(const Handle &handle);

/// The flux from SDHDG_SIDE_X_MIN to SDHDG_SIDE_X_MAX under a unit difference of pressure, by a
/// two-point scheme on the handle's cells and faces with a diagonal mobility.
double two_point_flux(const Handle &handle, const Point &mobility);

}  // namespace support
