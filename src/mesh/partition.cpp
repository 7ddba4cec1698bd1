#include "mesh/partition.hpp"

#include <map>

#include "core/graph.hpp"
#include "mesh/geometry.hpp"
#include "mesh/topology.hpp"

namespace sdhdg {
namespace {

/// A Stokes cell costs several times a Darcy cell, and the regions are not yet known. So each large
/// tag is a kind of its own, and the small ones together are another, if they are many.
std::vector<int> kinds_of_cells(const Mesh &whole, int ranks) {
  const auto is_large = [&](Index count) {
    return 8 * count >= std::ssize(whole.cell_tags) && count >= Index{32} * ranks;
  };
  std::map<int, Index> counts;
  for (const int tag : whole.cell_tags) ++counts[tag];
  std::map<int, int> large_tags;
  Index others = 0;
  for (const auto &[tag, count] : counts) {
    if (is_large(count)) {
      large_tags.emplace(tag, count_of(large_tags));
    } else {
      others += count;
    }
  }
  const int other_kind = is_large(others) ? count_of(large_tags) : 0;
  std::vector<int> kinds;
  kinds.reserve(whole.cell_tags.size());
  for (const int tag : whole.cell_tags)
    kinds.push_back(large_tags.contains(tag) ? large_tags.at(tag) : other_kind);
  return kinds;
}

std::vector<Id> rank_of_cells(const Mesh &whole, int ranks) {
  std::vector<Edge> edges;
  for (const auto &cells : whole.face_cells) {
    if (cells[1] != none) edges.push_back(cells);
  }
  return partition_graph(make_graph(std::vector<Id>(whole.cell_count(), 1), edges), ranks,
                         kinds_of_cells(whole, ranks));
}

struct SentCell {
  Index number;
  Index grid_place;
  int tag;
  Id simplex_count;
};

struct SentFace {
  Index number;
  Id vertex_count;
  Id facet_count;
  int direction;
};

/// One rank's share. Vertices have their indices in the whole mesh.
struct Parcel {
  std::vector<Id> vertices;  // ascending
  std::vector<double> coordinates;
  std::vector<SentCell> cells;
  std::vector<std::array<Id, 4>> simplices;
  std::vector<Vec3> height_gradients;
  std::vector<double> stated_heights;
  std::vector<SentFace> faces;
  std::vector<Id> face_vertices;
  std::vector<Triangle> facets;
};

/// What all ranks are told of the whole mesh.
struct Outline {
  int dim;
  Id host_vertex_count;
  std::array<Index, 3> grid_shape;
  bool has_directions;
};

void pack_cell(const Mesh &whole, Id cell, Parcel &parcel) {
  const Id first = whole.cell_simplices[cell];
  const Id end = whole.cell_simplices[cell + 1];
  parcel.cells.push_back({whole.cell_number(cell),
                          whole.grid_places.empty() ? none : whole.grid_places[cell],
                          whole.cell_tags[cell], end - first});
  for (Id simplex = first; simplex < end; ++simplex) {
    const auto &vertices = whole.simplex_vertices[simplex];
    parcel.simplices.push_back(vertices);
    if (!whole.height_gradients.empty()) {
      parcel.height_gradients.push_back(whole.height_gradients[simplex]);
      parcel.stated_heights.push_back(whole.stated_heights[simplex]);
    }
    parcel.vertices.insert(parcel.vertices.end(), vertices.begin(),
                           vertices.begin() + whole.dim + 1);
  }
}

/// `sign` is -1 if the parcel has only the face's second cell.
void pack_face(const Mesh &whole, Id face, int sign, Parcel &parcel) {
  const auto ring = whole.face_vertices[face];
  const auto facets = whole.face_facets[face];
  parcel.faces.push_back(
      {face, count_of(ring), count_of(facets), sign * whole.face_direction(face)});
  parcel.face_vertices.insert(parcel.face_vertices.end(), ring.begin(), ring.end());
  for (const Id facet : facets) parcel.facets.push_back(whole.facet_vertices[facet]);
}

std::vector<Parcel> pack(const Mesh &whole, int ranks) {
  const std::vector<Id> rank_of = rank_of_cells(whole, ranks);
  std::vector<Parcel> parcels(ranks);
  for (Id cell = 0; cell < whole.cell_count(); ++cell)
    pack_cell(whole, cell, parcels[rank_of[cell]]);
  for (Id face = 0; face < whole.face_count(); ++face) {
    const auto [first, second] = whole.face_cells[face];
    pack_face(whole, face, 1, parcels[rank_of[first]]);
    if (second != none && rank_of[second] != rank_of[first])
      pack_face(whole, face, -1, parcels[rank_of[second]]);
  }
  for (Parcel &parcel : parcels) {
    auto &vertices = parcel.vertices;
    std::ranges::sort(vertices);
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    for (const Id vertex : vertices) {
      const auto point = row(whole.coordinates, vertex, whole.dim);
      parcel.coordinates.insert(parcel.coordinates.end(), point.begin(), point.end());
    }
  }
  return parcels;
}

Parcel deliver(const Communicator &communicator, std::vector<Parcel> parcels) {
  Parcel own;
  const auto scatter = [&]<class T>(std::vector<T> Parcel::*array) {
    std::vector<std::vector<T>> outgoing;
    outgoing.reserve(parcels.size());
    for (Parcel &parcel : parcels) outgoing.push_back(std::move(parcel.*array));
    own.*array = std::move(communicator.exchange(std::move(outgoing))[0]);
  };
  scatter(&Parcel::vertices);
  scatter(&Parcel::coordinates);
  scatter(&Parcel::cells);
  scatter(&Parcel::simplices);
  scatter(&Parcel::height_gradients);
  scatter(&Parcel::stated_heights);
  scatter(&Parcel::faces);
  scatter(&Parcel::face_vertices);
  scatter(&Parcel::facets);
  return own;
}

/// Turns the indices of vertices in the whole mesh into positions in the parcel.
void localise(Parcel &parcel) {
  const auto renumber = [&parcel](std::span<Id> vertices) {
    for (Id &vertex : vertices) {
      if (vertex == none) continue;
      vertex = static_cast<Id>(std::ranges::lower_bound(parcel.vertices, vertex) -
                               parcel.vertices.begin());
    }
  };
  for (auto &simplex : parcel.simplices) renumber(simplex);
  for (auto &facet : parcel.facets) renumber(facet);
  renumber(parcel.face_vertices);
}

Split unpack_cells(const Parcel &parcel, Mesh &mesh) {
  SimplexWriter writer(mesh);
  auto simplex = parcel.simplices.begin();
  for (const SentCell &cell : parcel.cells) {
    mesh.cell_numbers.push_back(cell.number);
    mesh.cell_tags.push_back(cell.tag);
    if (cell.grid_place != none) mesh.grid_places.push_back(cell.grid_place);
    for (Id i = 0; i < cell.simplex_count; ++i, ++simplex)
      writer.add_simplex(*simplex, is_right_handed(simplex_corners(mesh, *simplex), mesh.dim));
    writer.end_cell();
  }
  return std::move(writer.split);
}

CutFaces unpack_faces(const Parcel &parcel, const Outline &outline, Mesh &mesh) {
  CutFaces faces;
  for (const SentFace &face : parcel.faces) {
    mesh.face_numbers.push_back(face.number);
    if (outline.has_directions)
      mesh.face_directions.push_back(static_cast<std::int8_t>(face.direction));
    faces.vertices.add(
        std::span(parcel.face_vertices).subspan(faces.vertices.flat().size(), face.vertex_count));
    faces.triangles.add(
        std::span(parcel.facets).subspan(faces.triangles.flat().size(), face.facet_count));
  }
  return faces;
}

}  // namespace

Mesh scatter_mesh(const Communicator &communicator, Mesh whole, int index_base) {
  std::vector<Parcel> parcels(communicator.size());
  std::vector<Outline> on_root;
  if (communicator.is_root()) {
    parcels = pack(whole, communicator.size());
    on_root.push_back(
        {whole.dim, whole.host_vertex_count, whole.grid_shape, !whole.face_directions.empty()});
  }
  whole = {};
  const Outline outline = communicator.all_gather(std::move(on_root))[0];
  Parcel parcel = deliver(communicator, std::move(parcels));
  localise(parcel);

  Mesh mesh;
  mesh.dim = outline.dim;
  mesh.grid_shape = outline.grid_shape;
  mesh.coordinates = std::move(parcel.coordinates);
  mesh.height_gradients = std::move(parcel.height_gradients);
  mesh.stated_heights = std::move(parcel.stated_heights);
  mesh.vertex_numbers.assign(parcel.vertices.begin(),
                             std::ranges::lower_bound(parcel.vertices, outline.host_vertex_count));
  mesh.host_vertex_count = count_of(mesh.vertex_numbers);
  const Split split = unpack_cells(parcel, mesh);
  connect(mesh, split, unpack_faces(parcel, outline, mesh), {mesh, index_base});
  return mesh;
}

}  // namespace sdhdg
