// The cells round those that wells pierce, from whichever ranks hold them.
#pragma once

#include <map>

#include "mesh/geometry.hpp"
#include "problem/domain.hpp"

namespace sdhdg {

struct PatchSimplex {
  Index cell = none;                // the host's number
  std::array<Index, 4> vertices{};  // the same on all ranks; negative for an added centre
  Corners corners{};                // as stated
  Index layer = none;               // in a layered grid
};

class Patches {
 public:
  /// Gathers all that touch some cells of this rank. Collective.
  Patches(const MeshPart &part, std::span<const Id> cells);

  /// The simplices of one of those cells, in their order, and then those of the cells that share a
  /// vertex with it. A layered grid's are levelled into layers as thick as that cell.
  [[nodiscard]] std::vector<PatchSimplex> around(Id cell) const;

 private:
  const Mesh &mesh_;
  std::vector<PatchSimplex> simplices_;      // by cell
  std::multimap<Index, Index> vertex_cell_;  // the cells at each of the host's vertices
};

}  // namespace sdhdg
