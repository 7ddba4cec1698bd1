// The simplices of each region, in batches, with the element that they share.
#pragma once

#include "element/reference_tensors.hpp"
#include "mesh/geometry.hpp"
#include "problem/domain.hpp"
#include "scheme/local/pack.hpp"

namespace sdhdg {

/// An index into arrays that have an entry for each region.
enum Region : int { stokes = 0, darcy = 1 };
inline constexpr std::array<Region, 2> regions = {stokes, darcy};

/// Fixed by the domain and the order. A simplex's "slot" is its position in its region.
struct Cells {
  Cells(std::shared_ptr<const Domain> shared_domain, int order, const Options &host_options);

  std::shared_ptr<const Domain> domain_handle;
  const Domain &domain;
  const Mesh &mesh;
  const Communicator &communicator;
  const ReferenceElement element;
  const ReferenceTensors tensors;
  std::array<std::vector<Id>, 2> simplices;  // [region][slot]
  std::vector<Id> slot;                      // [simplex]
  std::vector<SimplexGeometry> geometry;     // [simplex]
  const Options &options;

  [[nodiscard]] Region region_of(Id simplex) const {
    return domain.is_stokes(simplex) ? stokes : darcy;
  }
  [[nodiscard]] Id count(Region region) const { return count_of(simplices[region]); }
  [[nodiscard]] Id batches(Region region) const { return (count(region) + lanes - 1) / lanes; }
  /// The last batch is filled up with its last simplex.
  [[nodiscard]] Id slot_at(Region region, Id batch, int lane) const {
    return std::min(batch * lanes + lane, count(region) - 1);
  }
  [[nodiscard]] Id simplex_at(Region region, Id batch, int lane) const {
    return simplices[region][slot_at(region, batch, lane)];
  }
  /// "cell 7 (tag 2)", in the host's numbering.
  [[nodiscard]] std::string describe(Id simplex) const;
};

/// Entry i of a slot in a [batch][entries] table.
inline double &entry_of(Table<Pack> &table, Id slot, int i) {
  return table[slot / lanes][i][slot % lanes];
}
inline double entry_of(const Table<Pack> &table, Id slot, int i) {
  return table[slot / lanes][i][slot % lanes];
}

}  // namespace sdhdg
