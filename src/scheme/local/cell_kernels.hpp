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
// gives its neighbours the momentum B^T c + D ubar and the fluxes C^T c.
//
// A, B and D are the blocks of a_h^s or a_h^d. C and (0, p) are b_h; see forms/flux_coupling.hpp.
#pragma once

#include "element/trace_layout.hpp"
#include "scheme/local/pack.hpp"
#include "scheme/local/tensor.hpp"

namespace sdhdg {

inline constexpr int max_trace_size = 3 * 4 * max_facet_basis_size;
inline constexpr int max_outer_size = max_trace_size + 4 * max_facet_basis_size;

struct CellShape {
  const ReferenceElement *element = nullptr;
  int active = 0;
  const TraceLayout *layout = nullptr;  // null for a Darcy cell
  bool is_lifted = false;

  [[nodiscard]] bool has_storage() const { return active > element->solenoidal_size; }
  /// The size of ubar.
  [[nodiscard]] int trace() const { return layout == nullptr ? 0 : layout->size; }
  /// The facet unknowns: ubar, then pbar.
  [[nodiscard]] int outer() const { return trace() + element->flux_size(); }
  [[nodiscard]] int lifting_size() const {
    return is_lifted ? element->pressure_size * trace() : 0;
  }
  /// The packs of one CellOperator.
  [[nodiscard]] int storage() const {
    const int size = element->pressure_size;
    return packed_size(active) + (size + trace()) * element->velocity_size + 4 + lifting_size() +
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
        lifting(coupling + Index{shape.trace()} * shape.element->velocity_size),
        inverse_storage(lifting + shape.lifting_size()) {}

  Pack *penalty;        // [side]: tau |F|, which makes D
  Pack *factor;         // the packed Cholesky factor of A's active block, with inverted diagonal
  Pack *pressure_rows;  // [pressure][velocity]: A's rows of w
  Pack *coupling;       // [trace][velocity]: B^T
  /// [pressure][j][node]: F, if the shape is lifted. With g_ij = F_j ubar_i, it adds the quadratic
  /// form g : (g + g^T) to D.
  Pack *lifting;
  Pack *inverse_storage;  // [pressure][pressure]: 1 / s, if the shape has storage
};

void contract(const Tensor &tensor, const Pack *factors, Pack *entries);

/// y = table x, and y = table^T x over the first `columns` columns.
void multiply(const Table<double> &table, const Pack *x, Pack *y);
void multiply_transposed(const Table<double> &table, int columns, const Pack *x, Pack *y);

/// out[node][i] = sum over a of first[i][a] varying[node][a] + second[a][i] fixed[node][a], where
/// each of these is a row as long as those of `fixed`. first and second are [3][3].
void combine_components(int dim, const Pack *first, const Pack *varying, const Pack *second,
                        const Table<double> &fixed, Pack *out);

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

/// Where the parts of a cell's response lie.
struct Response {
  static constexpr int largest_flux = 0;
  static constexpr int largest_momentum = 1;  // of the terms that make it up
  static int flux(const ReferenceElement &e, int side) { return 2 + side * e.facet_size; }
  static int momentum(const ReferenceElement &e) { return flux(e, e.sides); }
  static int size(const CellShape &shape) { return momentum(*shape.element) + shape.trace(); }
};

/// What the cell gives its neighbours. out: [Response::size].
void cell_response(const CellShape &shape, const CellOperator &cell, const Pack *velocity,
                   const Pack *trace, Pack *out);

}  // namespace sdhdg
