// The C calls that set a mesh from lists of cells or faces, or from a file.
#include "api/mesh_input.hpp"

#include <algorithm>
#include <numeric>

#include "api/arguments.hpp"
#include "api/call.hpp"
#include "io/gmsh.hpp"
#include "io/read_file.hpp"
#include "mesh/input_checks.hpp"
#include "mesh/polyhedra.hpp"

namespace sdhdg::api {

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

}  // namespace sdhdg::api

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

void set_cells(Solver &model, int dim, Index vertex_count, const double *coordinates,
               const Rows &cells, const int *cell_tags) {
  set_whole_mesh(model, [&] {
    TaggedMeshInput input;
    input.mesh =
        read_mesh(dim, vertex_count, coordinates, cells, cell_tags, model.options().index_base);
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

}  // namespace

int sdhdg_set_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                   const double *coordinates, sdhdg_index cell_count, const sdhdg_index *cells,
                   const int *cell_tags) {
  return collective_call(solver, "sdhdg_set_mesh", [&] {
    const Rows rows{"cell", cell_count, dim == 2 ? 3 : 4, cells, false};
    set_cells(solver->model, dim, vertex_count, coordinates, rows, cell_tags);
  });
}

int sdhdg_set_mixed_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                         const double *coordinates, sdhdg_index cell_count, int width,
                         const sdhdg_index *cells, const int *cell_tags) {
  return call_with_callbacks(solver, "sdhdg_set_mixed_mesh", [&] {
    const Rows rows{"cell", cell_count, width, cells, true};
    set_cells(solver->model, dim, vertex_count, coordinates, rows, cell_tags);
  });
}

int sdhdg_set_distributed_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                               const sdhdg_index *vertex_numbers, const double *coordinates,
                               sdhdg_index cell_count, int width, const sdhdg_index *cells,
                               const int *cell_tags) {
  return call_with_callbacks(solver, "sdhdg_set_distributed_mesh", [&] {
    Solver &model = solver->model;
    const Rows rows{"cell", cell_count, width, cells, true};
    MeshInput input =
        read_mesh(dim, vertex_count, coordinates, rows, cell_tags, model.options().index_base);
    localise(input, required_array(vertex_numbers, vertex_count, 1, "vertex_numbers"));
    model.problem().set_mesh_part(std::move(input), model.reporter());
    model.forget_mesh();
  });
}

int sdhdg_set_polyhedral_mesh(sdhdg_solver *solver, sdhdg_index vertex_count,
                              const double *coordinates, sdhdg_index face_count,
                              const int *face_sizes, sdhdg_index entry_count,
                              const sdhdg_index *face_vertices, const sdhdg_index *face_cells,
                              const int *face_tags, sdhdg_index cell_count, const int *cell_tags) {
  return collective_call(solver, "sdhdg_set_polyhedral_mesh", [&] {
    set_whole_mesh(solver->model, [&] {
      check_count(vertex_count, "vertex_count");
      check_count(face_count, "face_count");
      check_count(entry_count, "entry_count");
      check_count(cell_count, "cell_count");
      if (cell_count == 0 || 2 * cell_count > face_count) {
        fail(SDHDG_ERROR_ARGUMENT, "cell_count is ", cell_count, " and face_count is ", face_count,
             "; a mesh needs a cell, and each cell four faces");
      }
      Polyhedra polyhedra{required_array(coordinates, vertex_count, 3, "coordinates"),
                          required_array(face_sizes, face_count, 1, "face_sizes"),
                          required_array(face_vertices, entry_count, 1, "face_vertices"),
                          required_array(face_cells, face_count, 2, "face_cells"),
                          optional_array(face_tags, face_count, 1),
                          std::vector<int>(cell_count),
                          solver->model.options().index_base};
      std::ranges::copy(optional_array(cell_tags, cell_count, 1), polyhedra.cell_tags.begin());
      return polyhedral_mesh(polyhedra);
    });
  });
}

int sdhdg_read_gmsh(sdhdg_solver *solver, const char *path) {
  return call_with_callbacks(solver, "sdhdg_read_gmsh", [&] {
    set_whole_mesh(solver->model, [&] {
      const std::vector<std::byte> bytes = read_file(std::string(required_text(path, "path")));
      GmshMesh file = read_gmsh({reinterpret_cast<const char *>(bytes.data()), bytes.size()}, path);
      for (const std::string &warning : file.warnings) {
        solver->model.reporter().warn(text("'", path, "': ", warning));
      }
      file.input.mesh.index_base = solver->model.options().index_base;
      return std::move(file.input);
    });
  });
}
