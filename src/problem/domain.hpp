// A mesh spread over ranks, and its division into Stokes and Darcy regions.
#pragma once

#include <map>
#include <memory>

#include "mesh/locator.hpp"
#include "mesh/sharing.hpp"
#include "problem/options.hpp"

namespace sdhdg {

/// The tags that any rank has, ascending. Collective.
std::vector<int> tags_on_all_ranks(const Communicator &communicator, std::vector<int> tags);

/// This rank's part of a checked mesh.
class MeshPart {
 public:
  /// Collective.
  MeshPart(const Communicator &ranks, Mesh built, const Options &options);
  /// Refuses a face that meets several cells of other ranks, as can happen where cells pinch out.
  /// Collective.
  void check_shared_faces(int index_base) const;

  const Communicator &communicator;
  const Mesh mesh;
  Sharing facet_sharing;
  std::vector<int> cell_tags;  // those in use on any rank, ascending
  Vec3 origin{};               // the lower corner of the whole mesh

  /// The number of the cell on a face's far side, on any rank, or `none` on the boundary.
  [[nodiscard]] Index second_cell_number(Id face) const;
  /// +1 if a face's flux counts out of this rank's first cell, else -1. All ranks thus count it the
  /// same way: as the host gave it, or else from the lower cell number to the higher.
  [[nodiscard]] int whole_direction(Id face) const;
  /// Built on first use.
  [[nodiscard]] const Locator &locator() const;
  /// The same, but among the flat cells of a layered grid.
  [[nodiscard]] const Locator &stated_locator() const;
  /// The tag of the cell behind each facet that another rank shares. Collective.
  [[nodiscard]] std::vector<Attached<int>> remote_cell_tags() const;

 private:
  std::map<Id, Index> remote_cells_;  // the number of the cell behind each shared face
  mutable std::unique_ptr<Locator> locator_, stated_locator_;
};

enum class FacetPlace : std::uint8_t {
  stokes_interior,
  darcy_interior,
  interface,
  stokes_boundary,
  darcy_boundary
};

/// Fixed once made; a solution keeps the one that it was computed on.
struct Domain {
  /// `regions` maps every cell tag to SDHDG_STOKES or SDHDG_DARCY. Collective.
  Domain(std::shared_ptr<const MeshPart> mesh_part, const std::map<int, int> &regions);

  std::shared_ptr<const MeshPart> part;
  const Mesh &mesh;
  const Communicator &communicator;
  std::vector<std::uint8_t> simplex_region;
  std::vector<FacetPlace> facet_place;  // cells on other ranks count
  std::vector<Id> rim_facets;           // those on the boundary or the interface, ascending
  std::vector<Id> rim_index;            // [facet]: the position in rim_facets, or `none`

  [[nodiscard]] bool is_stokes(Id simplex) const { return simplex_region[simplex] == SDHDG_STOKES; }
  /// This rank's simplex of a region at a facet, or `none`.
  [[nodiscard]] Id simplex_at(Id facet, int region) const {
    for (const Id simplex : mesh.facet_simplices[facet]) {
      if (simplex != none && simplex_region[simplex] == region) return simplex;
    }
    return none;
  }
  /// On a rim facet, +1 if its first simplex's normal points out of the domain or from Stokes into
  /// Darcy, else -1.
  [[nodiscard]] double rim_sign(Id facet) const {
    const bool from_darcy = !is_stokes(mesh.facet_simplices[facet][0]);
    return facet_place[facet] == FacetPlace::interface && from_darcy ? -1 : 1;
  }
};

}  // namespace sdhdg
