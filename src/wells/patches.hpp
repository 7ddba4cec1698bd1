// The cells round those that wells pierce, from whichever ranks hold them.
#pragma once

#include <map>

#include "core/function_ref.hpp"
#include "mesh/geometry.hpp"
#include "problem/domain.hpp"

namespace sdhdg {

struct PatchSimplex {
  Index cell = none;                // unlike any other's, on all ranks
  std::array<Index, 4> vertices{};  // the same on all ranks; negative for an added centre
  Corners corners{};                // as stated
  Index layer = none;               // in a layered grid
  Mat3 mobility{};                  // as stated
  bool is_porous = true;
};

class Patches {
 public:
  /// Gathers all that touch some cells of this rank. Collective.
  Patches(const Domain &domain, std::span<const Id> cells,
          FunctionRef<Mat3(Id simplex)> mobility_of);

  /// The simplices of one of those cells, in their order, and then those of the cells that share a
  /// vertex with it. A layered grid's are levelled into layers as thick as that cell, and keep
  /// their transmissivity and leakance.
  [[nodiscard]] std::vector<PatchSimplex> around(Id cell) const;

 private:
  const MeshPart &part_;
  const Mesh &mesh_;
  std::vector<PatchSimplex> simplices_;      // by cell
  std::multimap<Index, Index> vertex_cell_;  // the cells at each of the host's vertices
};

}  // namespace sdhdg
