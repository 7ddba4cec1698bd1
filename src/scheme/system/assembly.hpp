// The pattern and the values of the facet system.
//
// The Stokes part has the Stokes cells, their boundary and their side of the interface. The Darcy
// part has the Darcy cells and the rest of the interface; see Conditions::friction_part.
#pragma once

#include "linear/linear_solver.hpp"
#include "scheme/operators/bore_cells.hpp"
#include "scheme/operators/cell_operators.hpp"
#include "scheme/operators/rim_operators.hpp"
#include "scheme/spaces/local_map.hpp"
#include "scheme/system/composite_assembly.hpp"

namespace sdhdg {

Cliques find_cliques(const Spaces &spaces, Region part);

class Assembler {
 public:
  Assembler(const Spaces &spaces, const CellOperators &cell_operators,
            const RimOperators &rim_operators, CompositeOperators &composite_operators,
            const BoreCells &bores)
      : spaces_(spaces),
        cell_operators_(cell_operators),
        rim_operators_(rim_operators),
        bores_(bores),
        composites_(spaces, rim_operators, composite_operators) {}

  void assemble(Region region, MatrixPart &part, ThreadPool &pool);

 private:
  void condense_batch(Region region, Id batch, Pack *scratch, Pack *condensed) const;
  void add_by_chunks(Region region, MatrixPart &part, ThreadPool &pool);
  void add_stokes_share(MatrixPart &rows);
  void add_cell(Region region, Id position, const Pack *condensed, MatrixPart &part);
  void add_rim(Region region, Id rim, MatrixPart &part);
  /// Adds the matrix entry(i, j), in the basis of a map.
  template <class Entry>
  void add(LocalMap &map, int size, const Entry &entry, MatrixPart &part);

  const Spaces &spaces_;
  const CellOperators &cell_operators_;
  const RimOperators &rim_operators_;
  const BoreCells &bores_;
  CompositeAssembler composites_;
  Table<Pack> condensed_;             // [batch of a chunk, or thread][]
  Table<Pack> scratch_;               // [thread][]
  std::vector<Table<double>> dense_;  // [thread]: a local matrix that needs a change of basis
};

}  // namespace sdhdg
