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

/// The number of a face's i-th vertex, counted round it in the host's direction.
Index face_vertex(const Mesh &mesh, Index face, int i) {
  const auto ring = mesh.face_vertices[face];
  const int size = count_of(ring);
  return mesh.vertex_number(ring[(size + mesh.face_direction(face) * i) % size]);
}

/// Stores a face's first and second cell in the host's order.
void store_cells(Index *output, const Mesh &mesh, Index face, std::array<Index, 2> cells,
                 Index base) {
  if (mesh.face_direction(face) < 0) std::swap(cells[0], cells[1]);
  for (int i = 0; i < 2; ++i)
    store_if_wanted(output, 2 * face + i, cells[i] == none ? Index{SDHDG_NONE} : cells[i] + base);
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
void list_facets(const Solver &model, int tag, Index count, Index *output, const char *name,
                 IndexOf index_of) {
  const auto positions = positions_with_tag(model.problem(), tag);
  check_length(count, count_of(positions),
               tag == SDHDG_ALL ? "tagged facets" : text("facets with tag ", tag));
  const auto indices = required_array(output, count, 1, name);
  const auto &tagged = model.problem().facet_tags().all();
  for (Index i = 0; i < count; ++i) {
    indices[i] = index_of(tagged[positions[i]]) + model.options().index_base;
  }
}

}  // namespace

int sdhdg_find_cell_tag(const sdhdg_solver *solver, const char *name, int *tag) {
  return local_call(solver, "sdhdg_find_cell_tag", [&] {
    (void)solver->model.problem().mesh();
    required(tag, "tag") = find_tag(solver->model.problem().names().cells, name, "cells");
  });
}

int sdhdg_find_facet_tag(const sdhdg_solver *solver, const char *name, int *tag) {
  return local_call(solver, "sdhdg_find_facet_tag", [&] {
    (void)solver->model.problem().mesh();
    required(tag, "tag") = find_tag(solver->model.problem().names().facets, name, "facets");
  });
}

int sdhdg_get_mesh_size(const sdhdg_solver *solver, int *dim, sdhdg_index *vertex_count,
                        sdhdg_index *cell_count, sdhdg_index *face_count) {
  return local_call(solver, "sdhdg_get_mesh_size", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    store_if_wanted(dim, 0, mesh.dim);
    store_if_wanted<Index>(vertex_count, 0, mesh.host_vertex_count);
    store_if_wanted<Index>(cell_count, 0, mesh.cell_count());
    store_if_wanted<Index>(face_count, 0, mesh.face_count());
  });
}

int sdhdg_get_vertices(const sdhdg_solver *solver, sdhdg_index count, double *coordinates) {
  return local_call(solver, "sdhdg_get_vertices", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    check_length(count, mesh.host_vertex_count, "vertices");
    const auto output = required_array(coordinates, count, mesh.dim, "coordinates");
    std::copy_n(mesh.coordinates.begin(), output.size(), output.begin());
  });
}

int sdhdg_get_cells(const sdhdg_solver *solver, sdhdg_index count, int *tags, double *volumes,
                    double *centroids) {
  return local_call(solver, "sdhdg_get_cells", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    check_length(count, mesh.cell_count(), "cells");
    for (Id cell = 0; cell < count; ++cell) {
      store_if_wanted(tags, cell, mesh.cell_tags[cell]);
      if (volumes != nullptr) volumes[cell] = stated_volume(mesh, cell);
      store_if_wanted(centroids, cell, mesh.dim, cell_geometry(mesh, cell).centroid);
    }
  });
}

int sdhdg_get_faces(const sdhdg_solver *solver, sdhdg_index count, sdhdg_index *vertices,
                    sdhdg_index *cells) {
  return local_call(solver, "sdhdg_get_faces", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    check_length(count, mesh.face_count(), "faces");
    const Index base = solver->model.options().index_base;
    const Index width = 2 * mesh.dim - 2;
    for (Index face = 0; face < count; ++face) {
      const Index size = std::ssize(mesh.face_vertices[face]);
      for (int i = 0; i < width; ++i) {
        const bool is_listed = i < size && size <= width;
        store_if_wanted(vertices, face * width + i,
                        is_listed ? face_vertex(mesh, face, i) + base : Index{SDHDG_NONE});
      }
      store_cells(cells, mesh, face, {mesh.face_cells[face][0], mesh.face_cells[face][1]}, base);
    }
  });
}

int sdhdg_get_face_sizes(const sdhdg_solver *solver, sdhdg_index count, int *sizes) {
  return local_call(solver, "sdhdg_get_face_sizes", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    check_length(count, mesh.face_count(), "faces");
    const auto output = required_array(sizes, count, 1, "sizes");
    for (Id face = 0; face < count; ++face) output[face] = count_of(mesh.face_vertices[face]);
  });
}

int sdhdg_get_face_vertices(const sdhdg_solver *solver, sdhdg_index count, sdhdg_index *vertices) {
  return local_call(solver, "sdhdg_get_face_vertices", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    check_length(count, std::ssize(mesh.face_vertices.flat()), "vertices round all faces");
    auto next = required_array(vertices, count, 1, "vertices").begin();
    for (Id face = 0; face < mesh.face_count(); ++face) {
      for (int i = 0; i < count_of(mesh.face_vertices[face]); ++i)
        *next++ = face_vertex(mesh, face, i) + solver->model.options().index_base;
    }
  });
}

int sdhdg_get_face_geometry(const sdhdg_solver *solver, sdhdg_index count, double *areas,
                            double *centroids, double *normals) {
  return local_call(solver, "sdhdg_get_face_geometry", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    check_length(count, mesh.face_count(), "faces");
    for (Id face = 0; face < count; ++face) {
      const FaceGeometry geometry = face_geometry(mesh, face);
      store_if_wanted(areas, face, geometry.area);
      store_if_wanted(centroids, face, mesh.dim, geometry.centroid);
      store_if_wanted(normals, face, mesh.dim, mesh.face_direction(face) * geometry.normal);
    }
  });
}

int sdhdg_get_facet_count(const sdhdg_solver *solver, int facet_tag, sdhdg_index *count) {
  return local_call(solver, "sdhdg_get_facet_count", [&] {
    required(count, "count") = count_of(positions_with_tag(solver->model.problem(), facet_tag));
  });
}

int sdhdg_get_facet_faces(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                          sdhdg_index *faces) {
  return local_call(solver, "sdhdg_get_facet_faces", [&] {
    list_facets(solver->model, facet_tag, count, faces, "faces",
                [](const TaggedFace &tagged) { return tagged.face; });
  });
}

int sdhdg_get_facet_numbers(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                            sdhdg_index *numbers) {
  return local_call(solver, "sdhdg_get_facet_numbers", [&] {
    list_facets(solver->model, facet_tag, count, numbers, "numbers",
                [](const TaggedFace &tagged) { return tagged.number; });
  });
}

int sdhdg_get_vertex_numbers(const sdhdg_solver *solver, sdhdg_index count, sdhdg_index *numbers) {
  return local_call(solver, "sdhdg_get_vertex_numbers", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    check_length(count, mesh.host_vertex_count, "vertices");
    const auto output = required_array(numbers, count, 1, "numbers");
    for (Id vertex = 0; vertex < count; ++vertex) {
      output[vertex] = mesh.vertex_number(vertex) + solver->model.options().index_base;
    }
  });
}

int sdhdg_get_cell_numbers(const sdhdg_solver *solver, sdhdg_index count, sdhdg_index *numbers) {
  return local_call(solver, "sdhdg_get_cell_numbers", [&] {
    const Mesh &mesh = solver->model.problem().mesh();
    check_length(count, mesh.cell_count(), "cells");
    const auto output = required_array(numbers, count, 1, "numbers");
    for (Id cell = 0; cell < count; ++cell) {
      output[cell] = mesh.cell_number(cell) + solver->model.options().index_base;
    }
  });
}

int sdhdg_get_face_numbers(const sdhdg_solver *solver, sdhdg_index count, sdhdg_index *numbers,
                           sdhdg_index *cells) {
  return local_call(solver, "sdhdg_get_face_numbers", [&] {
    const MeshPart &part = solver->model.problem().part();
    const Mesh &mesh = part.mesh;
    check_length(count, mesh.face_count(), "faces");
    const Index base = solver->model.options().index_base;
    for (Id face = 0; face < count; ++face) {
      store_if_wanted(numbers, face,
                      (mesh.face_numbers.empty() ? face : mesh.face_numbers[face]) + base);
      store_cells(cells, mesh, face,
                  {mesh.cell_number(mesh.face_cells[face][0]), part.second_cell_number(face)},
                  base);
    }
  });
}
