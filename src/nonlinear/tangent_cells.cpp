#include "nonlinear/tangent_cells.hpp"

#include "nonlinear/pack_math.hpp"

namespace sdhdg {

SDHDG_BEGIN_KERNEL_HELPERS

struct TangentCells::Batch {
  const CellShape &shape;
  CellOperator linear;
  Pack *lu;  // [z][z], with the diagonal of U inverted
  const std::array<std::uint8_t, lanes> *pivots;
  const ReferenceElement &e = *shape.element;
  Index size = e.velocity_size;
  Index active = e.solenoidal_size;
  Index trace = shape.trace();
  Index width = active + trace;
  Pack *tangent = lu + active * active;

  [[nodiscard]] const Pack *momentum_row(Index i) const { return tangent + (size + i) * width; }

  /// A = L L^T, from the factor that the linear operator keeps.
  void sum_matrices() const {
    std::array<Pack, max_velocity_size> diagonal;
    for (int i = 0; i < active; ++i) {
      const Pack *lower = linear.factor + packed(i, 0);
      diagonal[i].v = 1 / lower[i].v;
      for (int j = 0; j <= i; ++j) {
        const Pack entry = inner_product(j, lower, linear.factor + packed(j, 0)) +
                           (j == i ? diagonal[i] : lower[j]) * diagonal[j];
        lu[i * active + j] = entry + tangent[i * width + j];
        lu[j * active + i] = entry + tangent[j * width + i];
      }
    }
  }

  /// Each lane swaps its own rows.
  bool eliminate(std::array<std::uint8_t, lanes> *swaps) const {
    for (Index j = 0; j < active; ++j) {
      Pack *top = lu + j * active;
      for (int lane = 0; lane < lanes; ++lane) {
        Index best = j;
        double largest = 4 * std::abs(top[j][lane]);
        for (Index i = j + 1; i < active; ++i) {
          if (std::abs(lu[i * active + j][lane]) <= largest) continue;
          largest = std::abs(lu[i * active + j][lane]);
          best = i;
        }
        if (!std::isnormal(largest)) return false;
        swaps[j][lane] = static_cast<std::uint8_t>(best);
        for (Index k = 0; k < active && best != j; ++k)
          std::swap(top[k][lane], lu[best * active + k][lane]);
      }
      top[j].v = 1 / top[j].v;
      for (Index i = j + 1; i < active; ++i) {
        Pack *below = lu + i * active;
        below[j] = below[j] * top[j];
        add_multiple(active - j - 1, -1 * below[j], top + j + 1, below + j + 1);
      }
    }
    return true;
  }

  /// x: [z][columns], in place.
  void solve(Pack *x, Index columns) const {
    for (Index i = 0; i < active; ++i) {
      for (int lane = 0; lane < lanes; ++lane) {
        const Index other = pivots[i][lane];
        for (Index c = 0; c < columns && other != i; ++c)
          std::swap(x[i * columns + c][lane], x[other * columns + c][lane]);
      }
    }
    const auto subtract = [&](Index i, Index begin, Index end) {
      if (columns == 1)
        return x[i] -= inner_product(end - begin, lu + i * active + begin, x + begin);
      for (Index j = begin; j < end; ++j)
        add_multiple(columns, -1 * lu[i * active + j], x + j * columns, x + i * columns);
    };
    for (Index i = 0; i < active; ++i) subtract(i, 0, i);
    for (Index i = active - 1; i >= 0; --i) {
      subtract(i, i + 1, active);
      for (Index c = 0; c < columns; ++c)
        x[i * columns + c] = x[i * columns + c] * lu[i * active + i];
    }
  }

  /// Completes out, whose lower triangle has D. solved: [z][outer].
  void condense(Pack *solved, Pack *out) const {
    const Index outer = shape.outer();
    const Index stride = padded(shape.outer());
    for (Index v = 0; v < active; ++v) {
      Pack *entries = solved + v * outer;
      for (Index j = 0; j < trace; ++j)
        entries[j] = linear.coupling[j * size + v] + tangent[v * width + active + j];
      for (Index j = trace; j < outer; ++j) entries[j].v = Pack::Vector{} + e.flux[j - trace][v];
    }
    solve(solved, outer);
    for (Index i = 0; i < outer; ++i) {
      Pack *entries = out + i * stride;
      for (Index j = i + 1; j < outer; ++j) entries[j] = out[j * stride + i];
      if (i < trace) add_multiple(trace, 1.0, momentum_row(i) + active, entries);
      for (Index v = 0; v < active; ++v) {
        const Pack weight = i < trace ? linear.coupling[i * size + v] + momentum_row(i)[v]
                                      : Pack{Pack::Vector{} + e.flux[i - trace][v]};
        add_multiple(outer, -1 * weight, solved + v * outer, entries);
      }
    }
  }

  void add_solution(const CellInput &input, Pack *velocity, Pack *pressure) const {
    std::array<Pack, max_velocity_size> c;
    for (Index v = 0; v < size; ++v) {
      c[v] = (input.force != nullptr ? input.force[v] : Pack{}) -
             inner_product(trace, tangent + v * width + active, input.outer);
    }
    for (Index j = 0; j < trace; ++j)
      add_multiple(size, -1 * input.outer[j], linear.coupling + j * size, c.data());
    for (Index j = 0; j < e.flux_size(); ++j) {
      const Pack mode = input.outer[trace + j];
      for (Index v = 0; v < size; ++v) c[v] -= e.flux[j][v] * mode;
    }
    solve(c.data(), 1);
    for (Index j = 0; j < e.pressure_size; ++j) {
      pressure[j] += inner_product(active, linear.pressure_rows + j * size, c.data()) +
                     inner_product(active, tangent + (active + j) * width, c.data()) -
                     c[active + j];
    }
    add_multiple(active, 1.0, c.data(), velocity);
  }

  void add_response(const Pack *velocity, const Pack *nodes, Pack *out) const {
    Pack::Vector &most = out[Response::largest_momentum].v;
    for (Index i = 0; i < trace; ++i) {
      for (const Pack &term : {inner_product(active, momentum_row(i), velocity),
                               inner_product(trace, momentum_row(i) + active, nodes)}) {
        out[Response::momentum(e) + i] += term;
        const Pack::Vector magnitude = term.v < 0 ? -term.v : term.v;
        most = magnitude > most ? magnitude : most;
      }
    }
  }
};

SDHDG_END_KERNEL_HELPERS

Index TangentCells::packs_before(Id batch) const {
  const ReferenceElement &e = spaces_.element;
  const auto packs = [&](TraceLayout::Nodes nodes) {
    const Index trace = spaces_.cells.layouts[nodes].size;
    return Index{e.solenoidal_size} * e.solenoidal_size +
           (e.velocity_size + trace) * (e.solenoidal_size + trace);
  };
  const Index shared = std::min(batch, spaces_.batches.first_by_side);
  return shared * packs(TraceLayout::shared) + (batch - shared) * packs(TraceLayout::by_side);
}

TangentCells::Batch TangentCells::at(Id batch) const {
  return {operators_.shape(stokes, batch), operators_.at(stokes, batch),
          static_cast<Pack *>(memory_.data()) + packs_before(batch), pivots_[batch]};
}

double TangentCells::bytes() const {
  return static_cast<double>(packs_before(spaces_.batches.count(stokes))) * sizeof(Pack);
}

void TangentCells::allocate() {
  memory_.array<Pack>(packs_before(spaces_.batches.count(stokes)));
  pivots_.assign(spaces_.batches.count(stokes), spaces_.element.solenoidal_size);
}

Pack *TangentCells::tangent(Id batch) const { return at(batch).tangent; }

bool TangentCells::factor(Id batch) {
  const Batch cells = at(batch);
  return run_kernel([&] {
    cells.sum_matrices();
    return cells.eliminate(pivots_[batch]);
  });
}

void TangentCells::subtract_from_product(Id batch, const Pack *flow, Pack *force) const {
  const Batch cells = at(batch);
  run_kernel([&] {
    for (Index i = 0; i < cells.size + cells.trace; ++i)
      force[i] = inner_product(cells.width, cells.tangent + i * cells.width, flow) - force[i];
  });
}

void TangentCells::condense(Id batch, Pack *scratch, Pack *out) const {
  const Batch cells = at(batch);
  // With no active velocity there is nothing to eliminate, and D alone is left.
  CellShape facets_only = cells.shape;
  facets_only.active = 0;
  sdhdg::condense(facets_only, cells.linear, scratch, out);
  run_kernel([&] { cells.condense(scratch, out); });
}

void TangentCells::add_solution(Id batch, const CellInput &input, Pack *velocity,
                                Pack *pressure) const {
  const Batch cells = at(batch);
  run_kernel([&] { cells.add_solution(input, velocity, pressure); });
}

void TangentCells::add_response(Id batch, const Pack *velocity, const Pack *trace,
                                Pack *out) const {
  const Batch cells = at(batch);
  run_kernel([&] { cells.add_response(velocity, trace, out); });
}

}  // namespace sdhdg
