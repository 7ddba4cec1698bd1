// The reference element's tables against the basis, evaluated point by point.
#include "element/reference_element.hpp"

#include <doctest/doctest.h>

#include <algorithm>

using namespace sdhdg;

namespace {

template <class Check>
void for_each_element(const Check &check) {
  for (const int dim : {2, 3}) {
    for (int order = 1; order <= max_order(dim); ++order) {
      INFO("dimension ", dim, ", order ", order);
      check(ReferenceElement(dim, order));
    }
  }
}

std::vector<double> values_at(const Basis &basis, const Vec3 &xi) {
  std::vector<double> values(basis.size());
  basis.evaluate(xi, values.data());
  return values;
}

/// Velocity function v where the scalar basis has these values.
Vec3 velocity(const ReferenceElement &e, int v, const std::vector<double> &values) {
  Vec3 u{};
  for (int a = 0; a < e.dim; ++a) {
    for (int n = 0; n < e.scalar_size; ++n) {
      u[a] += e.velocity_modes[v][a * e.scalar_size + n] * values[n];
    }
  }
  return u;
}

/// The greatest difference between a table and what `entry(row, column)` gives.
template <class Entry>
double distance(const Table<double> &table, const Entry &entry) {
  double worst = 0;
  for (int i = 0; i < table.rows(); ++i) {
    for (int j = 0; j < table.columns(); ++j) {
      const double error = std::abs(table[i][j] - entry(i, j));
      if (std::isnan(error)) return error;
      worst = std::max(worst, error);
    }
  }
  return worst;
}

/// The mean of `integrand(point's number)`.
template <class Integrand>
double mean(const Quadrature &rule, const Integrand &integrand) {
  double sum = 0;
  for (int q = 0; q < rule.size(); ++q) sum += rule.weights[q] * integrand(q);
  return sum;
}

}  // namespace

TEST_CASE("every element fits the sizes that fixed arrays are given") {
  for_each_element([](const ReferenceElement &e) {
    CHECK(e.scalar_size <= max_basis_size);
    CHECK(e.facet_size <= max_facet_basis_size);
    CHECK(e.velocity_size <= max_velocity_size);
    CHECK(e.cell_rule.size() <= max_cell_points);
  });
}

TEST_CASE("the tables of derivatives and coordinates hold at a point") {
  for_each_element([](const ReferenceElement &e) {
    const Vec3 xi{0.21, 0.34, e.dim == 3 ? 0.17 : 0};
    const std::vector<double> values = values_at(e.basis, xi);
    std::vector<Vec3> gradients(e.scalar_size);
    e.basis.differentiate(xi, gradients.data());
    for (int a = 0; a < e.dim; ++a) {
      double coordinate = 0;
      for (int n = 0; n < e.scalar_size; ++n) {
        coordinate += e.coordinate_modes[a][n] * values[n];
        double slope = 0;
        for (int m = 0; m < e.scalar_size; ++m) slope += e.derivative[a][m][n] * values[m];
        CHECK(std::abs(slope - gradients[n][a]) < 5e-13);
      }
      CHECK(std::abs(coordinate - xi[a]) < 3e-15);
    }
  });
}

TEST_CASE("the first velocities have no divergence, and that of the rest is the pressure basis") {
  for_each_element([](const ReferenceElement &e) {
    std::vector<Vec3> gradients(e.scalar_size);
    for (const Vec3 &xi : e.cell_rule.points) {
      const std::vector<double> values = values_at(e.basis, xi);
      e.basis.differentiate(xi, gradients.data());
      for (int v = 0; v < e.velocity_size; ++v) {
        double divergence = 0;
        for (int i = 0; i < e.velocity_size; ++i) {
          divergence += e.velocity_modes[v][i] * gradients[i % e.scalar_size][i / e.scalar_size];
        }
        const double exact = v < e.solenoidal_size ? 0 : values[v - e.solenoidal_size];
        CHECK(std::abs(divergence - exact) < 2e-12);
      }
    }
  });
}

TEST_CASE("the fluxes through the sides obey the divergence theorem") {
  for_each_element([](const ReferenceElement &e) {
    for (int v = 0; v < e.velocity_size; ++v) {
      double outflow = 0;
      for (int side = 0; side < e.sides; ++side) outflow += e.flux[side * e.facet_size][v];
      CHECK(std::abs(outflow - (v == e.solenoidal_size ? 1 : 0)) < 1e-13);
    }
  });
}

TEST_CASE("the tables of each side are the integrals that they stand for") {
  for_each_element([](const ReferenceElement &e) {
    const Quadrature &rule = e.facet_rule;
    CHECK(distance(e.node_mass, [&](int m, int n) {
            return mean(rule, [&](int q) { return e.node_values[q][m] * e.node_values[q][n]; });
          }) < 2e-15);
    for (int side = 0; side < e.sides; ++side) {
      std::vector<std::vector<double>> phi(rule.size());
      Table<double> lagrange(rule.size(), e.node_count);
      for (int q = 0; q < rule.size(); ++q) {
        phi[q] = values_at(e.basis, point_on_side(e.dim, side, rule.points[q]));
        for (int m = 0; m < e.facet_size; ++m) {
          lagrange[q][e.side_nodes[side][m]] = e.node_values[q][m];
        }
      }
      CHECK(distance(e.side_mass[side], [&](int m, int n) {
              return mean(rule, [&](int q) { return phi[q][m] * phi[q][n]; });
            }) < 2e-13);
      CHECK(distance(e.side_trace[side], [&](int n, int node) {
              return mean(rule, [&](int q) { return phi[q][n] * lagrange[q][node]; });
            }) < 6e-15);
      Table<double> flux(e.facet_size, e.velocity_size);
      std::copy_n(e.flux[side * e.facet_size], flux.flat().size(), flux[0]);
      CHECK(distance(flux, [&](int mode, int v) {
              return mean(rule, [&](int q) {
                return e.facet_values[q][mode] * dot(velocity(e, v, phi[q]), e.side_normal[side]);
              });
            }) < 4e-14);
    }
  });
}

TEST_CASE("a facet's Lagrange functions are 1 at their own node and 0 at the others") {
  for_each_element([](const ReferenceElement &e) {
    const Basis facet_basis(e.dim - 1, e.order);
    for (int at = 0; at < e.facet_size; ++at) {
      const std::vector<double> modes = values_at(facet_basis, e.node_points[at]);
      for (int node = 0; node < e.facet_size; ++node) {
        double value = 0;
        for (int m = 0; m < e.facet_size; ++m) value += modes[m] * e.node_modes[m][node];
        CHECK(std::abs(value - (node == at ? 1 : 0)) < 1e-14);
      }
    }
  });
}

TEST_CASE("all sides put a node in one place, inside the vertex, edge or face of its group") {
  for_each_element([](const ReferenceElement &e) {
    std::vector<std::vector<Vec3>> places(e.node_count);
    for (int side = 0; side < e.sides; ++side) {
      for (int m = 0; m < e.facet_size; ++m) {
        places.at(e.side_nodes[side][m]).push_back(point_on_side(e.dim, side, e.node_points[m]));
      }
    }
    int node = 0;
    for (const NodeGroup &group : e.groups) {
      CHECK(group.first == node);
      for (; node < group.first + group.count; ++node) {
        REQUIRE(!places.at(node).empty());
        const Vec3 x = places[node].front();
        for (const Vec3 &other : places[node]) CHECK(norm(other - x) < 1e-15);
        const std::array barycentric{1 - x[0] - x[1] - x[2], x[0], x[1], x[2]};
        unsigned vertices = 0;
        for (unsigned v = 0; v < 4; ++v) vertices |= barycentric[v] > 1e-12 ? 1U << v : 0U;
        CHECK(vertices == group.vertices);
      }
    }
    CHECK(node == e.node_count);
  });
}
