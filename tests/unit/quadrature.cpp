// The rules against the exact means of monomials.
#include "element/quadrature.hpp"

#include <doctest/doctest.h>

#include <algorithm>

using namespace sdhdg;

namespace {

double factorial(int n) { return n <= 1 ? 1 : n * factorial(n - 1); }

/// The mean of x^a y^b z^c over the reference simplex, by Dirichlet's formula.
double exact_mean(int dim, int a, int b, int c) {
  return factorial(dim) * factorial(a) * factorial(b) * factorial(c) / factorial(dim + a + b + c);
}

/// The greatest relative error over the monomials of one total degree.
double monomial_error(const Quadrature &rule, int dim, int degree) {
  double worst = 0;
  for (int c = 0; c <= (dim == 3 ? degree : 0); ++c) {
    for (int b = 0; b <= (dim >= 2 ? degree - c : 0); ++b) {
      const int a = degree - b - c;
      double mean = 0;
      for (int q = 0; q < rule.size(); ++q) {
        const Vec3 &x = rule.points[q];
        mean += rule.weights[q] * std::pow(x[0], a) * std::pow(x[1], b) * std::pow(x[2], c);
      }
      worst = std::max(worst, std::abs(mean / exact_mean(dim, a, b, c) - 1));
    }
  }
  return worst;
}

/// Whether the rule stays the same when vertex 0 changes places with the vertex on `axis`.
bool survives_swap(const Quadrature &rule, int axis) {
  for (int q = 0; q < rule.size(); ++q) {
    Vec3 image = rule.points[q];
    image[axis] = 1 - image[0] - image[1] - image[2];
    bool found = false;
    for (int r = 0; r < rule.size(); ++r) {
      found |= norm(rule.points[r] - image) < 1e-15 && rule.weights[r] == rule.weights[q];
    }
    if (!found) return false;
  }
  return true;
}

}  // namespace

TEST_CASE("a rule is exact to its degree, with positive weights and all points inside") {
  for (int dim = 1; dim <= 3; ++dim) {
    for (int degree = 0; degree <= 18; ++degree) {
      INFO("dimension ", dim, ", degree ", degree);
      const Quadrature rule = quadrature(dim, degree);
      for (int lower = 0; lower <= degree; ++lower) CHECK(monomial_error(rule, dim, lower) < 5e-14);
      CHECK(std::ranges::min(rule.weights) > 0);
      CHECK(std::ranges::all_of(rule.points, [dim](const Vec3 &x) {
        return *std::min_element(x.begin(), x.begin() + dim) > 0 && x[0] + x[1] + x[2] < 1;
      }));
    }
  }
}

TEST_CASE("the rules on triangles to degree 14, and on tetrahedra to 10, favour no vertex") {
  for (const int dim : {2, 3}) {
    for (int degree = 0; degree <= (dim == 2 ? 14 : 10); ++degree) {
      INFO("dimension ", dim, ", degree ", degree);
      const Quadrature rule = quadrature(dim, degree);
      // These swaps generate every permutation of the vertices.
      for (int axis = 0; axis < dim; ++axis) CHECK(survives_swap(rule, axis));
    }
  }
}

TEST_CASE("the Lobatto points are those in closed form") {
  const double inner = std::sqrt(1.0 / 3 - 2 * std::sqrt(7.0) / 21);
  const double outer = std::sqrt(1.0 / 3 + 2 * std::sqrt(7.0) / 21);
  const std::vector<std::vector<double>> on_minus_one_to_one{
      {-1, 1},
      {-1, 0, 1},
      {-1, -std::sqrt(0.2), std::sqrt(0.2), 1},
      {-1, -std::sqrt(3.0 / 7), 0, std::sqrt(3.0 / 7), 1},
      {-1, -outer, -inner, inner, outer, 1}};
  for (const std::vector<double> &exact : on_minus_one_to_one) {
    const std::vector<double> points = lobatto_points(count_of(exact) - 1);
    REQUIRE(points.size() == exact.size());
    for (int i = 0; i < count_of(exact); ++i) CHECK(std::abs(2 * points[i] - 1 - exact[i]) < 1e-15);
  }
}

TEST_CASE("a side has all vertices but its own, in ascending order") {
  const std::array<Vec3, 4> vertices{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (const int dim : {2, 3}) {
    for (int side = 0; side <= dim; ++side) {
      Vec3 centroid{};
      for (int corner = 0; corner < dim; ++corner) {
        const Vec3 &vertex = vertices[corner < side ? corner : corner + 1];
        CHECK(point_on_side(dim, side, vertices[corner]) == vertex);
        centroid = centroid + (1.0 / dim) * vertex;
      }
      CHECK(side_centroid(dim, side) == centroid);
    }
  }
}
