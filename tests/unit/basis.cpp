// The orthonormal basis, whose coefficients are what snapshots store.
#include "element/basis.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "element/quadrature.hpp"

using namespace sdhdg;

namespace {

/// Intervals serve as the facets of triangles.
int highest_degree(int dim) { return max_order(std::max(dim, 2)); }

std::vector<double> values_at(const Basis &basis, const Vec3 &xi) {
  std::vector<double> values(basis.size());
  basis.evaluate(xi, values.data());
  return values;
}

}  // namespace

TEST_CASE("the basis is orthonormal in the mean") {
  for (int dim = 1; dim <= 3; ++dim) {
    const Basis basis(dim, highest_degree(dim));
    const Quadrature rule = quadrature(dim, 2 * highest_degree(dim));
    std::vector<std::vector<double>> values(rule.size());
    for (int q = 0; q < rule.size(); ++q) values[q] = values_at(basis, rule.points[q]);
    for (int i = 0; i < basis.size(); ++i) {
      for (int j = 0; j <= i; ++j) {
        double mean = 0;
        for (int q = 0; q < rule.size(); ++q) mean += rule.weights[q] * values[q][i] * values[q][j];
        CHECK(std::abs(mean - (i == j ? 1 : 0)) < 2e-14);
      }
    }
  }
}

TEST_CASE("the basis of a lower degree leads that of a higher one") {
  const Vec3 xi{0.21, 0.34, 0.17};
  for (int dim = 1; dim <= 3; ++dim) {
    const std::vector<double> all = values_at(Basis(dim, highest_degree(dim)), xi);
    for (int degree = 0; degree <= highest_degree(dim); ++degree) {
      const std::vector<double> leading = values_at(Basis(dim, degree), xi);
      REQUIRE(count_of(leading) == basis_size(dim, degree));
      CHECK(std::equal(leading.begin(), leading.end(), all.begin()));
    }
  }
}

TEST_CASE("the constant and linear functions keep their order, sign and scale") {
  const double x = 0.21, y = 0.34, z = 0.17;
  const std::vector<std::vector<double>> exact{
      {1, std::sqrt(3.0) * (2 * x - 1)},
      {1, std::sqrt(6.0) * (2 * x + y - 1), std::sqrt(2.0) * (3 * y - 1)},
      {1, std::sqrt(10.0) * (2 * x + y + z - 1), std::sqrt(10.0 / 3) * (3 * y + z - 1),
       std::sqrt(5.0 / 3) * (4 * z - 1)}};
  for (int dim = 1; dim <= 3; ++dim) {
    const std::vector<double> values = values_at(Basis(dim, 1), {x, y, z});
    for (int i = 0; i <= dim; ++i) CHECK(std::abs(values[i] - exact[dim - 1][i]) < 2e-15);
  }
}

TEST_CASE("gradients integrate to differences of values, from each vertex to a point inside") {
  for (int dim = 1; dim <= 3; ++dim) {
    const Basis basis(dim, highest_degree(dim));
    const Quadrature line = quadrature(1, highest_degree(dim));
    const Vec3 end{0.21, dim >= 2 ? 0.34 : 0, dim == 3 ? 0.17 : 0};
    for (int vertex = 0; vertex <= dim; ++vertex) {
      Vec3 start{};
      if (vertex > 0) start[vertex - 1] = 1;
      std::vector<double> values = values_at(basis, start);
      std::vector<Vec3> gradients(basis.size());
      for (int q = 0; q < line.size(); ++q) {
        basis.differentiate(start + line.points[q][0] * (end - start), gradients.data());
        for (int i = 0; i < basis.size(); ++i) {
          values[i] += line.weights[q] * dot(gradients[i], end - start);
        }
      }
      const std::vector<double> at_end = values_at(basis, end);
      for (int i = 0; i < basis.size(); ++i) CHECK(std::abs(values[i] - at_end[i]) < 1e-13);
    }
  }
}
