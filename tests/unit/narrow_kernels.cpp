// The dense kernels that stand in for the BLAS. Small integers make every sum exact.
#include "linear/narrow_kernels.hpp"

#include <doctest/doctest.h>

#include <vector>

#include "linear/vector_kernels.hpp"

using namespace sdhdg;

namespace {

/// Has spare rows, which a kernel must leave alone.
struct Matrix {
  Matrix(int rows, int columns, int seed) : stride(rows + 3), values(stride * columns) {
    for (double &value : values) {
      seed = (seed * 75 + 74) % 65537;
      value = seed % 7 - 3;
    }
  }
  double &operator()(int row, int column) { return values[column * stride + row]; }
  [[nodiscard]] Columns<const double> in() const { return {values.data(), stride}; }
  Columns<double> out() { return {values.data(), stride}; }

  std::ptrdiff_t stride;
  std::vector<double> values;
};

std::vector<VectorWidth> widths() {
  if (widest_vectors() == VectorWidth::four) return {VectorWidth::four};
  return {VectorWidth::four, VectorWidth::eight};
}

void subtract_transposed(int m, int n, int k, Columns<const double> a, Columns<const double> b,
                         Columns<double> c) {
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < m; ++i) {
      for (int p = 0; p < k; ++p) c[j][i] -= a[i][p] * b[j][p];
    }
  }
}

}  // namespace

TEST_CASE("the narrow product is exact at every edge of its tiles" *
          doctest::skip(!can_run_narrow_kernels())) {
  for (int m = 1; m <= 48; ++m) {
    for (const auto &[n, k] : {std::pair{1, 1}, {4, 7}, {7, 128}, {8, 5}, {19, 300}}) {
      Matrix a(m, k, 1), b(k, n, 2), c(m, n, 3);
      Matrix expected = c;
      for (int i = 0; i < m; ++i) {
        for (int j = 0; j < n; ++j) {
          for (int p = 0; p < k; ++p) expected(i, j) -= a(i, p) * b(p, j);
        }
      }
      for (const VectorWidth width : widths()) {
        Matrix result = c;
        REQUIRE(subtract_narrow_product(m, n, k, a.in(), b.in(), result.out(), width));
        CHECK(result.values == expected.values);
      }
    }
  }
}

TEST_CASE("the triangular solve undoes a product, whole or by halves" *
          doctest::skip(!can_run_narrow_kernels())) {
  for (const int m : {1, 2, 3, 4, 5, 7, 8, 9, 11, 12, 13, 50, 256, 257, 601}) {
    for (const int n : {1, 3, 4, 5, 12, 13, 24, 30}) {
      Matrix u(m, m, 1), x(m, n, 2);
      Matrix b = x;
      for (int i = 0; i < m; ++i) {
        for (int j = 0; j < n; ++j) {
          for (int p = 0; p < i; ++p) b(i, j) += u(p, i) * x(p, j);
        }
      }
      for (const VectorWidth width : widths()) {
        Matrix result = b;
        solve_unit_triangle(
            m, n, u.in(), result.out(), [](auto... all) { subtract_transposed(all...); }, width);
        CHECK(result.values == x.values);
      }
    }
  }
}

TEST_CASE("products with one vector are exact at every size" *
          doctest::skip(!can_run_narrow_kernels())) {
  for (const int m : {1, 2, 3, 4, 5, 6, 7, 8, 13, 103}) {
    for (int n = 1; n <= 9; ++n) {
      Matrix a(m, n, 1), x(m, 1, 2), y(n, 1, 3);
      Matrix product = x, transposed_product = y, new_x = x, new_y = y;
      for (int i = 0; i < m; ++i) {
        for (int j = 0; j < n; ++j) {
          product(i, 0) -= 2 * a(i, j) * y(j, 0);
          transposed_product(j, 0) -= 2 * a(i, j) * x(i, 0);
        }
      }
      add_vector_product(m, n, -2, a.in(), y.values.data(), new_x.values.data());
      add_transposed_product(m, n, -2, a.in(), x.values.data(), new_y.values.data());
      CHECK(new_x.values == product.values);
      CHECK(new_y.values == transposed_product.values);
    }
  }
}

TEST_CASE("substitution undoes a product with one vector" *
          doctest::skip(!can_run_narrow_kernels())) {
  for (const int m : {1, 2, 3, 4, 5, 6, 7, 8, 13, 103}) {
    Matrix u(m, m, 1), x(m, 1, 2);
    Matrix product = x, transposed_product = x;
    for (int i = 0; i < m; ++i) {
      for (int j = i + 1; j < m; ++j) {
        product(i, 0) += u(i, j) * x(j, 0);
        transposed_product(j, 0) += u(i, j) * x(i, 0);
      }
    }
    substitute_backwards(m, u.in(), product.values.data());
    substitute_forwards(m, u.in(), transposed_product.values.data());
    CHECK(product.values == x.values);
    CHECK(transposed_product.values == x.values);
  }
}

TEST_CASE("a wide strip is left to the BLAS") {
  constexpr int m = 257;
  const Matrix a(m, m, 1);
  Matrix b(m, 2, 2);
  const Matrix before = b;
  CHECK(!subtract_narrow_product(m, 2, m, a.in(), before.in(), b.out()));
  CHECK(b.values == before.values);
}
