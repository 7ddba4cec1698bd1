#include "nonlinear/eddy_stress.hpp"

#include "nonlinear/pack_math.hpp"

namespace sdhdg {
namespace {

SDHDG_BEGIN_KERNEL_HELPERS

template <int dim>
struct Kernel {
  using Matrix = std::array<std::array<Pack, dim>, dim>;

  const LocalFlow &flow;
  const EddyCell &cell;
  Pack *scratch;
  const ReferenceElement &e = flow.element;
  const int functions = flow.functions();
  const Index size = flow.size();
  Pack *slopes = scratch;                            // [mode][function][j]: the lifted gradients
  Pack *at_point = slopes + e.pressure_size * size;  // [function][j]: one point's
  Pack *stretch = at_point + size;                   // [function][i]: the derivative of |E| there
  Pack *mean_slope = stretch + size;                 // likewise of the mean viscosity
  Pack *jumps = mean_slope + size;                   // the penalty's force for a unit of viscosity

  void lift() const {
    std::fill_n(scratch, (e.pressure_size + 4) * size, Pack{});
    for (int l = 0; l < e.pressure_size; ++l) {
      Pack *out = slopes + l * size;
      for (int a = 0; a < dim; ++a) {
        for (Index n = 0; n < e.scalar_size; ++n)
          add_multiple(dim, e.derivative[a][l][n], flow.inverse[a].data(), out + n * dim);
      }
      for (int side = 0; side <= dim; ++side) {
        std::array<Pack, dim> normal;
        for (int j = 0; j < dim; ++j) normal[j].v = flow.area_normal[side][j].v / flow.volume.v;
        for (Index n = 0; n < e.scalar_size; ++n)
          add_multiple(dim, -e.side_mass[side][l][n], normal.data(), out + n * dim);
        for (int m = 0; m < e.facet_size; ++m) {
          const Index node = flow.layout.side_nodes[side][m];
          add_multiple(dim, flow.layout.side_trace[side][l][node], normal.data(),
                       out + (e.scalar_size + node) * dim);
        }
      }
    }
  }

  /// The mode of 2 E.
  [[nodiscard]] Matrix strain_mode(int l) const {
    Matrix gradient{};
    for (Index f = 0; f < functions; ++f) {
      for (int i = 0; i < dim; ++i)
        add_multiple(dim, flow.velocity[f * dim + i], slopes + l * size + f * dim, &gradient[i][0]);
    }
    Matrix strain;
    for (int i = 0; i < dim; ++i) {
      for (int j = 0; j < dim; ++j) strain[i][j] = gradient[i][j] + gradient[j][i];
    }
    return strain;
  }

  /// direction: 2 E over the rate of shear. `viscous` and `growth` have the point's weight.
  void add_tangent(int q, const Matrix &direction, const Pack &viscous, const Pack &growth) const {
    std::fill_n(at_point, size, Pack{});
    for (int l = 0; l < e.pressure_size; ++l)
      add_multiple(size, e.cell_values[q][l], slopes + l * size, at_point);
    for (Index f = 0; f < functions; ++f) {
      for (int i = 0; i < dim; ++i)
        stretch[f * dim + i] = inner_product(dim, direction[i].data(), at_point + f * dim);
    }
    add_multiple(size, growth, stretch, mean_slope);
    const Pack stiffening = flow.how.kind == Linearization::newton ? viscous : Pack{};
    for (Index f = 0; f < functions; ++f) {
      std::array<Pack, dim> slope;
      std::array<Pack, dim> along;
      for (int i = 0; i < dim; ++i) {
        slope[i] = viscous * at_point[f * dim + i];
        along[i] = stiffening * stretch[f * dim + i];
      }
      for (Index g = 0; g < functions; ++g) {
        Pack *out = flow.tangent + (f * size + g) * dim;
        const Pack product = inner_product(dim, slope.data(), at_point + g * dim);
        for (int i = 0; i < dim; ++i) {
          for (int k = 0; k < dim; ++k) {
            const Pack entry = slope[k] * at_point[g * dim + i] + along[i] * stretch[g * dim + k];
            out[i * size + k] += i == k ? entry + product : entry;
          }
        }
      }
    }
  }

  /// Returns the mean eddy viscosity.
  [[nodiscard]] Pack add_stress() const {
    std::array<Matrix, basis_size(dim, max_order(dim) - 1)> strain;
    std::array<Matrix, basis_size(dim, max_order(dim) - 1)> stress;
    for (int l = 0; l < e.pressure_size; ++l) {
      strain[l] = strain_mode(l);
      stress[l] = {};
    }
    Pack mean{};
    for (int q = 0; q < e.cell_rule.size(); ++q) {
      Matrix here{};
      Pack square{};
      for (int i = 0; i < dim; ++i) {
        for (int l = 0; l < e.pressure_size; ++l)
          add_multiple(dim, e.cell_values[q][l], strain[l][i].data(), here[i].data());
        square += inner_product(dim, here[i].data(), here[i].data());
      }
      const Pack shear = square_root(0.5 * square);
      Pack eddy = cell.mixing[q] * shear;
      for (int lane = 0; lane < lanes; ++lane)
        eddy[lane] = flow.how.coefficient(cell.viscosity[lane], eddy[lane]);
      const double weight = e.cell_rule.weights[q];
      mean += weight * eddy;
      const Pack viscous = weight * flow.volume * eddy;
      for (int l = 0; l < e.pressure_size; ++l) {
        for (int i = 0; i < dim; ++i)
          add_multiple(dim, e.cell_values[q][l] * viscous, here[i].data(), stress[l][i].data());
      }
      if (flow.tangent == nullptr) continue;
      const Pack inverse = inverse_or_zero(shear);
      for (auto &entries : here) {
        for (Pack &entry : entries) entry = inverse * entry;
      }
      add_tangent(q, here, viscous, weight * cell.mixing[q]);
    }
    for (int l = 0; l < e.pressure_size; ++l) {
      for (Index f = 0; f < functions; ++f) {
        for (int i = 0; i < dim; ++i) {
          flow.force[f * dim + i] +=
              inner_product(dim, stress[l][i].data(), slopes + l * size + f * dim);
        }
      }
    }
    return mean;
  }

  void add_penalty(const Pack &viscosity) const {
    for (int side = 0; side <= dim; ++side) {
      const auto add = [&](Index f, Index g, double mass) {
        const Pack entry = mass * cell.penalty[side];
        add_multiple(dim, entry, flow.velocity + g * dim, jumps + f * dim);
        for (int i = 0; i < dim && flow.tangent != nullptr; ++i)
          flow.tangent[(f * dim + i) * size + g * dim + i] += viscosity * entry;
      };
      const int *nodes = flow.layout.side_nodes[side];
      for (int n = 0; n < e.scalar_size; ++n) {
        for (int m = 0; m < e.scalar_size; ++m) add(n, m, e.side_mass[side][n][m]);
        for (int m = 0; m < e.facet_size; ++m) {
          add(n, e.scalar_size + nodes[m], -flow.layout.side_trace[side][n][nodes[m]]);
          add(e.scalar_size + nodes[m], n, -flow.layout.side_trace[side][n][nodes[m]]);
        }
      }
      for (int n = 0; n < e.facet_size; ++n) {
        for (int m = 0; m < e.facet_size; ++m)
          add(e.scalar_size + nodes[n], e.scalar_size + nodes[m], e.node_mass[n][m]);
      }
    }
    add_multiple(size, viscosity, jumps, flow.force);
    if (flow.tangent == nullptr || flow.how.kind != Linearization::newton) return;
    for (Index i = 0; i < size; ++i)
      add_multiple(size, jumps[i], mean_slope, flow.tangent + i * size);
  }

  void run() const {
    lift();
    add_penalty(add_stress());
  }
};

SDHDG_END_KERNEL_HELPERS

}  // namespace

Index eddy_scratch_size(const ReferenceElement &e, const TraceLayout &layout) {
  return Index{e.pressure_size + 4} * (e.velocity_size + layout.size);
}

void add_eddy_stress(const LocalFlow &flow, const EddyCell &cell, Pack *scratch) {
  run_kernel([&] {
    flow.element.dim == 2 ? Kernel<2>{flow, cell, scratch}.run()
                          : Kernel<3>{flow, cell, scratch}.run();
  });
}

}  // namespace sdhdg
