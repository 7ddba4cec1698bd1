#include "mesh/polyhedra.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "mesh/pieces.hpp"
#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"

namespace sdhdg {
namespace {

Lists<Id> read_face_vertices(const Polyhedra &given) {
  const int base = given.index_base;
  const Index vertex_count = std::ssize(given.coordinates) / 3;
  Lists<Id> faces;
  faces.reserve(std::ssize(given.face_sizes), std::ssize(given.face_vertices));
  auto next = given.face_vertices.begin();
  for (Id face = 0; face < count_of(given.face_sizes); ++face) {
    faces.add();
    for (int i = 0; i < given.face_sizes[face]; ++i, ++next) {
      if (*next < base || *next - base >= vertex_count) {
        fail(SDHDG_ERROR_MESH, "face ", face + base, " has vertex ", *next,
             ", which is out of range for ", vertex_count, " vertices", index_base_hint(base));
      }
      if (std::ranges::count(faces[face], *next - base) > 0) {
        fail(SDHDG_ERROR_MESH, "face ", face + base, " has the repeated vertex ", *next,
             "; list each of its vertices once");
      }
      faces.extend(static_cast<Id>(*next - base));
    }
  }
  return faces;
}

void check_face_sizes(const Polyhedra &given) {
  Index total = 0;
  for (Id face = 0; face < count_of(given.face_sizes); ++face) {
    const int size = given.face_sizes[face];
    if (size < 3 || size > max_face_vertices) {
      fail(size < 3 ? SDHDG_ERROR_MESH : SDHDG_ERROR_LIMIT, "face ", face + given.index_base,
           " has ", size, " vertices; it must have from 3 to ", max_face_vertices);
    }
    total += size;
  }
  if (total != std::ssize(given.face_vertices)) {
    fail(SDHDG_ERROR_ARGUMENT, "entry_count is ", given.face_vertices.size(),
         ", but face_sizes add up to ", total);
  }
}

/// [cell]: its faces.
std::vector<std::vector<Id>> faces_of_cells(const Polyhedra &given) {
  const int base = given.index_base;
  std::vector<std::vector<Id>> faces(given.cell_tags.size());
  for (Id face = 0; face < count_of(given.face_sizes); ++face) {
    const auto cells = row(given.face_cells, face, 2);
    if (cells[0] == cells[1]) {
      fail(SDHDG_ERROR_MESH, "face ", face + base, " has ",
           cells[0] == SDHDG_NONE ? "no cell" : text("cell ", cells[0]),
           " on both sides; give two different cells, or one and SDHDG_NONE");
    }
    for (const Index cell : cells) {
      if (cell == SDHDG_NONE) continue;
      if (cell < base || cell - base >= count_of(faces)) {
        fail(SDHDG_ERROR_MESH, "face ", face + base, " has cell ", cell,
             ", which is out of range for ", faces.size(), " cells; the option index_base is ",
             base, ", and SDHDG_NONE stands for the outside");
      }
      faces[cell - base].push_back(face);
    }
  }
  for (Id cell = 0; cell < count_of(faces); ++cell) {
    const Id count = count_of(faces[cell]);
    if (count < 4 || count > max_cell_faces) {
      fail(count < 4 ? SDHDG_ERROR_MESH : SDHDG_ERROR_LIMIT, "cell ", cell + base, " has ", count,
           " faces; it must have from 4 to ", max_cell_faces);
    }
    check_cell_tag(given.cell_tags[cell], cell + base);
  }
  return faces;
}

Lists<Triangle> cut_faces(const Lists<Id> &faces, const MeshNames &names) {
  Lists<Triangle> triangles;
  std::vector<Vec3> points;
  std::vector<int> apexes;
  for (Id face = 0; face < faces.size(); ++face) {
    const auto ring = faces[face];
    points.clear();
    for (const Id vertex : ring) points.push_back(names.mesh.point(vertex));
    apexes.resize(ring.size());
    std::iota(apexes.begin(), apexes.end(), 0);
    std::ranges::sort(apexes,
                      [&](int a, int b) { return comes_before(names.mesh, ring[a], ring[b]); });
    triangles.add();
    for (const auto &[a, b, c] : triangulate(points, apexes))
      triangles.extend({ring[a], ring[b], ring[c]});
    if (triangles[face].empty()) {
      fail(SDHDG_ERROR_MESH, "face ", face + names.index_base, ", with ", names.vertices(ring),
           ", has no area or crosses itself; its vertices must be apart, and go round it");
    }
  }
  return triangles;
}

/// Turns the faces of one cell after another all the same way.
class Shell {
 public:
  Shell(const CutFaces &faces, const MeshNames &names) : faces_(faces), names_(names) {}

  /// Refuses faces that do not close, or make more than one surface.
  CellSurface surface_of(Id cell, std::span<const Id> own) {
    pair_edges(cell, own);
    spread_turns(cell, count_of(own));
    surface_.clear();
    for (Id i = 0; i < count_of(own); ++i) {
      for (Triangle triangle : faces_.triangles[own[i]]) {
        if (turns_[i] < 0) std::swap(triangle[1], triangle[2]);
        surface_.push_back(triangle);
      }
    }
    return surface_;
  }

 private:
  struct FaceEdge {
    std::array<Id, 2> ends;  // ascending
    Id face;                 // among the cell's
    int direction;           // +1 if the face runs along it upwards
  };

  /// Leaves the two sides of each edge next to each other.
  void pair_edges(Id cell, std::span<const Id> own) {
    edges_.clear();
    for (Id i = 0; i < count_of(own); ++i) {
      const auto ring = faces_.vertices[own[i]];
      for (std::size_t k = 0; k < ring.size(); ++k) {
        const Id from = ring[k];
        const Id to = ring[(k + 1) % ring.size()];
        edges_.push_back({{std::min(from, to), std::max(from, to)}, i, from < to ? 1 : -1});
      }
    }
    std::ranges::sort(edges_, {}, &FaceEdge::ends);
    for (std::size_t i = 0; i < edges_.size(); i += 2) {
      const auto first = edges_.begin() + static_cast<Index>(i);
      const auto is_other = [first](const FaceEdge &edge) { return edge.ends != first->ends; };
      const Index count = std::find_if(first, edges_.end(), is_other) - first;
      if (count == 2) continue;
      fail(SDHDG_ERROR_MESH, names_.cell(cell), " is not closed: the edge of face ",
           own[edges_[i].face] + names_.index_base, " with ", names_.vertices(edges_[i].ends),
           " belongs to ", count,
           " of its faces, and not 2; give all its faces, and list a hanging node in every face "
           "that it lies on");
    }
  }

  /// Faces that turn the same way run along their common edge in opposite directions.
  void spread_turns(Id cell, Id face_count) {
    turns_.assign(face_count, 0);
    turns_[0] = 1;
    bool is_one_sided = false;
    bool has_spread = true;
    while (has_spread) {
      has_spread = false;
      for (std::size_t i = 0; i < edges_.size(); ++i) {
        const FaceEdge &from = edges_[i];
        const FaceEdge &to = edges_[i ^ 1U];
        const int turn = -turns_[from.face] * from.direction * to.direction;
        if (turn == 0 || turn == turns_[to.face]) continue;
        if (turns_[to.face] == 0) {
          turns_[to.face] = turn;
          has_spread = true;
        } else {
          is_one_sided = true;
        }
      }
    }
    if (is_one_sided || std::ranges::count(turns_, 0) > 0) {
      fail(SDHDG_ERROR_MESH, "the faces of ", names_.cell(cell),
           " do not make one surface round it; check face_cells");
    }
  }

  const CutFaces &faces_;
  const MeshNames &names_;
  std::vector<FaceEdge> edges_;
  std::vector<int> turns_;  // [face of the cell]: +1, -1, or 0 while unknown
  std::vector<Triangle> surface_;
};

Split split_polyhedra(Mesh &mesh, const CutFaces &faces,
                      const std::vector<std::vector<Id>> &cell_faces, const MeshNames &names) {
  SimplexWriter writer(mesh);
  Shell shell(faces, names);
  for (Id cell = 0; cell < mesh.cell_count(); ++cell) {
    const CellSurface surface = shell.surface_of(cell, cell_faces[cell]);
    const Cone cone = cone_of_polyhedron(mesh, surface);
    if (cone.evenness == 0) {
      fail(SDHDG_ERROR_MESH, names.cell(cell), " near ", point_text(cone.point, 3),
           cone.flat ? " has zero volume; remove it, and let its neighbours share a face"
                     : " is tangled, or has no point from which all of it can be seen; mend its "
                       "vertices, or cut it into simpler cells");
    }
    writer.add_cone(cone, surface);
    writer.end_cell();
  }
  return std::move(writer.split);
}

}  // namespace

TaggedMesh polyhedral_mesh(const Polyhedra &polyhedra) {
  const int base = polyhedra.index_base;
  check_face_sizes(polyhedra);
  TaggedMesh result;
  Mesh &mesh = result.mesh;
  mesh.dim = 3;
  mesh.coordinates.assign(polyhedra.coordinates.begin(), polyhedra.coordinates.end());
  mesh.host_vertex_count = mesh.vertex_count();
  mesh.cell_tags = polyhedra.cell_tags;
  const MeshNames names{mesh, base};
  check_coordinates(names);

  CutFaces faces{read_face_vertices(polyhedra), {}};
  const auto cell_faces = faces_of_cells(polyhedra);
  faces.triangles = cut_faces(faces.vertices, names);
  const Split split = split_polyhedra(mesh, faces, cell_faces, names);
  connect(mesh, split, std::move(faces), names);
  check_pieces_apart(mesh, names);

  for (Id face = 0; face < mesh.face_count(); ++face) {
    const bool is_reversed =
        row(polyhedra.face_cells, face, 2)[0] != mesh.face_cells[face][0] + base;
    mesh.face_directions.push_back(is_reversed ? -1 : 1);
    if (!polyhedra.face_tags.empty() && polyhedra.face_tags[face] >= 0)
      result.face_tags.push_back({face, polyhedra.face_tags[face]});
  }
  return result;
}

}  // namespace sdhdg
