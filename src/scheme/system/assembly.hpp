// The pattern and the values of the facet system.
//
// The Stokes part has the Stokes cells, their boundary and their side of the interface. The Darcy
// part has everything that a change of permeability touches, friction on the interface included.
#pragma once

#include "linear/sparse_system.hpp"
#include "scheme/operators/cell_operators.hpp"
#include "scheme/operators/rim_operators.hpp"

namespace sdhdg {

Cliques find_cliques(const Spaces &spaces, Region part);

class Assembler {
 public:
  Assembler(const Spaces &spaces, const CellOperators &cells, const RimOperators &rim)
      : spaces_(spaces), cells_(cells), rim_(rim) {}

  void assemble(Region region, MatrixPart &part, ThreadPool &pool);

 private:
  void add_stokes_cell(Id slot, const Pack *condensed, MatrixPart &part);
  void add_darcy_cell(Id slot, const Pack *condensed, MatrixPart &part);
  void add_rim(Region region, Id rim, MatrixPart &part) const;
  void unpack(Region region, int lane, const Pack *condensed);

  const Spaces &spaces_;
  const CellOperators &cells_;
  const RimOperators &rim_;
  Table<Pack> condensed_;  // [batch of a chunk][]
  Table<Pack> scratch_;    // [thread][]
  Table<double> dense_;    // one cell's matrix, where it needs a change of basis
};

}  // namespace sdhdg
