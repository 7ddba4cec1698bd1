#include "problem/domain.hpp"

#include <limits>

#include "mesh/contact.hpp"
#include "mesh/geometry.hpp"

namespace sdhdg {
namespace {

Sharing share_facets(const Communicator &communicator, const Mesh &mesh) {
  if (communicator.size() == 1) return {};
  std::vector<Attached<EntityKey>> candidates;
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (mesh.facet_face[facet] == none) continue;
    candidates.push_back({facet, entity_key(mesh, mesh.facet_vertices[facet])});
  }
  return {communicator, mesh.facet_count(), candidates};
}

/// Two ranks may share a facet only as the two sides of one place.
void check_shared_facets(const Mesh &mesh, const Sharing &sharing, int index_base) {
  std::vector<Attached<FacetGeometry>> own;
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (sharing.is_shared(facet)) own.push_back({facet, facet_geometry(mesh, facet)});
  }
  for (const auto &[facet, other] : sharing.swap(own)) {
    const FacetGeometry here = facet_geometry(mesh, facet);
    const Index cell = mesh.cell_number(mesh.simplex_cell[mesh.facet_simplices[facet][0]]);
    const double gap = norm(here.origin - other.origin) + norm(here.edges[0] - other.edges[0]) +
                       norm(here.edges[1] - other.edges[1]);
    if (gap > 1e-10 * norm(here.edges[0]) + 1e-14 * norm(here.origin)) {
      fail(SDHDG_ERROR_MESH, "another rank gives other coordinates to the vertices of cell ",
           cell + index_base, " near ", point_text(here.origin, mesh.dim),
           "; vertex numbers must be global");
    }
    if (sharing.holder_count(facet) > 2 || mesh.facet_simplices[facet][1] != none ||
        dot(here.normal, other.normal) > 0) {
      fail(SDHDG_ERROR_MESH, "cell ", cell + index_base, " near ",
           point_text(here.origin, mesh.dim),
           " overlaps a cell of another rank; give each cell on one rank, with no ghost cells");
    }
  }
}

struct RemoteCell {
  Index number = none;
  int rank = none;

  bool operator==(const RemoteCell &) const = default;
};

/// The cell behind each facet that another rank shares. Collective.
std::vector<Attached<RemoteCell>> cells_behind_facets(const Mesh &mesh, const Sharing &sharing,
                                                      int rank) {
  std::vector<Attached<RemoteCell>> own;
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (!sharing.is_shared(facet)) continue;
    own.push_back(
        {facet, {mesh.cell_number(mesh.simplex_cell[mesh.facet_simplices[facet][0]]), rank}});
  }
  return sharing.swap(own);
}

}  // namespace

std::vector<int> tags_on_all_ranks(const Communicator &communicator, std::vector<int> tags) {
  const auto make_distinct = [&tags] {
    tags.erase(std::unique(tags.begin(), tags.end()), tags.end());
    std::sort(tags.begin(), tags.end());
    tags.erase(std::unique(tags.begin(), tags.end()), tags.end());
  };
  make_distinct();
  tags = communicator.all_gather(std::move(tags));
  make_distinct();
  return tags;
}

MeshPart::MeshPart(const Communicator &ranks, Mesh built, const Options &options)
    : communicator(ranks),
      mesh(std::move(built)),
      facet_sharing(share_facets(ranks, mesh)),
      cell_tags(tags_on_all_ranks(ranks, mesh.cell_tags)) {
  communicator.require_same(mesh.dim, "dim");
  if (cell_tags.empty()) fail(SDHDG_ERROR_MESH, "the mesh has no cells");
  check_shared_facets(mesh, facet_sharing, options.index_base);
  for (const auto &[facet, cell] : cells_behind_facets(mesh, facet_sharing, ranks.rank()))
    remote_cells_[mesh.facet_face[facet]] = cell.number;

  std::vector<BoundaryFacet> boundary;
  origin.fill(std::numeric_limits<double>::max());
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (mesh.facet_simplices[facet][1] != none || facet_sharing.is_shared(facet)) continue;
    boundary.push_back(boundary_facet(mesh, facet));
    for (int v = 0; v < mesh.dim; ++v) {
      for (int i = 0; i < 3; ++i) origin[i] = std::min(origin[i], boundary.back().points[v][i]);
    }
  }
  communicator.reduce(origin, Reduction::min);
  // The library's own grids conform, and an inactive cell of theirs is a wall however thin.
  if (mesh.grid_shape[0] > 0) return;
  check_contacts(mesh.dim, communicator.gather(std::move(boundary)), options.allow_thin_walls,
                 options.index_base);
}

void MeshPart::check_shared_faces(int index_base) const {
  std::vector<RemoteCell> behind(mesh.facet_count());
  for (const auto &[facet, cell] : cells_behind_facets(mesh, facet_sharing, communicator.rank()))
    behind[facet] = cell;
  for (const auto &[face, number] : remote_cells_) {
    const auto facets = mesh.face_facets[face];
    if (behind[facets.front()] == behind[facets.back()]) continue;
    fail(SDHDG_ERROR_UNSUPPORTED, "a face of ",
         mesh.cell_name(mesh.face_cells[face][0], index_base), " near ",
         point_text(face_geometry(mesh, face).centroid, mesh.dim),
         " meets a cell of another rank that pinches out across it; keep the cells above and below "
         "a pinch-out on its rank, or give the whole mesh to sdhdg_set_mixed_mesh");
  }
}

Index MeshPart::second_cell_number(Id face) const {
  const Id cell = mesh.face_cells[face][1];
  if (cell != none) return mesh.cell_number(cell);
  const auto remote = remote_cells_.find(face);
  return remote == remote_cells_.end() ? none : remote->second;
}

int MeshPart::whole_direction(Id face) const {
  const Id facet = mesh.face_facets[face][0];
  if (!mesh.face_directions.empty() || !facet_sharing.is_shared(facet))
    return mesh.face_direction(face);
  // Where each rank numbers its own cells, the ranks decide.
  const bool is_first = mesh.face_numbers.empty()
                            ? facet_sharing.owns(facet)
                            : mesh.cell_number(mesh.face_cells[face][0]) < second_cell_number(face);
  return is_first ? 1 : -1;
}

const Locator &MeshPart::locator() const {
  if (!locator_) locator_ = std::make_unique<Locator>(mesh);
  return *locator_;
}

const Locator &MeshPart::stated_locator() const {
  if (mesh.height_gradients.empty()) return locator();
  if (!stated_locator_) stated_locator_ = std::make_unique<Locator>(mesh, true);
  return *stated_locator_;
}

std::vector<Attached<int>> MeshPart::remote_cell_tags() const {
  std::vector<Attached<int>> own;
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (!facet_sharing.is_shared(facet)) continue;
    own.push_back({facet, mesh.cell_tags[mesh.simplex_cell[mesh.facet_simplices[facet][0]]]});
  }
  return facet_sharing.swap(own);
}

Domain::Domain(std::shared_ptr<const MeshPart> mesh_part, const std::map<int, int> &regions)
    : part(std::move(mesh_part)), mesh(part->mesh), communicator(part->communicator) {
  simplex_region.reserve(mesh.simplex_count());
  for (const Id cell : mesh.simplex_cell)
    simplex_region.push_back(regions.at(mesh.cell_tags[cell]));

  const auto place_between = [this](Id simplex, int other_region) {
    if (simplex_region[simplex] != other_region) return FacetPlace::interface;
    return is_stokes(simplex) ? FacetPlace::stokes_interior : FacetPlace::darcy_interior;
  };
  facet_place.reserve(mesh.facet_count());
  for (const auto [first, second] : mesh.facet_simplices) {
    if (second != none) {
      facet_place.push_back(place_between(first, simplex_region[second]));
    } else {
      facet_place.push_back(is_stokes(first) ? FacetPlace::stokes_boundary
                                             : FacetPlace::darcy_boundary);
    }
  }
  for (const auto &[facet, tag] : part->remote_cell_tags()) {
    facet_place[facet] = place_between(mesh.facet_simplices[facet][0], regions.at(tag));
  }

  rim_index.assign(mesh.facet_count(), none);
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (facet_place[facet] < FacetPlace::interface) continue;
    rim_index[facet] = count_of(rim_facets);
    rim_facets.push_back(facet);
  }
}

}  // namespace sdhdg
