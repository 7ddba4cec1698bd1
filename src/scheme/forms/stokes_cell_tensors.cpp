// a_h^s for constant coefficients. With u = J u_ref / |K|, G = J^T J and H = G^-1, each term is a
// reference tensor times a few factors, since 2 eps(u) : eps(v) = grad u : grad v + grad u : grad
// v^T and the second part needs no geometry.
#include "scheme/forms/cell_algebra.hpp"
#include "scheme/forms/stokes_cell.hpp"

namespace sdhdg {
namespace {

/// Where each factor lies. ab and cd are entries of a packed symmetric tensor.
struct Factors {
  int dim;

  [[nodiscard]] constexpr int pairs() const { return packed_size(dim); }

  // Of the matrix A.
  [[nodiscard]] constexpr int gradient(int ab, int cd) const { return ab * pairs() + cd; }
  [[nodiscard]] constexpr int transposed_gradient() const { return pairs() * pairs(); }
  [[nodiscard]] constexpr int penalty(int side, int ab) const {
    return transposed_gradient() + 1 + side * pairs() + ab;
  }
  [[nodiscard]] constexpr int inertia(int ab) const { return penalty(dim + 1, ab); }
  [[nodiscard]] constexpr int matrix_count() const { return inertia(pairs()); }

  // Of the coupling B^T.
  [[nodiscard]] static constexpr int side_penalty(int side) { return side; }
  [[nodiscard]] constexpr int normal_gradient(int cd) const { return dim + 1 + cd; }
  [[nodiscard]] constexpr int coupling_count() const { return normal_gradient(pairs()); }

  // Of the lifting.
  [[nodiscard]] constexpr int inverse(int a, int j) const { return a * dim + j; }
  [[nodiscard]] constexpr int lifting_count() const { return dim * dim; }
};

/// The scalar forms on the reference cell that the tensors are made of.
class ScalarForms {
 public:
  explicit ScalarForms(const CellShape &shape) : is_lifted_(shape.is_lifted) {
    const ReferenceElement &e = *shape.element;
    for (int d = 0; d < e.dim; ++d) {
      normal_mass_[d] = Dense::Zero(e.scalar_size, e.scalar_size);
      normal_trace[d] = Dense::Zero(e.scalar_size, shape.layout->node_count);
      for (int side = 0; side < e.sides; ++side) {
        normal_mass_[d] += e.side_normal[side][d] * as_dense(e.side_mass[side]);
        normal_trace[d] += e.side_normal[side][d] * as_dense(shape.layout->side_trace[side]);
      }
      slope_[d] = as_dense(e.derivative[d]);
      if (is_lifted_)
        slope_[d].topRows(e.pressure_size) -= normal_mass_[d].topRows(e.pressure_size);
    }
  }

  /// (d_c u, d_d v) - <d_c u n_d, v> - <u, n_c d_d v>, or the product of the lifted slopes.
  [[nodiscard]] Dense stiffness(int c, int d) const {
    if (is_lifted_) return transposed_product(slope_[c], slope_[d]);
    return transposed_product(slope_[c], slope_[d] - normal_mass_[d]) -
           product(normal_mass_[c], slope_[d]);
  }

  /// [scalar][node]: <d_c u n_d, Lagrange function>.
  [[nodiscard]] Dense normal_slope(int c, int d) const {
    return transposed_product(slope_[c], normal_trace[d]);
  }

  std::array<Dense, 3> normal_trace;  // [d][scalar][node]: <n_d, >

 private:
  bool is_lifted_;
  std::array<Dense, 3> normal_mass_;
  std::array<Dense, 3> slope_;
};

Tensor matrix_tensor(const ReferenceElement &e, const ScalarForms &forms) {
  const Factors factors{e.dim};
  Tensor tensor(packed_size(e.velocity_size), factors.matrix_count());
  const auto set_with_metric = [&](const Dense &scalar, const auto &factor_of) {
    for_each_pair(e.dim, [&](int a, int b, int ab) {
      set_lower(tensor, factor_of(ab), between_components(e, scalar, a, b));
    });
  };
  for_each_pair(e.dim, [&](int c, int d, int cd) {
    Dense scalar = forms.stiffness(c, d);
    if (c != d) scalar += forms.stiffness(d, c);
    set_with_metric(scalar, [&](int ab) { return factors.gradient(ab, cd); });
  });

  Dense transposed = Dense::Zero(e.velocity_size, e.velocity_size);
  for (int a = 0; a < e.dim; ++a) {
    for (int c = 0; c < e.dim; ++c) {
      transposed += transposed_product(reference_component(e, a),
                                       product(forms.stiffness(c, a), reference_component(e, c)));
    }
  }
  set_lower(tensor, factors.transposed_gradient(), transposed);

  for (int side = 0; side < e.sides; ++side)
    set_with_metric(as_dense(e.side_mass[side]), [&](int ab) { return factors.penalty(side, ab); });
  set_with_metric(Dense::Identity(e.scalar_size, e.scalar_size),
                  [&](int ab) { return factors.inertia(ab); });
  return tensor;
}

Tensor coupling_tensor(const CellShape &shape, const ScalarForms &forms) {
  const ReferenceElement &e = *shape.element;
  const Factors factors{e.dim};
  Tensor tensor(shape.trace() * e.velocity_size, factors.coupling_count());
  const auto set_by_component = [&](const Dense &scalar, int factor) {
    for (int a = 0; a < e.dim; ++a) {
      const Dense part = transposed_product(scalar, reference_component(e, a));
      for (int m = 0; m < part.rows(); ++m) {
        for (int v = 0; v < e.velocity_size; ++v)
          tensor((m * e.dim + a) * e.velocity_size + v, factor) = part(m, v);
      }
    }
  };
  for (int side = 0; side < e.sides; ++side)
    set_by_component(as_dense(shape.layout->side_trace[side]), Factors::side_penalty(side));
  for_each_pair(e.dim, [&](int c, int d, int cd) {
    Dense scalar = forms.normal_slope(c, d);
    if (c != d) scalar += forms.normal_slope(d, c);
    set_by_component(scalar, factors.normal_gradient(cd));
  });
  return tensor;
}

Table<double> transposed_coupling(const CellShape &shape, const ScalarForms &forms) {
  const ReferenceElement &e = *shape.element;
  Dense entries = Dense::Zero(shape.trace(), e.velocity_size);
  for (int c = 0; c < e.dim; ++c) {
    for (int a = 0; a < e.dim; ++a) {
      const Dense part = transposed_product(forms.normal_slope(c, a), reference_component(e, a));
      for (int m = 0; m < part.rows(); ++m) entries.row(m * e.dim + c) += part.row(m);
    }
  }
  return to_table(entries);
}

Tensor lifting_tensor(const CellShape &shape, const ScalarForms &forms) {
  const int dim = shape.element->dim;
  const int nodes = shape.layout->node_count;
  const Factors factors{dim};
  Tensor tensor(shape.lifting_size(), factors.lifting_count());
  for (int entry = 0; entry < shape.lifting_size(); ++entry) {
    const int j = entry / nodes % dim;
    for (int a = 0; a < dim; ++a) {
      tensor(entry, factors.inverse(a, j)) =
          forms.normal_trace[a](entry / nodes / dim, entry % nodes);
    }
  }
  return tensor;
}

/// The packed lower triangle of m^T m or, with `by_rows`, of m m^T.
std::array<double, 6> gram(const Mat3 &m, int dim, bool by_rows) {
  std::array<double, 6> g{};
  for_each_pair(dim, [&](int a, int b, int ab) {
    for (int i = 0; i < dim; ++i) g[ab] += by_rows ? m[a][i] * m[b][i] : m[i][a] * m[i][b];
  });
  return g;
}

}  // namespace

StokesTensors::StokesTensors(const CellShape &shape) : shape_(shape) {
  const ScalarForms forms(shape);
  matrix_ = matrix_tensor(*shape.element, forms);
  coupling_ = coupling_tensor(shape, forms);
  transposed_coupling_ = transposed_coupling(shape, forms);
  lifting_ = lifting_tensor(shape, forms);
}

void StokesTensors::build(const std::array<StokesCell, lanes> &cells, Pack *matrix,
                          const CellOperator &out, Pack *scratch) const {
  const int dim = shape_.element->dim;
  const Factors factors{dim};
  std::array<Pack, Factors{3}.matrix_count()> of_matrix;
  std::array<Pack, Factors{3}.coupling_count()> of_coupling;
  std::array<Pack, Factors{3}.lifting_count()> of_lifting;
  std::array<Pack, 9> jacobian;
  std::array<Pack, 9> viscous_inverse;
  for (int lane = 0; lane < lanes; ++lane) {
    const StokesCell &cell = cells[lane];
    const SimplexGeometry &g = *cell.geometry;
    const double mu = cell.viscosity.scalar();
    const double inertia = cell.reaction() / g.volume;
    const auto metric = gram(g.jacobian, dim, false);
    const auto inverse_metric = gram(g.inverse, dim, true);

    for (int ab = 0; ab < factors.pairs(); ++ab) {
      for (int cd = 0; cd < factors.pairs(); ++cd)
        of_matrix[factors.gradient(ab, cd)][lane] = mu * metric[ab] / g.volume * inverse_metric[cd];
      for (int side = 0; side <= dim; ++side) {
        of_matrix[factors.penalty(side, ab)][lane] =
            cell.penalty[side] / g.volume / g.volume * metric[ab];
      }
      of_matrix[factors.inertia(ab)][lane] = inertia * metric[ab];
      of_coupling[factors.normal_gradient(ab)][lane] = mu * inverse_metric[ab];
    }
    of_matrix[factors.transposed_gradient()][lane] = mu / g.volume;
    for (int side = 0; side <= dim; ++side)
      of_coupling[Factors::side_penalty(side)][lane] = -cell.penalty[side] / g.volume;
    const double root = std::sqrt(mu * g.volume);
    for (int a = 0; a < dim; ++a) {
      for (int j = 0; j < dim; ++j) {
        jacobian[3 * a + j][lane] = g.jacobian[a][j];
        viscous_inverse[3 * a + j][lane] = mu * g.inverse[a][j];
        of_lifting[factors.inverse(a, j)][lane] = root * g.inverse[a][j];
      }
    }
  }
  contract(matrix_, of_matrix.data(), matrix);
  contract(coupling_, of_coupling.data(), scratch);
  combine_components(dim, jacobian.data(), scratch, viscous_inverse.data(), transposed_coupling_,
                     out.coupling);
  contract(lifting_, of_lifting.data(), scratch);
  std::copy_n(scratch, shape_.lifting_size(), out.lifting);
}

}  // namespace sdhdg
