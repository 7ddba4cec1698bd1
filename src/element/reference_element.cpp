#include "element/reference_element.hpp"

#include <Eigen/QR>
#include <algorithm>

#include "core/dense.hpp"

namespace sdhdg {
namespace {

struct LatticeNode {
  unsigned vertices;
  std::array<int, 4> steps;  // towards each vertex; they add up to the order

  auto operator<=>(const LatticeNode &) const = default;
};

/// Sorted by entity. Within one, the order is the same from every simplex that has it.
std::vector<LatticeNode> lattice(int vertex_count, int order) {
  std::vector<LatticeNode> nodes;
  for (int b = 0; b <= order; ++b) {
    for (int c = 0; c <= (vertex_count > 2 ? order - b : 0); ++c) {
      for (int d = 0; d <= (vertex_count > 3 ? order - b - c : 0); ++d) {
        LatticeNode node{0, {order - b - c - d, b, c, d}};
        for (unsigned v = 0; v < 4; ++v) node.vertices |= node.steps[v] > 0 ? 1U << v : 0U;
        nodes.push_back(node);
      }
    }
  }
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

void place_nodes(ReferenceElement &e) {
  std::vector<LatticeNode> nodes = lattice(e.sides, e.order);
  std::erase_if(nodes, [&](const LatticeNode &node) { return node.vertices + 1 == 1U << e.sides; });
  e.node_count = count_of(nodes);
  for (int n = 0; n < e.node_count; ++n) {
    if (n == 0 || nodes[n].vertices != nodes[n - 1].vertices) {
      e.groups.push_back({nodes[n].vertices, n, 0});
    }
    ++e.groups.back().count;
  }

  const std::vector<double> lobatto = lobatto_points(e.order);
  e.side_nodes.assign(e.sides, e.facet_size);
  for (const LatticeNode &node : lattice(e.dim, e.order)) {
    // Blyth and Pozrikidis's grid: Lobatto points on the edges, and symmetric inside.
    const Vec3 v = {lobatto[node.steps[0]], lobatto[node.steps[1]], lobatto[node.steps[2]]};
    const double shift = (1 - v[0] - v[1] - v[2]) / e.dim;
    for (int side = 0; side < e.sides; ++side) {
      std::array<int, 4> steps{};
      for (int j = 0; j < e.dim; ++j) steps[j < side ? j : j + 1] = node.steps[j];
      const auto found = std::find_if(nodes.begin(), nodes.end(),
                                      [&](const LatticeNode &n) { return n.steps == steps; });
      e.side_nodes[side][e.node_points.size()] = static_cast<int>(found - nodes.begin());
    }
    e.node_points.push_back(
        {node.steps[1] > 0 ? v[1] + shift : 0.0, node.steps[2] > 0 ? v[2] + shift : 0.0, 0});
  }
}

Dense tabulate(const Basis &basis, const std::vector<Vec3> &points) {
  Dense values(count_of(points), basis.size());
  for (int q = 0; q < values.rows(); ++q) basis.evaluate(points[q], &values(q, 0));
  return values;
}

Dense weighted(const Quadrature &rule, Dense values) {
  for (int q = 0; q < rule.size(); ++q) values.row(q) *= rule.weights[q];
  return values;
}

void tabulate_cell(ReferenceElement &e) {
  const Dense values = tabulate(e.basis, e.cell_rule.points);
  const Dense moments = weighted(e.cell_rule, values);
  e.cell_values = to_table(values);
  e.cell_moments = to_table(moments);
  Dense coordinates(values.rows(), e.dim);
  for (int a = 0; a < e.dim; ++a) {
    Dense slopes(values.rows(), values.cols());
    for (int q = 0; q < values.rows(); ++q) {
      std::array<Vec3, max_basis_size> gradients{};
      e.basis.differentiate(e.cell_rule.points[q], gradients.data());
      for (int n = 0; n < e.scalar_size; ++n) slopes(q, n) = gradients[n][a];
      coordinates(q, a) = e.cell_rule.points[q][a];
    }
    Dense derivative = transposed_product(moments, slopes);
    derivative.bottomRows(e.scalar_size - e.pressure_size).setZero();
    e.derivative[a] = to_table(derivative);
  }
  e.coordinate_modes = to_table(transposed_product(coordinates, moments));
}

/// From the QR factors of the divergence D^T = [Q1 Z] R: D Z = 0, and W = Q1 R^-T has D W = I.
void split_velocity_space(ReferenceElement &e) {
  Dense divergence(e.pressure_size, e.velocity_size);
  for (int a = 0; a < e.dim; ++a) {
    divergence.middleCols(a * e.scalar_size, e.scalar_size) =
        as_dense(e.derivative[a]).topRows(e.pressure_size);
  }
  const Eigen::HouseholderQR<Eigen::MatrixXd> qr(divergence.transpose());
  const Eigen::MatrixXd q = qr.householderQ();
  Eigen::MatrixXd complement = q.leftCols(e.pressure_size).transpose();
  qr.matrixQR().topRows(e.pressure_size).triangularView<Eigen::Upper>().solveInPlace(complement);
  Dense modes(e.velocity_size, e.velocity_size);
  modes.topRows(e.solenoidal_size) = q.rightCols(e.solenoidal_size).transpose();
  modes.bottomRows(e.pressure_size) = complement;
  e.velocity_modes = to_table(modes);
}

void tabulate_facets(ReferenceElement &e) {
  const Basis facet_basis(e.dim - 1, e.order);
  const Dense values = tabulate(facet_basis, e.facet_rule.points);
  const Dense moments = weighted(e.facet_rule, values);
  const Dense node_modes =
      Eigen::MatrixXd(Eigen::HouseholderQR<Eigen::MatrixXd>(tabulate(facet_basis, e.node_points))
                          .solve(Eigen::MatrixXd::Identity(e.facet_size, e.facet_size)));
  e.facet_values = to_table(values);
  e.node_modes = to_table(node_modes);
  e.modes_at_nodes = to_table(tabulate(facet_basis, e.node_points));
  e.node_values = to_table(product(values, node_modes));
  e.node_mass = to_table(transposed_product(node_modes, node_modes));

  Dense normal_modes = Dense::Zero(e.velocity_size, e.flux_size());
  for (int side = 0; side < e.sides; ++side) {
    std::vector<Vec3> points;
    for (const Vec3 &s : e.facet_rule.points) points.push_back(point_on_side(e.dim, side, s));
    const Dense modes = transposed_product(moments, tabulate(e.basis, points));
    e.side_mass[side] = to_table(transposed_product(modes, modes));
    const Dense trace = transposed_product(modes, node_modes);
    e.side_trace[side].assign(e.scalar_size, e.node_count);
    for (int n = 0; n < e.scalar_size; ++n) {
      for (int m = 0; m < e.facet_size; ++m)
        e.side_trace[side][n][e.side_nodes[side][m]] = trace(n, m);
    }
    for (int a = 0; a < e.dim; ++a) {
      if (side == 0) e.side_normal[side][a] = e.dim;
      if (side == a + 1) e.side_normal[side][a] = -e.dim;
      normal_modes.block(a * e.scalar_size, side * e.facet_size, e.scalar_size, e.facet_size) =
          e.side_normal[side][a] * modes.transpose();
    }
  }
  e.flux = to_table(product(as_dense(e.velocity_modes), normal_modes).transpose());
}

}  // namespace

ReferenceElement::ReferenceElement(int dimension, int degree)
    : dim(dimension),
      order(degree),
      sides(dim + 1),
      scalar_size(basis_size(dim, order)),
      pressure_size(basis_size(dim, order - 1)),
      facet_size(basis_size(dim - 1, order)),
      velocity_size(dim * scalar_size),
      solenoidal_size(velocity_size - pressure_size),
      basis(dim, order),
      cell_rule(quadrature(dim, std::max(2 * order + 2, 6))),
      // One degree more, so that a potential is exact wherever its gradient is.
      facet_rule(quadrature(dim - 1, std::max(2 * order + 2, 6) + 1)) {
  place_nodes(*this);
  tabulate_cell(*this);
  split_velocity_space(*this);
  tabulate_facets(*this);
}

}  // namespace sdhdg
