// Periodic sides: pairs of boundary facets, of which the image is a translate of the source.
#pragma once

#include "core/function_ref.hpp"
#include "mesh/facet_tags.hpp"
#include "problem/domain.hpp"

namespace sdhdg {

struct SeamFacet {
  Id facet = none;
  Id pair = none;   // the same on both sides, on whichever ranks they lie
  Id shift = none;  // in Seams::shifts
  bool is_image = false;
  bool is_from_file = false;
  /// For each of its vertices, the position of the source's that it stands for.
  std::array<int, 3> order = {0, 1, 2};
  // The source's, so that the two sides pass the same water to the last digit.
  Vec3 normal{};
  double area = 0;

  [[nodiscard]] bool is_turned() const { return order != std::array{0, 1, 2}; }
  bool operator==(const SeamFacet &) const = default;
};

/// Every call is collective.
struct Seams {
  std::vector<SeamFacet> facets;  // this rank's, ascending
  std::vector<Vec3> shifts;       // from a source to its image
  Id pair_count = 0;              // on all ranks

  /// Joins two tags' faces, in place of the pairs that those had. Refuses if they do not match.
  void join(const MeshPart &part, const FacetTags &tags, int first_tag, int second_tag);
  /// Joins the facets on the root's links. Returns how many of them have no partner.
  Index join(const MeshPart &part, std::span<const VertexLink> on_root);
  /// Removes the pairs of which either facet is chosen.
  void remove(const Communicator &communicator, FunctionRef<bool(const SeamFacet &)> is_chosen);
  void remove(const MeshPart &part, const FacetTags &tags, int tag);

  bool operator==(const Seams &) const = default;
};

}  // namespace sdhdg
