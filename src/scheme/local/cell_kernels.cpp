#include "scheme/local/cell_kernels.hpp"

#include "core/kernel_clones.hpp"

namespace sdhdg {
namespace {

using Vector = Pack::Vector;

SDHDG_BEGIN_KERNEL_HELPERS

double value_of(double scalar) { return scalar; }
const Vector &value_of(const Pack &pack) { return pack.v; }

void raise_to_magnitude(Vector &most, const Vector &value) {
  const Vector magnitude = value < 0 ? -value : value;
  most = magnitude > most ? magnitude : most;
}

/// y[i] += sign * sum over j of a[i * row_step + j * column_step] x[j], four rows at a time.
template <int sign, class Entry>
void accumulate(const Entry *a, Index row_step, Index column_step, int rows, int columns,
                const Pack *x, Pack *y) {
  int i = 0;
  for (; i + 4 <= rows; i += 4) {
    Vector s0{}, s1{}, s2{}, s3{};
    const Entry *entry = a + i * row_step;
    for (int j = 0; j < columns; ++j, entry += column_step) {
      s0 += value_of(entry[0]) * x[j].v;
      s1 += value_of(entry[row_step]) * x[j].v;
      s2 += value_of(entry[2 * row_step]) * x[j].v;
      s3 += value_of(entry[3 * row_step]) * x[j].v;
    }
    y[i].v += double{sign} * s0;
    y[i + 1].v += double{sign} * s1;
    y[i + 2].v += double{sign} * s2;
    y[i + 3].v += double{sign} * s3;
  }
  for (; i < rows; ++i) {
    Vector sum{};
    for (int j = 0; j < columns; ++j) sum += value_of(a[i * row_step + j * column_step]) * x[j].v;
    y[i].v += double{sign} * sum;
  }
}

void set_zero(Pack *y, int count) {
  for (int i = 0; i < count; ++i) y[i].v = Vector{};
}

/// x = L^-1 x for `count` vectors that lie `size` apart.
template <int count>
void forward_substitute(int size, const Pack *factor, Pack *x) {
  for (int i = 0; i < size; ++i) {
    const Pack *l = factor + packed(i, 0);
    std::array<Pack, count> sums;
    for (int c = 0; c < count; ++c) sums[c].v = x[c * size + i].v;
    for (int j = 0; j < i; ++j) {
      for (int c = 0; c < count; ++c) sums[c].v -= l[j].v * x[c * size + j].v;
    }
    for (int c = 0; c < count; ++c) x[c * size + i].v = sums[c].v * l[i].v;
  }
}

void back_substitute(int size, const Pack *factor, Pack *x) {
  for (int i = size - 1; i >= 0; --i) {
    const Pack *l = factor + packed(i, 0);
    const Vector solved = x[i].v * l[i].v;
    x[i].v = solved;
    for (int j = 0; j < i; ++j) x[j].v -= l[j].v * solved;
  }
}

/// out[r][c] = -(row r of a) . (row c of b), for 4 rows of a and 2 of b.
void negated_products(const Pack *a, const Pack *b, int size, Pack *out, int stride) {
  std::array<Pack, 8> sums{};
  for (int k = 0; k < size; ++k) {
    for (Index r = 0; r < 4; ++r) {
      sums[2 * r].v -= a[r * size + k].v * b[k].v;
      sums[2 * r + 1].v -= a[r * size + k].v * b[size + k].v;
    }
  }
  for (Index r = 0; r < 4; ++r) {
    out[r * stride].v = sums[2 * r].v;
    out[r * stride + 1].v = sums[2 * r + 1].v;
  }
}

/// Calls visit(row, column, entry) for the penalty's part of D, by the first component of each
/// node.
template <class Visit>
void for_each_penalty_entry(const CellShape &shape, const CellOperator &cell, const Visit &visit) {
  const ReferenceElement &e = *shape.element;
  for (int side = 0; side < e.sides; ++side) {
    const int *nodes = shape.layout->side_nodes[side];
    for (int m = 0; m < e.facet_size; ++m) {
      for (int n = 0; n < e.facet_size; ++n) {
        visit(nodes[m] * e.dim, nodes[n] * e.dim, Pack{e.node_mass[m][n] * cell.penalty[side].v});
      }
    }
  }
}

/// Adds the lifting's part of D to the lower triangle of a matrix.
template <int dim>
void add_lifting(const CellShape &shape, const Pack *lifting, Index stride, Pack *out) {
  const int nodes = shape.layout->node_count;
  for (int m = 0; m < nodes; ++m) {
    for (int n = 0; n <= m; ++n) {
      std::array<std::array<Pack, dim>, dim> product{};  // [j][l]: F_j at m, times F_l at n
      for (int p = 0; p < shape.element->pressure_size; ++p) {
        const Pack *f = lifting + p * dim * nodes;
        for (int j = 0; j < dim; ++j) {
          for (int l = 0; l < dim; ++l) product[j][l].v += f[j * nodes + m].v * f[l * nodes + n].v;
        }
      }
      Vector trace{};
      for (int j = 0; j < dim; ++j) trace += product[j][j].v;
      for (int i = 0; i < dim; ++i) {
        Pack *entries = out + (m * dim + i) * stride + n * dim;
        for (int l = 0; l < dim; ++l) entries[l].v += product[l][i].v;
        entries[i].v += trace;
      }
    }
  }
}

/// Adds the lifting's part of D ubar.
template <int dim>
void apply_lifting(const CellShape &shape, const Pack *lifting, const Pack *trace, Pack *out) {
  const int nodes = shape.layout->node_count;
  for (int p = 0; p < shape.element->pressure_size; ++p) {
    const Pack *f = lifting + p * dim * nodes;
    std::array<std::array<Pack, dim>, dim> g{};
    for (int m = 0; m < nodes; ++m) {
      for (int i = 0; i < dim; ++i) {
        for (int j = 0; j < dim; ++j) g[i][j].v += f[j * nodes + m].v * trace[m * dim + i].v;
      }
    }
    for (int m = 0; m < nodes; ++m) {
      for (int i = 0; i < dim; ++i) {
        for (int j = 0; j < dim; ++j)
          out[m * dim + i].v += (g[i][j].v + g[j][i].v) * f[j * nodes + m].v;
      }
    }
  }
}

SDHDG_END_KERNEL_HELPERS

}  // namespace

void contract(const Tensor &tensor, const Pack *factors, Pack *entries) {
  run_kernel([&] {
    set_zero(entries, tensor.entries);
    for (int i = 0; i < tensor.entries; i += 4) {
      accumulate<1>(&tensor.values[Index{i} * tensor.factors], 1, 4, 4, tensor.factors, factors,
                    entries + i);
    }
  });
}

void multiply(const Table<double> &table, const Pack *x, Pack *y) {
  run_kernel([&] {
    set_zero(y, table.rows());
    accumulate<1>(table[0], table.columns(), 1, table.rows(), table.columns(), x, y);
  });
}

void multiply_transposed(const Table<double> &table, int columns, const Pack *x, Pack *y) {
  run_kernel([&] {
    set_zero(y, columns);
    accumulate<1>(table[0], 1, table.columns(), columns, table.rows(), x, y);
  });
}

void combine_components(int dim, const Pack *first, const Pack *varying, const Pack *second,
                        const Table<double> &fixed, Pack *out) {
  run_kernel([&] {
    const Index size = fixed.columns();
    for (Index start = 0; start < fixed.rows(); start += dim) {
      for (int i = 0; i < dim; ++i) {
        Pack *sum = out + (start + i) * size;
        set_zero(sum, size);
        for (int a = 0; a < dim; ++a) {
          const Pack *varying_row = varying + (start + a) * size;
          const double *fixed_row = fixed[start + a];
          const Vector x = first[3 * i + a].v;
          const Vector y = second[3 * a + i].v;
          for (int v = 0; v < size; ++v) sum[v].v += x * varying_row[v].v + y * fixed_row[v];
        }
      }
    }
  });
}

unsigned factor_cholesky(int size, Pack *matrix) {
  return run_kernel([&] {
    unsigned failed = 0;
    for (int j = 0; j < size; ++j) {
      Pack *pivot_row = matrix + packed(j, 0);
      Vector pivot = pivot_row[j].v;
      for (int k = 0; k < j; ++k) pivot -= pivot_row[k].v * pivot_row[k].v;
      for (int lane = 0; lane < lanes; ++lane) {
        const bool positive = pivot[lane] > 0 && pivot[lane] < HUGE_VAL;
        if (!positive) failed |= 1U << lane;
        pivot[lane] = positive ? std::sqrt(pivot[lane]) : 1;
      }
      pivot_row[j].v = 1 / pivot;
      for (int i = j + 1; i < size; ++i) {
        Pack *lower_row = matrix + packed(i, 0);
        Vector sum = lower_row[j].v;
        for (int k = 0; k < j; ++k) sum -= lower_row[k].v * pivot_row[k].v;
        lower_row[j].v = sum * pivot_row[j].v;
      }
    }
    return failed;
  });
}

void condense(const CellShape &shape, const CellOperator &cell, Pack *scratch, Pack *out) {
  run_kernel([&] {
    const ReferenceElement &e = *shape.element;
    const Index active = shape.active;
    const Index stride = padded(shape.outer());
    set_zero(scratch, stride * active);
    for (int i = 0; i < shape.trace(); ++i) {
      for (int v = 0; v < active; ++v)
        scratch[i * active + v].v = cell.coupling[i * e.velocity_size + v].v;
    }
    for (int i = 0; i < e.flux_size(); ++i) {
      for (int v = 0; v < active; ++v) scratch[(shape.trace() + i) * active + v].v += e.flux[i][v];
    }
    for (int i = 0; i < stride; i += 4) {
      forward_substitute<4>(active, cell.factor, scratch + i * active);
      for (int j = 0; j < i + 4; j += 2) {
        negated_products(scratch + i * active, scratch + j * active, active, out + i * stride + j,
                         stride);
      }
    }
    if (shape.trace() == 0) return;
    for_each_penalty_entry(shape, cell, [&](int i, int j, const Pack &entry) {
      if (j > i) return;
      for (int c = 0; c < e.dim; ++c) out[(i + c) * stride + j + c].v += entry.v;
    });
    if (!shape.is_lifted) return;
    e.dim == 2 ? add_lifting<2>(shape, cell.lifting, stride, out)
               : add_lifting<3>(shape, cell.lifting, stride, out);
  });
}

void add_cell_solution(const CellShape &shape, const CellOperator &cell, const CellInput &input,
                       Pack *velocity, Pack *pressure) {
  run_kernel([&] {
    const ReferenceElement &e = *shape.element;
    const int size = e.velocity_size;
    const int w = e.solenoidal_size;
    // The products below stride through memory that is not yet in the cache.
    for (int i = 0; i < shape.storage(); i += 2) __builtin_prefetch(cell.penalty + i);
    std::array<Pack, max_velocity_size> c;
    for (int v = 0; v < size; ++v) c[v].v = input.force != nullptr ? input.force[v].v : Vector{};
    accumulate<-1>(cell.coupling, 1, size, size, shape.trace(), input.outer, c.data());
    accumulate<-1>(e.flux[0], 1, size, size, e.flux_size(), input.outer + shape.trace(), c.data());
    const bool source_fixes_w = input.source != nullptr && !shape.has_storage();
    if (source_fixes_w)
      accumulate<-1>(cell.pressure_rows, 1, size, size, e.pressure_size, input.source, c.data());
    for (int j = 0; j < e.pressure_size; ++j) {
      pressure[j].v -= c[w + j].v;
      if (source_fixes_w) velocity[w + j].v += input.source[j].v;
      if (input.history != nullptr) c[w + j].v += input.history[j].v;
    }
    // With storage the source acts as the pressure g / s. Over clay, w is a tiny part of g.
    if (input.source != nullptr && shape.has_storage()) {
      accumulate<1>(cell.inverse_storage, e.pressure_size, 1, e.pressure_size, e.pressure_size,
                    input.source, &c[w]);
    }
    forward_substitute<1>(shape.active, cell.factor, c.data());
    back_substitute(shape.active, cell.factor, c.data());
    accumulate<1>(cell.pressure_rows, size, 1, e.pressure_size, shape.active, c.data(), pressure);
    for (int v = 0; v < shape.active; ++v) velocity[v].v += c[v].v;
  });
}

void cell_response(const CellShape &shape, const CellOperator &cell, const Pack *velocity,
                   const Pack *trace, Pack *out) {
  run_kernel([&] {
    const ReferenceElement &e = *shape.element;
    const int size = e.velocity_size;
    set_zero(out, Response::size(shape));
    Pack *fluxes = out + Response::flux(e, 0);
    accumulate<1>(e.flux[0], size, 1, e.flux_size(), size, velocity, fluxes);
    for (int i = 0; i < e.flux_size(); ++i)
      raise_to_magnitude(out[Response::largest_flux].v, fluxes[i].v);
    if (shape.trace() == 0) return;

    Pack *momentum = out + Response::momentum(e);
    const auto measure = [&] {
      for (int i = 0; i < shape.trace(); ++i)
        raise_to_magnitude(out[Response::largest_momentum].v, momentum[i].v);
    };
    for_each_penalty_entry(shape, cell, [&](int i, int j, const Pack &entry) {
      for (int c = 0; c < e.dim; ++c) momentum[i + c].v += entry.v * trace[j + c].v;
    });
    measure();
    if (shape.is_lifted) {
      e.dim == 2 ? apply_lifting<2>(shape, cell.lifting, trace, momentum)
                 : apply_lifting<3>(shape, cell.lifting, trace, momentum);
      measure();
    }
    accumulate<1>(cell.coupling, size, 1, shape.trace(), shape.active, velocity, momentum);
    measure();
  });
}

}  // namespace sdhdg
