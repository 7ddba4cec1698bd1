#include "element/basis.hpp"

namespace sdhdg {
namespace {

/// A value, then its gradient.
using Dual = std::array<double, 4>;

template <class Entry>
Dual dual_of(const Entry &entry) {
  return {entry(0), entry(1), entry(2), entry(3)};
}
Dual operator+(const Dual &a, const Dual &b) {
  return dual_of([&](int i) { return a[i] + b[i]; });
}
Dual operator-(const Dual &a, const Dual &b) {
  return dual_of([&](int i) { return a[i] - b[i]; });
}
Dual operator*(double s, const Dual &a) {
  return dual_of([&](int i) { return s * a[i]; });
}
Dual operator*(const Dual &a, const Dual &b) {
  return dual_of([&](int i) { return i == 0 ? a[0] * b[0] : a[0] * b[i] + a[i] * b[0]; });
}

constexpr int max_degree = max_order(2);

}  // namespace

Basis::Basis(int dim, int degree) : dim_(dim), degree_(degree) {
  for (int total = 0; total <= degree; ++total) {
    for (int r = 0; r <= (dim == 3 ? total : 0); ++r) {
      for (int q = 0; q <= (dim >= 2 ? total - r : 0); ++q) {
        const int p = total - q - r;
        double square = 2 * p + 1;
        if (dim >= 2) square *= p + q + 1;
        if (dim == 3) square *= (2 * total + 3) / 3.0;
        functions_.push_back({{p, q, r}, std::sqrt(square)});
      }
    }
  }
  // The Jacobi polynomials P^(a,0) obey P_(n+1) = (linear x + shift) P_n - previous P_(n-1).
  for (int parameter = 0; parameter <= 2 * degree + 2; ++parameter) {
    const double a = parameter;
    recurrences_.push_back({(a + 2) / 2, a / 2, 0});
    for (int n = 1; n < max_degree; ++n) {
      const double s = 2 * n + a;
      const double d = (n + 1) * (n + a + 1);
      recurrences_.push_back({(s + 1) * (s + 2) / (2 * d), a * a * (s + 1) / (2 * d * s),
                              n * (n + a) * (s + 2) / (d * s)});
    }
  }
}

template <class Number>
void Basis::tabulate(const std::array<Number, 3> &xi, Number *values) const {
  // factors[axis][m][n] = w^n P_n^(a,0)(2 xi / w - 1), where w is the width left to the axis and
  // m the degree in the axes before it. In this form it has no singularity at a vertex.
  std::array<std::array<std::array<Number, max_degree + 1>, max_degree + 1>, 3> factors;
  Number width{1};
  for (int axis = dim_ - 1; axis >= 0; --axis) {
    const Number x = 2.0 * xi[axis] - width;
    const Number width_squared = width * width;
    for (int m = 0; m <= (axis == 0 ? 0 : degree_); ++m) {
      auto &p = factors[axis][m];
      p[0] = Number{1};
      for (int n = 0; n < degree_ - m; ++n) {
        const Recurrence &step = recurrences_[(2 * m + axis) * max_degree + n];
        p[n + 1] = (step.linear * x + step.shift * width) * p[n];
        if (n > 0) p[n + 1] = p[n + 1] - step.previous * (width_squared * p[n - 1]);
      }
    }
    width = width - xi[axis];
  }
  for (const Function &function : functions_) {
    const auto [p, q, r] = function.degrees;
    Number value = function.scale * factors[0][0][p];
    if (dim_ >= 2) value = value * factors[1][p][q];
    if (dim_ == 3) value = value * factors[2][p + q][r];
    *values++ = value;
  }
}

void Basis::evaluate(const Vec3 &xi, double *values) const { tabulate(xi, values); }

void Basis::differentiate(const Vec3 &xi, Vec3 *gradients) const {
  std::array<Dual, max_basis_size> values;
  tabulate<Dual>({Dual{xi[0], 1, 0, 0}, Dual{xi[1], 0, 1, 0}, Dual{xi[2], 0, 0, 1}}, values.data());
  for (int i = 0; i < size(); ++i) gradients[i] = to_vec3(&values[i][1], 3);
}

}  // namespace sdhdg
