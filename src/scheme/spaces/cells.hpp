// The simplices of each region, with the element that they share.
#pragma once

#include "element/trace_layout.hpp"
#include "mesh/geometry.hpp"
#include "problem/domain.hpp"

namespace sdhdg {

/// An index into arrays that have an entry for each region.
enum Region : int { stokes = 0, darcy = 1 };
inline constexpr std::array<Region, 2> regions = {stokes, darcy};

/// Fixed by the domain and the order.
struct Cells {
  Cells(std::shared_ptr<const Domain> shared_domain, int order, const Options &host_options);

  std::shared_ptr<const Domain> domain_handle;
  const Domain &domain;
  const Mesh &mesh;
  const Communicator &communicator;
  const ReferenceElement element;
  const std::array<TraceLayout, 2> layouts;  // [TraceLayout::Nodes]
  std::array<std::vector<Id>, 2> simplices;  // [region], with neighbours close together
  std::vector<SimplexGeometry> geometry;     // [simplex]
  const Options &options;

  [[nodiscard]] Region region_of(Id simplex) const {
    return domain.is_stokes(simplex) ? stokes : darcy;
  }
  [[nodiscard]] Id count(Region region) const { return count_of(simplices[region]); }
  [[nodiscard]] double least_height(Id simplex) const;
  /// A simplex's longest edge over its least height: 2 for half a square.
  [[nodiscard]] double flatness(Id simplex) const;
  /// "cell 7 (tag 2)", in the host's numbering.
  [[nodiscard]] std::string describe(Id simplex) const;
};

}  // namespace sdhdg
