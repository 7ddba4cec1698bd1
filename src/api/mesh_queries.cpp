// The C calls that describe the mesh to the host.
#include <algorithm>

#include "api/arguments.hpp"
#include "api/call.hpp"
#include "mesh/geometry.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

template <class T>
void store_if_wanted(T *output, Index i, T value) {
  if (output != nullptr) output[i] = value;
}

void store_if_wanted(double *output, Index i, int dim, const Vec3 &value) {
  if (output != nullptr) std::copy_n(value.begin(), dim, output + i * dim);
}

/// `kind` is "cells" or "facets".
int find_tag(const std::map<std::string, int> &names, const char *name, const char *kind) {
  const auto found = names.find(std::string(required_text(name, "name")));
  if (found != names.end()) return found->second;
  std::string known;
  for (const auto &entry : names) known += text(known.empty() ? "'" : ", '", entry.first, "'");
  fail(SDHDG_ERROR_ARGUMENT, "no physical group of ", kind, " has the name '", name, "'; ",
       known.empty() ? "this mesh has no such names, which come from a Gmsh file"
                     : "the names are " + known);
}

std::span<const Id> positions_with_tag(const Problem &problem, int tag) {
  (void)problem.mesh();
  problem.check_facet_tag(tag);
  return problem.facet_tags().with_tag(tag);
}

/// Writes one index for each facet with a tag.
template <class IndexOf>
void list_facets(const Solver &engine, int tag, Index count, Index *output, const char *name,
                 IndexOf index_of) {
  const auto positions = positions_with_tag(engine.problem(), tag);
  check_length(count, count_of(positions),
               tag == SDHDG_ALL ? "tagged facets" : text("facets with tag ", tag));
  const auto indices = required_array(output, count, 1, name);
  const auto &tagged = engine.problem().facet_tags().all();
  for (Index i = 0; i < count; ++i) {
    indices[i] = index_of(tagged[positions[i]]) + engine.options().index_base;
  }
}

}  // namespace

int sdhdg_find_cell_tag(const sdhdg_solver *solver, const char *name, int *tag) {
  return local_call(solver, "sdhdg_find_cell_tag", [&] {
    (void)solver->engine.problem().mesh();
    required(tag, "tag") = find_tag(solver->engine.problem().names().cells, name, "cells");
  });
}

int sdhdg_find_facet_tag(const sdhdg_solver *solver, const char *name, int *tag) {
  return local_call(solver, "sdhdg_find_facet_tag", [&] {
    (void)solver->engine.problem().mesh();
    required(tag, "tag") = find_tag(solver->engine.problem().names().facets, name, "facets");
  });
}

int sdhdg_get_mesh_size(const sdhdg_solver *solver, int *dim, sdhdg_index *vertex_count,
                        sdhdg_index *cell_count, sdhdg_index *face_count) {
  return local_call(solver, "sdhdg_get_mesh_size", [&] {
    const Mesh &mesh = solver->engine.problem().mesh();
    store_if_wanted(dim, 0, mesh.dim);
    store_if_wanted<Index>(vertex_count, 0, mesh.host_vertex_count);
    store_if_wanted<Index>(cell_count, 0, mesh.cell_count());
    store_if_wanted<Index>(face_count, 0, mesh.face_count());
  });
}

int sdhdg_get_vertices(const sdhdg_solver *solver, sdhdg_index count, double *coordinates) {
  return local_call(solver, "sdhdg_get_vertices", [&] {
    const Mesh &mesh = solver->engine.problem().mesh();
    check_length(count, mesh.host_vertex_count, "vertices");
    const auto output = required_array(coordinates, count, mesh.dim, "coordinates");
    std::copy_n(mesh.coordinates.begin(), output.size(), output.begin());
  });
}

int sdhdg_get_cells(const sdhdg_solver *solver, sdhdg_index count, int *tags, double *volumes,
                    double *centroids) {
  return local_call(solver, "sdhdg_get_cells", [&] {
    const Mesh &mesh = solver->engine.problem().mesh();
    check_length(count, mesh.cell_count(), "cells");
    for (Id cell = 0; cell < count; ++cell) {
      const CellGeometry geometry = cell_geometry(mesh, cell);
      store_if_wanted(tags, cell, mesh.cell_tags[cell]);
      store_if_wanted(volumes, cell, geometry.volume);
      store_if_wanted(centroids, cell, mesh.dim, geometry.centroid);
    }
  });
}

int sdhdg_get_faces(const sdhdg_solver *solver, sdhdg_index count, sdhdg_index *vertices,
                    sdhdg_index *cells) {
  return local_call(solver, "sdhdg_get_faces", [&] {
    const Mesh &mesh = solver->engine.problem().mesh();
    check_length(count, mesh.face_count(), "faces");
    const Index base = solver->engine.options().index_base;
    const Index width = 2 * mesh.dim - 2;
    for (Index face = 0; face < count; ++face) {
      for (int i = 0; i < width; ++i) {
        const Id vertex = mesh.face_vertices[face][i];
        store_if_wanted(vertices, face * width + i,
                        vertex == none ? Index{SDHDG_NONE} : mesh.vertex_number(vertex) + base);
      }
      for (int i = 0; i < 2; ++i) {
        const Id cell = mesh.face_cells[face][i];
        store_if_wanted(cells, 2 * face + i, cell == none ? Index{SDHDG_NONE} : cell + base);
      }
    }
  });
}

int sdhdg_get_face_geometry(const sdhdg_solver *solver, sdhdg_index count, double *areas,
                            double *centroids, double *normals) {
  return local_call(solver, "sdhdg_get_face_geometry", [&] {
    const Mesh &mesh = solver->engine.problem().mesh();
    check_length(count, mesh.face_count(), "faces");
    for (Id face = 0; face < count; ++face) {
      const FaceGeometry geometry = face_geometry(mesh, face);
      store_if_wanted(areas, face, geometry.area);
      store_if_wanted(centroids, face, mesh.dim, geometry.centroid);
      store_if_wanted(normals, face, mesh.dim, geometry.normal);
    }
  });
}

int sdhdg_get_facet_count(const sdhdg_solver *solver, int facet_tag, sdhdg_index *count) {
  return local_call(solver, "sdhdg_get_facet_count", [&] {
    required(count, "count") = count_of(positions_with_tag(solver->engine.problem(), facet_tag));
  });
}

int sdhdg_get_facet_faces(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                          sdhdg_index *faces) {
  return local_call(solver, "sdhdg_get_facet_faces", [&] {
    list_facets(solver->engine, facet_tag, count, faces, "faces",
                [](const TaggedFace &tagged) { return tagged.face; });
  });
}

int sdhdg_get_facet_numbers(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                            sdhdg_index *numbers) {
  return local_call(solver, "sdhdg_get_facet_numbers", [&] {
    list_facets(solver->engine, facet_tag, count, numbers, "numbers",
                [](const TaggedFace &tagged) { return tagged.number; });
  });
}

int sdhdg_get_vertex_numbers(const sdhdg_solver *solver, sdhdg_index count, sdhdg_index *numbers) {
  return local_call(solver, "sdhdg_get_vertex_numbers", [&] {
    const Mesh &mesh = solver->engine.problem().mesh();
    check_length(count, mesh.host_vertex_count, "vertices");
    const auto output = required_array(numbers, count, 1, "numbers");
    for (Id vertex = 0; vertex < count; ++vertex) {
      output[vertex] = mesh.vertex_number(vertex) + solver->engine.options().index_base;
    }
  });
}

int sdhdg_get_cell_numbers(const sdhdg_solver *solver, sdhdg_index count, sdhdg_index *numbers) {
  return local_call(solver, "sdhdg_get_cell_numbers", [&] {
    const Mesh &mesh = solver->engine.problem().mesh();
    check_length(count, mesh.cell_count(), "cells");
    const auto output = required_array(numbers, count, 1, "numbers");
    for (Id cell = 0; cell < count; ++cell) {
      output[cell] = mesh.cell_number(cell) + solver->engine.options().index_base;
    }
  });
}
