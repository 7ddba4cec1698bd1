#include "element/reference_tensors.hpp"

#include "core/dense.hpp"

namespace sdhdg {
namespace {

using Columns = std::vector<std::vector<double>>;  // [factor][entry]

Tensor interleave(const Columns &columns) {
  Tensor tensor{padded(count_of(columns[0])), count_of(columns), {}};
  tensor.values.resize(Index{tensor.entries} * tensor.factors);
  for (int f = 0; f < tensor.factors; ++f) {
    for (int i = 0; i < count_of(columns[f]); ++i) {
      tensor.values[(Index{i / 4} * tensor.factors + f) * 4 + i % 4] = columns[f][i];
    }
  }
  return tensor;
}

std::vector<double> lower_triangle(const Dense &matrix) {
  std::vector<double> entries;
  for (int i = 0; i < matrix.rows(); ++i)
    entries.insert(entries.end(), &matrix(i, 0), &matrix(i, i) + 1);
  return entries;
}

class Builder {
 public:
  explicit Builder(const ReferenceElement &element) : e_(element) {
    for (int a = 0; a < e_.dim; ++a) {
      component_[a] =
          as_dense(e_.velocity_modes).middleCols(a * e_.scalar_size, e_.scalar_size).transpose();
    }
  }

  [[nodiscard]] Columns mass() const {
    Columns columns;
    for_each_pair([&](int a, int b) { columns.push_back(metric_term(identity(), a, b)); });
    return columns;
  }

  /// 2 eps(u):eps(v) = grad u : grad v + grad u : grad v^T, and the second part needs no geometry.
  [[nodiscard]] Columns viscous() const {
    Columns columns;
    for_each_pair([&](int a, int b) {
      for_each_pair([&](int c, int d) {
        Dense scalar = stiffness(c, d);
        if (c != d) scalar += stiffness(d, c);
        columns.push_back(metric_term(scalar, a, b));
      });
    });
    Dense transposed = Dense::Zero(e_.velocity_size, e_.velocity_size);
    for (int a = 0; a < e_.dim; ++a) {
      for (int c = 0; c < e_.dim; ++c) transposed += between(a, stiffness(c, a), c);
    }
    columns.push_back(lower_triangle(transposed));
    for (int side = 0; side < e_.sides; ++side) {
      for_each_pair([&](int a, int b) {
        columns.push_back(metric_term(as_dense(e_.side_mass[side]), a, b));
      });
    }
    for (auto &column : mass()) columns.push_back(std::move(column));
    return columns;
  }

  [[nodiscard]] Columns coupling() const {
    Columns columns;
    for (int side = 0; side < e_.sides; ++side) {
      columns.push_back(by_component(as_dense(e_.side_trace[side])));
    }
    for_each_pair([&](int c, int d) {
      Dense scalar = normal_slope(c, d);
      if (c != d) scalar += normal_slope(d, c);
      columns.push_back(by_component(scalar));
    });
    return columns;
  }

  [[nodiscard]] Table<double> transposed_coupling() const {
    Dense entries = Dense::Zero(e_.trace_size(), e_.velocity_size);
    for (int c = 0; c < e_.dim; ++c) {
      for (int a = 0; a < e_.dim; ++a) {
        const Dense part = transposed_product(normal_slope(c, a), component_[a]);
        for (int m = 0; m < e_.node_count; ++m) entries.row(m * e_.dim + c) += part.row(m);
      }
    }
    return to_table(entries);
  }

 private:
  template <class Visit>
  void for_each_pair(const Visit &visit) const {
    for (int a = 0; a < e_.dim; ++a) {
      for (int b = 0; b <= a; ++b) visit(a, b);
    }
  }

  [[nodiscard]] Dense identity() const { return Dense::Identity(e_.scalar_size, e_.scalar_size); }

  /// The sum over the sides of a table times component d of the normal.
  [[nodiscard]] Dense normal_sum(const std::array<Table<double>, 4> &tables, int d) const {
    Dense sum = Dense::Zero(tables[0].rows(), tables[0].columns());
    for (int side = 0; side < e_.sides; ++side)
      sum += e_.side_normal[side][d] * as_dense(tables[side]);
    return sum;
  }

  /// (d_c u, d_d v) - <d_c u n_d, v> - <u, n_c d_d v> for scalars u and v.
  [[nodiscard]] Dense stiffness(int c, int d) const {
    const Dense slope_d = as_dense(e_.derivative[d]);
    return transposed_product(as_dense(e_.derivative[c]), slope_d - normal_sum(e_.side_mass, d)) -
           product(normal_sum(e_.side_mass, c), slope_d);
  }

  /// [scalar][node]: <d_c u n_d, Lagrange function>.
  [[nodiscard]] Dense normal_slope(int c, int d) const {
    return transposed_product(as_dense(e_.derivative[c]), normal_sum(e_.side_trace, d));
  }

  [[nodiscard]] Dense between(int a, const Dense &scalar, int b) const {
    return transposed_product(component_[a], product(scalar, component_[b]));
  }

  /// What multiplies G_ab = G_ba, for a symmetric scalar form.
  [[nodiscard]] std::vector<double> metric_term(const Dense &scalar, int a, int b) const {
    const Dense term = between(a, scalar, b);
    return lower_triangle(a == b ? term : Dense(term + term.transpose()));
  }

  /// From [scalar][node] to [node][a][velocity].
  [[nodiscard]] std::vector<double> by_component(const Dense &scalar) const {
    Dense entries(e_.trace_size(), e_.velocity_size);
    for (int a = 0; a < e_.dim; ++a) {
      const Dense part = transposed_product(scalar, component_[a]);
      for (int m = 0; m < e_.node_count; ++m) entries.row(m * e_.dim + a) = part.row(m);
    }
    return {entries.data(), entries.data() + entries.size()};
  }

  const ReferenceElement &e_;
  std::array<Dense, 3> component_;  // [a][scalar][velocity]
};

}  // namespace

ReferenceTensors::ReferenceTensors(const ReferenceElement &element) {
  const Builder builder(element);
  mass = interleave(builder.mass());
  viscous = interleave(builder.viscous());
  coupling = interleave(builder.coupling());
  transposed_coupling = builder.transposed_coupling();
}

}  // namespace sdhdg
