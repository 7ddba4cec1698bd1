#include "mesh/topology.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"

namespace sdhdg {
namespace {

/// A facet as one simplex sees it, filed under its lowest vertex.
struct Side {
  std::array<Id, 2> others;  // its higher vertices
  Id code;                   // 4 * simplex + side

  [[nodiscard]] Id simplex() const { return code / 4; }
  [[nodiscard]] int side() const { return code % 4; }
  [[nodiscard]] Index key() const { return Index{others[0]} * (Index{1} << 32) + others[1]; }
  bool operator<(const Side &other) const {
    return key() != other.key() ? key() < other.key() : code < other.code;
  }
};

/// A counting sort: vertex v gets sides[starts[v]] up to sides[starts[v + 1]].
std::vector<Side> sides_by_lowest_vertex(const Mesh &mesh, std::vector<Id> &starts) {
  starts.assign(mesh.vertex_count() + 2, 0);
  for (const auto &v : mesh.simplex_vertices) {
    starts[v[0] + 2] += mesh.dim;
    starts[v[1] + 2] += 1;
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Side> sides(starts.back());
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    const auto &v = mesh.simplex_vertices[simplex];
    sides[starts[v[1] + 1]++] = {{v[2], v[3]}, 4 * simplex};
    Id &next = starts[v[0] + 1];
    if (mesh.dim == 3) sides[next++] = {{v[1], v[2]}, 4 * simplex + 3};
    sides[next++] = {{v[1], v[3]}, 4 * simplex + 2};
    sides[next++] = {{v[2], v[3]}, 4 * simplex + 1};
  }
  return sides;
}

/// Whether a facet's ascending vertices are right-handed about the normal out of a simplex.
bool ascends_outward(const Split &split, Id simplex, int side) {
  return (split.right_handed[simplex] != 0) == (side % 2 == 0);
}

std::vector<Id> host_vertices_of(const Mesh &mesh, Id cell) {
  std::vector<Id> vertices;
  for (Id simplex = mesh.cell_simplices[cell]; simplex < mesh.cell_simplices[cell + 1]; ++simplex) {
    for (const Id vertex : mesh.simplex_vertices[simplex]) {
      if (vertex != none && vertex < mesh.host_vertex_count) vertices.push_back(vertex);
    }
  }
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  return vertices;
}

/// Says why the simplices at a facet are not one on each side of it.
[[noreturn]] void refuse_facet(const MeshNames &names, const std::array<Id, 3> &facet,
                               std::span<const Side> sides) {
  std::vector<Id> cells;
  for (const Side &side : sides.first(std::min<std::size_t>(sides.size(), 4))) {
    const Id cell = names.mesh.simplex_cell[side.simplex()];
    if (!cells.empty() && cells.back() == cell) continue;
    const std::vector<Id> vertices = host_vertices_of(names.mesh, cell);
    for (const Id earlier : cells) {
      if (host_vertices_of(names.mesh, earlier) != vertices) continue;
      fail(SDHDG_ERROR_MESH, names.cell(cell), " is a duplicate of ", names.cell(earlier),
           ": both have the ", names.vertices(vertices), "; remove one");
    }
    cells.push_back(cell);
  }
  if (cells.size() > 2) {
    fail(SDHDG_ERROR_MESH, "the facet with ", names.vertices(facet),
         " is non-manifold: ", names.cell(cells[0]), ", ", names.cell(cells[1]), " and ",
         names.cell(cells[2]), " all have it; at most two cells may share a facet");
  }
  fail(SDHDG_ERROR_MESH, names.cell(cells.front()), " and ", names.cell(cells.back()),
       " overlap: they lie on the same side of their facet with ", names.vertices(facet),
       "; the mesh is folded there, so check those cells' vertices and coordinates");
}

void add_facet(Mesh &mesh, const Split &split, const MeshNames &names, Id lowest,
               std::span<const Side> sides) {
  const std::array<Id, 3> vertices{lowest, sides[0].others[0], sides[0].others[1]};
  const auto outward = [&](int i) {
    return ascends_outward(split, sides[i].simplex(), sides[i].side());
  };
  if (sides.size() > 2 || (sides.size() == 2 && outward(0) == outward(1))) {
    refuse_facet(names, vertices, sides);
  }
  for (const Side &side : sides) {
    mesh.simplex_facets[side.simplex()][side.side()] = count_of(mesh.facet_vertices);
  }
  mesh.facet_vertices.push_back(vertices);
  mesh.facet_simplices.push_back(
      {sides[0].simplex(), sides.size() == 2 ? sides[1].simplex() : none});
}

void find_facets(Mesh &mesh, const Split &split, const MeshNames &names) {
  std::vector<Id> starts;
  std::vector<Side> sides = sides_by_lowest_vertex(mesh, starts);
  const std::size_t likely_count = sides.size() / 2 + sides.size() / 16;
  mesh.facet_vertices.reserve(likely_count);
  mesh.facet_simplices.reserve(likely_count);
  mesh.simplex_facets.assign(mesh.simplex_count(), {none, none, none, none});
  const Id vertex_count = mesh.vertex_count();
  mesh.vertex_facets.assign(vertex_count + 1, 0);
  for (Id vertex = 0; vertex < vertex_count; ++vertex) {
    auto first = sides.begin() + starts[vertex];
    const auto end = sides.begin() + starts[vertex + 1];
    std::sort(first, end);
    while (first != end) {
      auto last = first + 1;
      while (last != end && last->key() == first->key()) ++last;
      add_facet(mesh, split, names, vertex, {first, last});
      first = last;
    }
    mesh.vertex_facets[vertex + 1] = count_of(mesh.facet_vertices);
  }
}

std::array<Id, 2> cells_at(const Mesh &mesh, Id facet) {
  const auto [first, second] = mesh.facet_simplices[facet];
  return {mesh.simplex_cell[first], second == none ? none : mesh.simplex_cell[second]};
}

std::array<Id, 2> halves_of(const Mesh &mesh, const Quadrilateral &face) {
  const auto &v = face.vertices;
  return {mesh.find_triangle({v[0], v[1], v[2]}), mesh.find_triangle({v[0], v[2], v[3]})};
}

[[noreturn]] void refuse_mismatch(const MeshNames &names, const Quadrilateral &face, Id facet) {
  Id other = face.cell;
  for (const Id simplex : names.mesh.facet_simplices[facet]) {
    if (simplex == none || names.mesh.simplex_cell[simplex] == face.cell) continue;
    other = names.mesh.simplex_cell[simplex];
  }
  fail(SDHDG_ERROR_MESH, names.cell(other), " meets only a part of the quadrilateral face of ",
       names.cell(face.cell), " with ", names.vertices(face.vertices),
       "; as with a hanging node, faces must match whole, so put a pyramid between a "
       "quadrilateral and triangles");
}

/// For each facet, the other half of its quadrilateral, or `none`.
std::vector<Id> pair_halves(const Mesh &mesh, const Split &split, const MeshNames &names) {
  std::vector<Id> partner(mesh.facet_vertices.size(), none);
  std::vector<char> claims(partner.size(), 0);
  for (const Quadrilateral &face : split.quadrilaterals) {
    const std::array halves = halves_of(mesh, face);
    for (int i = 0; i < 2; ++i) {
      Id &other = partner[halves[i]];
      if (other != none && other != halves[1 - i]) refuse_mismatch(names, face, halves[i]);
      other = halves[1 - i];
      ++claims[halves[i]];
    }
  }
  for (const Quadrilateral &face : split.quadrilaterals) {
    const auto &v = face.vertices;
    const Id half = mesh.find_triangle({v[0], v[1], v[2]});
    if (claims[half] == 2) continue;
    for (const Id facet : {half, partner[half]}) {
      if (mesh.facet_simplices[facet][1] != none) refuse_mismatch(names, face, facet);
    }
    const Id across = mesh.find_triangle({v[0], v[1], v[3]});
    if (across != none) refuse_mismatch(names, face, across);
  }
  return partner;
}

/// Likewise where cells pinch out: halves that lie between different cells are faces of their own.
std::vector<Id> pair_halves_that_match(const Mesh &mesh, const Split &split) {
  std::vector<Id> partner(mesh.facet_vertices.size(), none);
  for (const Quadrilateral &face : split.quadrilaterals) {
    const auto [first, second] = halves_of(mesh, face);
    if (first == none || second == none || cells_at(mesh, first) != cells_at(mesh, second))
      continue;
    if (partner[first] != none || partner[second] != none) continue;
    partner[first] = second;
    partner[second] = first;
  }
  return partner;
}

/// The quadrilateral round two triangles that turn the same way and share an edge.
std::array<Id, 4> joined(const std::array<Id, 4> &first, const std::array<Id, 4> &second) {
  const auto tip_of = [](const std::array<Id, 4> &own, const std::array<Id, 4> &other) {
    const auto is_shared = [&](int corner) { return std::ranges::count(other, own[corner]) > 0; };
    return !is_shared(0) ? 0 : !is_shared(1) ? 1 : 2;
  };
  const int tip = tip_of(first, second);
  std::array ring{first[tip], first[(tip + 1) % 3], second[tip_of(second, first)],
                  first[(tip + 2) % 3]};
  std::rotate(ring.begin(), std::ranges::min_element(ring), ring.end());
  return ring;
}

/// A facet's vertices from the lowest in 3D, right-handed about the normal out of its first
/// simplex.
std::array<Id, 4> outward_vertices(const Mesh &mesh, const Split &split, Id facet) {
  const auto &v = mesh.facet_vertices[facet];
  const Id simplex = mesh.facet_simplices[facet][0];
  std::array<Id, 4> vertices{v[0], v[1], v[2], none};
  if (!ascends_outward(split, simplex, mesh.side_of(simplex, facet))) {
    std::swap(vertices[mesh.dim - 2], vertices[mesh.dim - 1]);
  }
  return vertices;
}

void find_faces(Mesh &mesh, const Split &split, const std::vector<Id> &partner) {
  mesh.facet_face.assign(partner.size(), none);
  if (mesh.simplex_count() == mesh.cell_count()) {
    mesh.face_vertices.reserve(count_of(partner), Index{mesh.dim} * count_of(partner));
    mesh.face_cells.reserve(partner.size());
    mesh.face_facets.reserve(count_of(partner), count_of(partner));
  }
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    const std::array cells = cells_at(mesh, facet);
    if (cells[0] == cells[1] || mesh.facet_face[facet] != none) continue;
    mesh.facet_face[facet] = mesh.face_count();
    std::array<Id, 4> v = outward_vertices(mesh, split, facet);
    if (partner[facet] != none) {
      mesh.facet_face[partner[facet]] = mesh.face_count();
      v = joined(v, outward_vertices(mesh, split, partner[facet]));
    }
    mesh.face_vertices.add({v.begin(), std::ranges::find(v, none)});
    mesh.face_cells.push_back(cells);
    mesh.face_facets.add({&facet, 1});
    if (partner[facet] != none) mesh.face_facets.extend(partner[facet]);
  }
}

/// Reverses a face's vertices unless they run as those of its facets do along its edges.
void turn_outward(Mesh &mesh, const Split &split, Id face) {
  const std::span<Id> ring = mesh.face_vertices[face];
  const std::array<Id, 4> facet = outward_vertices(mesh, split, mesh.face_facets[face][0]);
  if (mesh.dim == 2) {
    if (ring[0] != facet[0]) std::swap(ring[0], ring[1]);
    return;
  }
  const auto place = [&](int i) { return std::ranges::find(ring, facet[i % 3]); };
  int rises = 0;
  for (int i = 0; i < 3; ++i) rises += place(i) < place(i + 1) ? 1 : 0;
  if (rises != 2) std::reverse(ring.begin() + 1, ring.end());
}

void add_cut_face(Mesh &mesh, std::span<const Triangle> triangles, const MeshNames &names) {
  const Id face = mesh.face_count();
  mesh.face_facets.add();
  for (const Triangle &triangle : triangles) {
    const Id facet = mesh.find_triangle(triangle);
    if (mesh.facet_face[facet] != none) {
      fail(SDHDG_ERROR_MESH, "face ", face + names.index_base, " of ",
           names.cell(cells_at(mesh, facet)[0]), " lies on face ",
           mesh.facet_face[facet] + names.index_base, " at the ", names.vertices(triangle),
           "; give a face once, with the cells on both its sides");
    }
    mesh.facet_face[facet] = face;
    mesh.face_facets.extend(facet);
  }
  std::ranges::sort(mesh.face_facets[face]);
  mesh.face_cells.push_back(cells_at(mesh, mesh.face_facets[face][0]));
}

}  // namespace

void connect(Mesh &mesh, const Split &split, CutFaces faces, const MeshNames &names) {
  find_facets(mesh, split, names);
  mesh.facet_face.assign(mesh.facet_vertices.size(), none);
  mesh.face_vertices = std::move(faces.vertices);
  for (Id face = 0; face < faces.triangles.size(); ++face) {
    add_cut_face(mesh, faces.triangles[face], names);
    turn_outward(mesh, split, face);
  }
}

void connect(Mesh &mesh, const Split &split, const MeshNames &names) {
  find_facets(mesh, split, names);
  find_faces(
      mesh, split,
      split.has_pinches ? pair_halves_that_match(mesh, split) : pair_halves(mesh, split, names));
}

}  // namespace sdhdg
