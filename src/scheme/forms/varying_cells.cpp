#include "scheme/forms/varying_cells.hpp"

#include "core/dense.hpp"
#include "core/small_matrix.hpp"
#include "element/reference_tensors.hpp"

namespace sdhdg {
namespace {

/// The mean of weight(q) phi_m phi_n.
template <class Weight>
Dense weighted_mass(const ReferenceElement &e, const Weight &weight) {
  Dense weighted = as_dense(e.cell_moments);
  for (int q = 0; q < weighted.rows(); ++q) weighted.row(q) *= weight(q);
  return transposed_product(as_dense(e.cell_values), weighted);
}

/// [scalar][velocity]: the sum over a of weights[a] times component a of u_ref.
Dense combined_components(const ReferenceElement &e, const Vec3 &weights) {
  Dense sum = Dense::Zero(e.scalar_size, e.velocity_size);
  for (Index a = 0; a < e.dim; ++a) {
    sum += weights[a] *
           as_dense(e.velocity_modes).middleCols(a * e.scalar_size, e.scalar_size).transpose();
  }
  return sum;
}

void store_lower(const Dense &full, int lane, Pack *matrix) {
  for (int i = 0; i < full.rows(); ++i) {
    for (int j = 0; j <= i; ++j) matrix[packed(i, j)][lane] = (full(i, j) + full(j, i)) / 2;
  }
}

}  // namespace

void varying_stokes_cell(const ReferenceElement &e, const SimplexGeometry &geometry,
                         std::span<const double> viscosity, std::span<const double> inertia,
                         std::span<const double> penalty, int lane, Pack *matrix, Pack *coupling) {
  // Each field below is [scalar][velocity]: its coefficients, for every velocity function.
  std::array<Dense, 3> velocity;
  std::array<std::array<Dense, 3>, 3> gradient;
  for (int i = 0; i < e.dim; ++i)
    velocity[i] = combined_components(e, 1 / geometry.volume * geometry.jacobian[i]);
  for (int j = 0; j < e.dim; ++j) {
    Dense slope = Dense::Zero(e.scalar_size, e.scalar_size);
    for (int a = 0; a < e.dim; ++a) slope += geometry.inverse[a][j] * as_dense(e.derivative[a]);
    for (int i = 0; i < e.dim; ++i) gradient[i][j] = product(slope, velocity[i]);
  }
  const Dense viscous_mass = weighted_mass(e, [&](int q) { return viscosity[q]; });
  Dense mass = geometry.volume * weighted_mass(e, [&](int q) { return inertia[q]; });
  Dense penalty_trace = Dense::Zero(e.scalar_size, e.node_count);
  for (int side = 0; side < e.sides; ++side) {
    mass += penalty[side] * as_dense(e.side_mass[side]);
    penalty_trace += penalty[side] * as_dense(e.side_trace[side]);
  }

  // store_lower keeps the symmetric part, so the two consistency terms enter as twice one of them.
  Dense full = Dense::Zero(e.velocity_size, e.velocity_size);
  for (int i = 0; i < e.dim; ++i) {
    Dense paired = product(mass, velocity[i]);
    Dense to_nodes = -transposed_product(penalty_trace, velocity[i]);
    for (int j = 0; j < e.dim; ++j) {
      const Dense stress = product(viscous_mass, gradient[i][j] + gradient[j][i]);
      Dense normal_mass = Dense::Zero(e.scalar_size, e.scalar_size);
      Dense normal_trace = Dense::Zero(e.scalar_size, e.node_count);
      for (int side = 0; side < e.sides; ++side) {
        normal_mass += geometry.area_normal(side)[j] * as_dense(e.side_mass[side]);
        normal_trace += geometry.area_normal(side)[j] * as_dense(e.side_trace[side]);
      }
      full += geometry.volume * transposed_product(gradient[i][j], stress);
      paired -= 2 * product(normal_mass, stress);
      to_nodes += transposed_product(normal_trace, stress);
    }
    full += transposed_product(velocity[i], paired);
    for (int node = 0; node < e.node_count; ++node) {
      Pack *out = coupling + Index{node * e.dim + i} * e.velocity_size;
      for (int v = 0; v < e.velocity_size; ++v) out[v][lane] = to_nodes(node, v);
    }
  }
  store_lower(full, lane, matrix);
}

void varying_darcy_cell(const ReferenceElement &e, std::span<const Mat3> resistivity, int lane,
                        Pack *matrix) {
  const Index n = e.scalar_size;
  Dense blocks(e.velocity_size, e.velocity_size);
  for (int a = 0; a < e.dim; ++a) {
    for (int b = 0; b <= a; ++b) {
      const Dense mass = weighted_mass(e, [&](int q) { return resistivity[q][a][b]; });
      blocks.block(a * n, b * n, n, n) = mass;
      blocks.block(b * n, a * n, n, n) = mass;
    }
  }
  const auto modes = as_dense(e.velocity_modes);
  store_lower(product(modes, Dense(product(modes, blocks).transpose())), lane, matrix);
}

Table<double> inverse_pressure_mass(const ReferenceElement &e, std::span<const double> weight) {
  const Dense mass = weighted_mass(e, [&](int q) { return weight[q]; });
  Table<double> inverse = to_table(mass.topLeftCorner(e.pressure_size, e.pressure_size));
  invert_positive_definite(inverse[0], e.pressure_size);
  return inverse;
}

}  // namespace sdhdg
