// The C calls that set a mesh, its tags and its regions.
#include <algorithm>
#include <numeric>

#include "api/arguments.hpp"
#include "api/call.hpp"
#include "io/gmsh.hpp"
#include "io/read_file.hpp"
#include "mesh/grid.hpp"
#include "mesh/input_checks.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

/// A [count][width] array of vertex numbers.
struct Rows {
  const char *item;  // "cell" or "facet"
  Index count;
  int width;
  const Index *data;
  bool may_be_short;

  /// Row i up to its padding, with no number below the base.
  [[nodiscard]] std::span<const Index> vertices(Index i, int base) const {
    std::span<const Index> listed(data + i * width, width);
    while (may_be_short && !listed.empty() && listed.back() == SDHDG_NONE) {
      listed = listed.first(listed.size() - 1);
    }
    for (const Index vertex : listed) {
      if (vertex >= base) continue;
      fail(SDHDG_ERROR_MESH, item, " ", i + base, " has vertex ", vertex, ", which is out of range",
           may_be_short ? ", and only a row's end may be padded, with SDHDG_NONE" : "",
           index_base_hint(base));
    }
    return listed;
  }
};

void check_width(int width, int least, int most) {
  if (width < least || width > most) {
    fail(SDHDG_ERROR_ARGUMENT, "width is ", width, "; it must be from ", least, " to ", most);
  }
}

MeshInput read_mesh(int dim, Index vertex_count, const double *coordinates, const Rows &cells,
                    const int *cell_tags, int base) {
  if (dim != 2 && dim != 3) fail(SDHDG_ERROR_ARGUMENT, "dim is ", dim, "; it must be 2 or 3");
  check_count(vertex_count, "vertex_count");
  check_count(cells.count, "cell_count");
  check_width(cells.width, dim + 1, max_polygon_vertices);
  const auto points = required_array(coordinates, vertex_count, dim, "coordinates");
  required_array(cells.data, cells.count, cells.width, "cells");

  MeshInput input;
  input.dim = dim;
  input.index_base = base;
  input.coordinates.assign(points.begin(), points.end());
  input.cell_offsets.reserve(cells.count + 1);
  input.cell_vertices.reserve(cells.count * (dim + 1));
  input.cell_offsets.push_back(0);
  for (Index cell = 0; cell < cells.count; ++cell) {
    for (const Index vertex : cells.vertices(cell, base)) {
      input.cell_vertices.push_back(vertex - base);
    }
    input.cell_offsets.push_back(std::ssize(input.cell_vertices));
  }
  input.cell_tags.resize(cells.count);
  std::ranges::copy(optional_array(cell_tags, cells.count, 1), input.cell_tags.begin());
  return input;
}

/// Sets the mesh that `read` gives on the root.
template <class Read>
void set_whole_mesh(Solver &engine, Read read) {
  engine.problem().set_whole_mesh(engine.communicator().is_root() ? read() : TaggedMeshInput{});
  engine.forget_mesh();
}

void set_cells(Solver &engine, int dim, Index vertex_count, const double *coordinates,
               const Rows &cells, const int *cell_tags) {
  set_whole_mesh(engine, [&] {
    TaggedMeshInput input;
    input.mesh =
        read_mesh(dim, vertex_count, coordinates, cells, cell_tags, engine.options().index_base);
    if (cells.count == 0) fail(SDHDG_ERROR_ARGUMENT, "cell_count is 0; a mesh needs a cell");
    return input;
  });
}

/// Sorts the vertices by global number, and turns the cells' global numbers into positions.
void localise(MeshInput &input, std::span<const Index> numbers) {
  const int base = input.index_base;
  std::vector<Id> order(numbers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Id vertex) { return numbers[vertex]; });
  std::vector<double> coordinates;
  coordinates.reserve(input.coordinates.size());
  std::vector<Index> &sorted = input.vertex_numbers;
  for (const Id vertex : order) {
    if (numbers[vertex] < base) {
      fail(SDHDG_ERROR_MESH, "vertex_numbers holds ", numbers[vertex], ", which is out of range",
           index_base_hint(base));
    }
    if (!sorted.empty() && sorted.back() == numbers[vertex] - base) {
      fail(SDHDG_ERROR_MESH, "vertex_numbers holds ", numbers[vertex],
           " twice; give each vertex once on a rank");
    }
    sorted.push_back(numbers[vertex] - base);
    const auto point = row(input.coordinates, vertex, input.dim);
    coordinates.insert(coordinates.end(), point.begin(), point.end());
  }
  input.coordinates = std::move(coordinates);

  for (Id cell = 0; cell < count_of(input.cell_tags); ++cell) {
    for (Index i = input.cell_offsets[cell]; i < input.cell_offsets[cell + 1]; ++i) {
      Index &vertex = input.cell_vertices[i];
      const auto found = std::ranges::lower_bound(sorted, vertex);
      if (found == sorted.end() || *found != vertex) {
        fail(SDHDG_ERROR_MESH, "cell ", cell + base, " has vertex ", vertex + base,
             ", which is not in this rank's vertex_numbers; give cells in global numbers, and "
             "each rank all the vertices of its cells");
      }
      vertex = found - sorted.begin();
    }
  }
}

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

void tag_facets(Solver &engine, const Rows &facets, const int *facet_tags) {
  const int dim = engine.problem().mesh().dim;
  FacetInput input;
  if (engine.communicator().is_root() || !engine.problem().is_partitioned()) {
    check_count(facets.count, "facet_count");
    check_width(facets.width, dim, 4);
    required_array(facets.data, facets.count, facets.width, "facets");
    const auto tags = required_array(facet_tags, facets.count, 1, "facet_tags");
    input.tags.assign(tags.begin(), tags.end());
    input.vertices.assign(facets.count, {none, none, none, none});
    const int base = engine.options().index_base;
    for (Index i = 0; i < facets.count; ++i) {
      std::ranges::transform(facets.vertices(i, base), input.vertices[i].begin(),
                             [base](Index vertex) { return vertex - base; });
    }
  }
  engine.problem().tag_facets(input);
}

}  // namespace

int sdhdg_set_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                   const double *coordinates, sdhdg_index cell_count, const sdhdg_index *cells,
                   const int *cell_tags) {
  return collective_call(solver, "sdhdg_set_mesh", [&] {
    const Rows rows{"cell", cell_count, dim == 2 ? 3 : 4, cells, false};
    set_cells(solver->engine, dim, vertex_count, coordinates, rows, cell_tags);
  });
}

int sdhdg_set_mixed_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                         const double *coordinates, sdhdg_index cell_count, int width,
                         const sdhdg_index *cells, const int *cell_tags) {
  return collective_call(solver, "sdhdg_set_mixed_mesh", [&] {
    const Rows rows{"cell", cell_count, width, cells, true};
    set_cells(solver->engine, dim, vertex_count, coordinates, rows, cell_tags);
  });
}

int sdhdg_set_distributed_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                               const sdhdg_index *vertex_numbers, const double *coordinates,
                               sdhdg_index cell_count, int width, const sdhdg_index *cells,
                               const int *cell_tags) {
  return collective_call(solver, "sdhdg_set_distributed_mesh", [&] {
    Solver &engine = solver->engine;
    const Rows rows{"cell", cell_count, width, cells, true};
    MeshInput input =
        read_mesh(dim, vertex_count, coordinates, rows, cell_tags, engine.options().index_base);
    localise(input, required_array(vertex_numbers, vertex_count, 1, "vertex_numbers"));
    engine.problem().set_mesh_part(std::move(input));
    engine.forget_mesh();
  });
}

int sdhdg_set_grid(sdhdg_solver *solver, sdhdg_index x_count, const double *x, sdhdg_index y_count,
                   const double *y, sdhdg_index z_count, const double *z, sdhdg_index cell_count,
                   const int *cell_tags) {
  return collective_call(solver, "sdhdg_set_grid", [&] {
    set_whole_mesh(solver->engine, [&] {
      Grid grid;
      grid.index_base = solver->engine.options().index_base;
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

int sdhdg_read_gmsh(sdhdg_solver *solver, const char *path) {
  return call_with_callbacks(solver, "sdhdg_read_gmsh", [&] {
    set_whole_mesh(solver->engine, [&] {
      const std::vector<std::byte> bytes = read_file(std::string(required_text(path, "path")));
      GmshMesh file = read_gmsh({reinterpret_cast<const char *>(bytes.data()), bytes.size()}, path);
      for (const std::string &warning : file.warnings) {
        solver->engine.reporter().warn(text("'", path, "': ", warning));
      }
      file.input.mesh.index_base = solver->engine.options().index_base;
      return std::move(file.input);
    });
  });
}

int sdhdg_tag_facets(sdhdg_solver *solver, sdhdg_index facet_count, const sdhdg_index *facets,
                     const int *facet_tags) {
  return collective_call(solver, "sdhdg_tag_facets", [&] {
    const int dim = solver->engine.problem().mesh().dim;
    tag_facets(solver->engine, {"facet", facet_count, dim, facets, false}, facet_tags);
  });
}

int sdhdg_tag_mixed_facets(sdhdg_solver *solver, sdhdg_index facet_count, int width,
                           const sdhdg_index *facets, const int *facet_tags) {
  return collective_call(solver, "sdhdg_tag_mixed_facets", [&] {
    tag_facets(solver->engine, {"facet", facet_count, width, facets, true}, facet_tags);
  });
}

int sdhdg_tag_between(sdhdg_solver *solver, int first_cell_tag, int second_cell_tag,
                      int facet_tag) {
  return collective_call(solver, "sdhdg_tag_between", [&] {
    solver->engine.problem().tag_between(first_cell_tag, second_cell_tag, facet_tag);
  });
}

int sdhdg_set_region(sdhdg_solver *solver, int cell_tag, int region) {
  return collective_call(solver, "sdhdg_set_region",
                         [&] { solver->engine.problem().set_region(cell_tag, region); });
}
