#include "nonlinear/convection.hpp"

#include "nonlinear/pack_math.hpp"

namespace sdhdg {
namespace {

SDHDG_BEGIN_KERNEL_HELPERS

/// The values of some functions at a point: the cell's own, or those of a side's nodes.
struct Shapes {
  const double *values;
  int count;
  const int *nodes = nullptr;
  int first = 0;

  [[nodiscard]] Index function(int i) const { return nodes == nullptr ? i : first + nodes[i]; }
};

template <int dim>
struct Kernel {
  using Vector = std::array<Pack, dim>;
  using Matrix = std::array<Vector, dim>;

  const LocalFlow &flow;
  const ReferenceElement &e = flow.element;
  const bool is_newton = flow.how.kind == Linearization::newton;

  [[nodiscard]] Vector value(const Shapes &shapes) const {
    Vector sum{};
    for (int n = 0; n < shapes.count; ++n) {
      for (int i = 0; i < dim; ++i)
        sum[i] += shapes.values[n] * flow.velocity[shapes.function(n) * dim + i];
    }
    return sum;
  }

  void add_force(const Shapes &test, const Pack &factor, const Vector &vector) const {
    for (int i = 0; i < dim; ++i) {
      const Pack force = factor * vector[i];
      for (int m = 0; m < test.count; ++m)
        flow.force[test.function(m) * dim + i] += test.values[m] * force;
    }
  }

  /// The test functions against block u, plus carried[n] for each component of trial function n.
  void add_block(const Shapes &test, const Shapes &trial, const Matrix &block,
                 const Pack *carried = nullptr) const {
    const Index size = flow.size();
    for (int n = 0; n < trial.count; ++n) {
      Matrix column;
      for (int i = 0; i < dim; ++i) {
        for (int k = 0; k < dim; ++k) column[i][k] = trial.values[n] * block[i][k];
        if (carried != nullptr) column[i][i] += carried[n];
      }
      for (int m = 0; m < test.count; ++m) {
        Pack *out = flow.tangent + (test.function(m) * size + trial.function(n)) * dim;
        const double weight = test.values[m];
        for (int i = 0; i < dim; ++i) {
          for (int k = 0; k < dim; ++k) out[i * size + k] += weight * column[i][k];
        }
      }
    }
  }

  void convect_at(int q, const Pack &weight) const {
    const Shapes shapes{e.cell_values[q], e.scalar_size};
    const Vector u = value(shapes);
    Matrix gradient{};
    Vector force{};
    Vector along{};  // u in reference coordinates
    for (int a = 0; a < dim; ++a) {
      const Vector slope = value({flow.tables.slopes[a][q], e.scalar_size});
      for (int j = 0; j < dim; ++j) along[a] += flow.inverse[a][j] * u[j];
      for (int i = 0; i < dim; ++i) force[i] += along[a] * slope[i];
      if (flow.tangent == nullptr || !is_newton) continue;
      for (int i = 0; i < dim; ++i) {
        for (int j = 0; j < dim; ++j) gradient[i][j] += weight * slope[i] * flow.inverse[a][j];
      }
    }
    add_force(shapes, weight, force);
    if (flow.tangent == nullptr) return;
    std::array<Pack, max_basis_size> carried;
    for (int n = 0; n < e.scalar_size; ++n) {
      Pack sum{};
      for (int a = 0; a < dim; ++a) sum += flow.tables.slopes[a][q][n] * along[a];
      carried[n] = weight * sum;
    }
    add_block(shapes, shapes, gradient, carried.data());
  }

  void upwind_at(int side, int q, const Pack &weight) const {
    const Shapes cell{flow.tables.side_values[side][q], e.scalar_size};
    const Shapes nodes{e.node_values[q], e.facet_size, flow.layout.side_nodes[side], e.scalar_size};
    const Vector u = value(cell);
    Vector jump = value(nodes);
    Pack outflow{};
    for (int i = 0; i < dim; ++i) {
      jump[i] -= u[i];
      outflow += u[i] * flow.area_normal[side][i];
    }
    const auto add = [&](const Shapes &test, const Pack &share) {
      const Pack flux = share * outflow;
      add_force(test, flux, jump);
      if (flow.tangent == nullptr) return;
      Matrix of_cell{};
      Matrix of_nodes{};
      for (int i = 0; i < dim; ++i) {
        for (int k = 0; k < dim && is_newton; ++k)
          of_cell[i][k] = share * jump[i] * flow.area_normal[side][k];
        of_cell[i][i] -= flux;
        of_nodes[i][i] = flux;
      }
      add_block(test, cell, of_cell);
      add_block(test, nodes, of_nodes);
    };
    const Pack entering = where_negative(outflow, weight);
    add(cell, entering);
    add(nodes, weight - entering);
  }

  void convect(const Pack *density) const {
    Pack mean{};
    for (int q = 0; q < e.cell_rule.size(); ++q) {
      const Pack weight = flow.how.inertia * e.cell_rule.weights[q] * density[q];
      mean += weight;
      convect_at(q, weight * flow.volume);
    }
    for (int side = 0; side <= dim; ++side) {
      for (int q = 0; q < e.facet_rule.size(); ++q)
        upwind_at(side, q, e.facet_rule.weights[q] * mean);
    }
  }

  void resist(const Pack *drag, const Pack &at_rest) const {
    for (int q = 0; q < e.cell_rule.size(); ++q) {
      const Shapes shapes{e.cell_values[q], e.scalar_size};
      const Vector u = value(shapes);
      const Pack square = inner_product(dim, u.data(), u.data());
      Pack friction = drag[q] * square_root(square);
      for (int lane = 0; lane < lanes; ++lane)
        friction[lane] = flow.how.coefficient(at_rest[lane], friction[lane]);
      friction = e.cell_rule.weights[q] * flow.volume * friction;
      add_force(shapes, friction, u);
      if (flow.tangent == nullptr) continue;
      const Pack inverse = inverse_or_zero(square_root(square));
      Matrix block{};
      for (int i = 0; i < dim; ++i) {
        for (int k = 0; k < dim && is_newton; ++k)
          block[i][k] = friction * (inverse * u[i]) * (inverse * u[k]);
        block[i][i] += friction;
      }
      add_block(shapes, shapes, block);
    }
  }
};

SDHDG_END_KERNEL_HELPERS

}  // namespace

void add_convection(const LocalFlow &flow, const Pack *density) {
  run_kernel([&] {
    flow.element.dim == 2 ? Kernel<2>{flow}.convect(density) : Kernel<3>{flow}.convect(density);
  });
}

void add_pseudo_time(const LocalFlow &flow, const Pack *density) {
  const ReferenceElement &e = flow.element;
  for (int lane = 0; lane < lanes; ++lane) {
    double throughput = 0;
    for (int side = 0; side < e.sides; ++side) {
      double squares = 0;
      for (int n = 0; n < e.scalar_size; ++n) {
        double flux = 0;
        for (int i = 0; i < e.dim; ++i)
          flux += flow.velocity[n * e.dim + i][lane] * flow.area_normal[side][i][lane];
        squares += flux * flux;
      }
      throughput += std::sqrt(squares) / 2;
    }
    for (Index i = 0; i < e.velocity_size; ++i)
      flow.tangent[i * (flow.size() + 1)][lane] +=
          flow.how.slowness * density[0][lane] * throughput;
  }
}

void add_canopy_drag(const LocalFlow &flow, const Pack *drag, const Pack &at_rest) {
  run_kernel([&] {
    flow.element.dim == 2 ? Kernel<2>{flow}.resist(drag, at_rest)
                          : Kernel<3>{flow}.resist(drag, at_rest);
  });
}

}  // namespace sdhdg
