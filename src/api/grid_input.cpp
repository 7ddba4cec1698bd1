// The C calls that set a rectilinear, corner-point or layered grid.
#include "api/arguments.hpp"
#include "api/call.hpp"
#include "api/mesh_input.hpp"
#include "mesh/corner_point.hpp"
#include "mesh/grid.hpp"
#include "mesh/layered.hpp"
#include "mesh/polygon.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

std::span<const double> read_planes(Index count, const double *planes, const char *axis) {
  const std::string name = text(axis, "_count");
  check_count(count, name.c_str());
  if (count < 2)
    fail(SDHDG_ERROR_ARGUMENT, name, " is ", count, "; an axis needs 2 planes or more");
  return required_array(planes, count, 1, axis);
}

Index grid_cell_count(const Grid &grid) {
  double vertices = 1;
  double cells = 1;
  for (const auto planes : grid.planes) {
    if (planes.empty()) continue;
    vertices *= count_of(planes);
    cells *= count_of(planes) - 1;
  }
  if (vertices > max_count) {
    fail(SDHDG_ERROR_LIMIT, "the grid has ", vertices, " points; the limit is ", max_count);
  }
  return static_cast<Index>(cells);
}

/// The most cells of a corner-point or layered grid, so that their corners can be counted.
constexpr Index max_grid_cells = max_count / 8;

void check_extent(Index count, const char *name) {
  check_count(count, name);
  if (count == 0) fail(SDHDG_ERROR_ARGUMENT, name, " is 0; it must be 1 or more");
}

void check_cell_total(double count) {
  if (count <= max_grid_cells) return;
  fail(SDHDG_ERROR_LIMIT, "the grid has ", count, " cells; the limit is ", max_grid_cells);
}

}  // namespace

int sdhdg_set_grid(sdhdg_solver *solver, sdhdg_index x_count, const double *x, sdhdg_index y_count,
                   const double *y, sdhdg_index z_count, const double *z, sdhdg_index cell_count,
                   const int *cell_tags) {
  return collective_call(solver, "sdhdg_set_grid", [&] {
    set_whole_mesh(solver->model, [&] {
      Grid grid;
      grid.index_base = solver->model.options().index_base;
      grid.planes[0] = read_planes(x_count, x, "x");
      grid.planes[1] = read_planes(y_count, y, "y");
      if (z_count != 0) grid.planes[2] = read_planes(z_count, z, "z");
      if (cell_count != grid_cell_count(grid)) {
        fail(SDHDG_ERROR_ARGUMENT, "cell_count is ", cell_count, ", but the planes make ",
             grid_cell_count(grid), " cells; count the inactive ones too");
      }
      grid.cell_tags = optional_array(cell_tags, cell_count, 1);
      return grid_mesh(grid);
    });
  });
}

int sdhdg_set_corner_point_grid(sdhdg_solver *solver, sdhdg_index nx, sdhdg_index ny,
                                sdhdg_index nz, const double *coord, const double *zcorn,
                                const int *cell_tags) {
  return call_with_callbacks(solver, "sdhdg_set_corner_point_grid", [&] {
    set_whole_mesh(solver->model, [&] {
      check_extent(nx, "nx");
      check_extent(ny, "ny");
      check_extent(nz, "nz");
      check_cell_total(static_cast<double>(nx * ny) * static_cast<double>(nz));
      return corner_point_mesh({{nx, ny, nz},
                                required_array(coord, (nx + 1) * (ny + 1), 6, "coord"),
                                required_array(zcorn, nx * ny * nz, 8, "zcorn"),
                                optional_array(cell_tags, nx * ny * nz, 1),
                                solver->model.options().index_base});
    });
  });
}

int sdhdg_set_layered_grid(sdhdg_solver *solver, sdhdg_index vertex_count,
                           const double *coordinates, sdhdg_index column_count, int width,
                           const sdhdg_index *columns, sdhdg_index layer_count, const double *top,
                           const double *bottoms, const int *cell_tags) {
  return call_with_callbacks(solver, "sdhdg_set_layered_grid", [&] {
    const Options &options = solver->model.options();
    set_whole_mesh(solver->model, [&] {
      check_extent(column_count, "column_count");
      check_extent(layer_count, "layer_count");
      check_count(vertex_count, "vertex_count");
      check_cell_total(static_cast<double>(std::max(column_count, vertex_count / 4) * layer_count));
      check_width(width, 3, max_face_vertices);
      required(columns, "columns");
      const Rows rows{"column", column_count, width, columns, true};
      return layered_mesh(
          {read_mesh(2, vertex_count, coordinates, rows, nullptr, options.index_base), layer_count,
           required_array(top, column_count, 1, "top"),
           required_array(bottoms, layer_count, column_count, "bottoms"),
           optional_array(cell_tags, layer_count, column_count), options.allow_thin_walls});
    });
  });
}
