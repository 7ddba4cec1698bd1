// Dense algebra on batches of cells, in the widest instructions that the processor has.
//
// A cell's velocity has coefficients c = (z, w): z for the solenoidal functions, w for the rest.
// With the facet velocity ubar (Stokes cells only) and the facet pressures pbar,
//
//     A c + B ubar + C pbar - (0, p) = f,     w = g - s (p - p*),
//
// where g is the source, and s the storage over the step, which is 0 without storage. So w is
// known, or joins the unknowns with 1/s added to its diagonal. Either way a positive definite
// system in the leading "active" coefficients remains, and the rows of w then give p. The cell
// gives its neighbours the momentum B^T c + D ubar and the fluxes C^T c. C needs no geometry.
#pragma once

#include "element/reference_tensors.hpp"
#include "scheme/local/pack.hpp"

namespace sdhdg {

struct CellShape {
  const ReferenceElement *element = nullptr;
  int active = 0;
  int trace = 0;  // the size of ubar: [node][dim]

  [[nodiscard]] bool has_storage() const { return active > element->solenoidal_size; }
  /// The facet unknowns: ubar, then pbar.
  [[nodiscard]] int outer() const { return trace + element->flux_size(); }
  /// The packs of one CellOperator.
  [[nodiscard]] int storage() const {
    const int size = element->pressure_size;
    return packed_size(active) + (size + trace) * element->velocity_size + 4 +
           (has_storage() ? size * size : 0);
  }
};

/// A batch's matrices, in memory that belongs to the caller.
struct CellOperator {
  CellOperator(const CellShape &shape, Pack *memory)
      : penalty(memory),
        factor(penalty + 4),
        pressure_rows(factor + packed_size(shape.active)),
        coupling(pressure_rows +
                 Index{shape.element->pressure_size} * shape.element->velocity_size),
        inverse_storage(coupling + Index{shape.trace} * shape.element->velocity_size) {}

  Pack *penalty;          // [side]: tau |F|, which makes D
  Pack *factor;           // the packed Cholesky factor of A's active block, with inverted diagonal
  Pack *pressure_rows;    // [pressure][velocity]: A's rows of w
  Pack *coupling;         // [trace][velocity]: B^T
  Pack *inverse_storage;  // [pressure][pressure]: 1 / s, if the shape has storage
};

void contract(const Tensor &tensor, const Pack *factors, Pack *entries);

/// y = table x, and y = table^T x over the first `columns` columns.
void multiply(const Table<double> &table, const Pack *x, Pack *y);
void multiply_transposed(const Table<double> &table, int columns, const Pack *x, Pack *y);

/// Turns the contracted ReferenceTensors::coupling into B^T. jacobian and viscous_inverse are
/// [3][3]: J and mu J^-1.
void finish_coupling(const ReferenceElement &element, const ReferenceTensors &tensors,
                     const Pack *jacobian, const Pack *viscous_inverse, const Pack *contracted,
                     Pack *coupling);

/// Factors a packed matrix in place. Returns a bit for each lane that is not positive definite.
unsigned factor_cholesky(int size, Pack *matrix);

/// The lower triangle of [D 0; 0 0] - [B C]^T A^-1 [B C] goes to out: [padded outer][padded outer].
/// scratch: [padded outer][active].
void condense(const CellShape &shape, const CellOperator &cell, Pack *scratch, Pack *out);

/// Any of the loads may be null.
struct CellInput {
  const Pack *force;    // [velocity]: f
  const Pack *source;   // [pressure]: g
  const Pack *history;  // [pressure]: p*
  const Pack *outer;    // [outer]: ubar and pbar
};

/// Adds the cell's answer to velocity: [velocity] and pressure: [pressure].
void add_cell_solution(const CellShape &shape, const CellOperator &cell, const CellInput &input,
                       Pack *velocity, Pack *pressure);

/// out: [outer + 2] gets the momentum, the fluxes, and the size of the terms of each.
void cell_response(const CellShape &shape, const CellOperator &cell, const Pack *velocity,
                   const Pack *trace, Pack *out);

}  // namespace sdhdg
