#include "element/quadrature.hpp"

#include <algorithm>
#include <numbers>

#include "element/symmetric_rules.hpp"

namespace sdhdg {
namespace {

struct Legendre {
  double value, slope, curvature;
};

/// P_n and its derivatives at x in (-1, 1).
Legendre legendre(int n, double x) {
  double previous = 1;
  double value = x;
  for (int j = 1; j < n; ++j) {
    const double next = ((2 * j + 1) * x * value - j * previous) / (j + 1);
    previous = value;
    value = next;
  }
  const double slope = n * (previous - x * value) / (1 - x * x);
  return {value, slope, (2 * x * slope - n * (n + 1) * value) / (1 - x * x)};
}

constexpr int newton_steps = 8;

Quadrature gauss(int degree) {
  const int n = degree / 2 + 1;
  Quadrature rule;
  for (int i = 0; i < n; ++i) {
    double x = -std::cos(std::numbers::pi * (i + 0.75) / (n + 0.5));
    for (int step = 0; step < newton_steps; ++step) {
      const Legendre p = legendre(n, x);
      x -= p.value / p.slope;
    }
    const double slope = legendre(n, x).slope;
    rule.points.push_back({(1 + x) / 2, 0, 0});
    rule.weights.push_back(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

/// The rule of the simplex below, shrunk towards the last vertex.
Quadrature collapsed(int dim, int degree) {
  const Quadrature base = quadrature(dim - 1, degree);
  const Quadrature line = gauss(degree + dim - 1);
  Quadrature rule;
  for (int i = 0; i < line.size(); ++i) {
    const double height = line.points[i][0];
    for (int j = 0; j < base.size(); ++j) {
      Vec3 point = (1 - height) * base.points[j];
      point[dim - 1] = height;
      rule.points.push_back(point);
      rule.weights.push_back(dim * std::pow(1 - height, dim - 1) * line.weights[i] *
                             base.weights[j]);
    }
  }
  return rule;
}

}  // namespace

Quadrature quadrature(int dim, int degree) {
  if (dim == 1) return gauss(degree);
  Quadrature rule;
  int chosen = 0;
  for (const Orbit &orbit : symmetric_orbits) {
    if (orbit.dim != dim || orbit.degree < degree) continue;
    if (chosen == 0) chosen = orbit.degree;
    if (orbit.degree != chosen) break;
    auto lambda = orbit.barycentric;
    do {
      rule.points.push_back(to_vec3(&lambda[1], dim));
      rule.weights.push_back(orbit.weight);
    } while (std::next_permutation(lambda.begin(), lambda.begin() + (dim == 2 ? 3 : 4)));
  }
  return chosen != 0 ? rule : collapsed(dim, degree);
}

std::vector<double> lobatto_points(int degree) {
  std::vector<double> points = {0};
  for (int i = 1; i < degree; ++i) {
    double x = -std::cos(std::numbers::pi * i / degree);
    for (int step = 0; step < newton_steps; ++step) {
      const Legendre p = legendre(degree, x);
      x -= p.slope / p.curvature;
    }
    points.push_back((1 + x) / 2);
  }
  points.push_back(1);
  return points;
}

Vec3 point_on_side(int dim, int side, const Vec3 &s) {
  const Vec3 barycentric = {1 - s[0] - s[1], s[0], s[1]};
  Vec3 point{};
  for (int j = 0; j < dim; ++j) {
    const int vertex = j < side ? j : j + 1;
    if (vertex > 0) point[vertex - 1] = barycentric[j];
  }
  return point;
}

}  // namespace sdhdg
