#include "scheme/forms/stokes_cell.hpp"

#include "core/small_matrix.hpp"
#include "scheme/forms/cell_algebra.hpp"

namespace sdhdg {
namespace {

using Modes = std::array<Vec3, max_basis_size>;

/// The sum over the sides of a table times a weight.
template <class Weight>
Dense sum_over_sides(int sides, const std::array<Table<double>, 4> &tables, const Weight &weight) {
  Dense sum = Dense::Zero(tables[0].rows(), tables[0].columns());
  for (int side = 0; side < sides; ++side) sum += weight(side) * as_dense(tables[side]);
  return sum;
}

Vec3 mode_of(const ReferenceElement &e, const double *velocity, int n) {
  return {velocity[n], velocity[e.scalar_size + n],
          e.dim == 3 ? velocity[2 * e.scalar_size + n] : 0};
}

/// Mode l of the velocity's gradient, less that of the lifting of u - ubar if the form is lifted.
Mat3 gradient_mode(const CellShape &shape, const SimplexGeometry &geometry, const double *velocity,
                   const Vec3 *trace, int l) {
  const ReferenceElement &e = *shape.element;
  Mat3 gradient{};
  const auto add = [&](const Vec3 &change, const Vec3 &direction) {
    for (int i = 0; i < e.dim; ++i) gradient[i] = gradient[i] + change[i] * direction;
  };
  for (int a = 0; a < e.dim; ++a) {
    Vec3 slope{};
    for (int n = 0; n < e.scalar_size; ++n)
      slope = slope + e.derivative[a][l][n] * mode_of(e, velocity, n);
    add(slope, geometry.inverse[a]);
  }
  if (!shape.is_lifted) return gradient;
  for (int side = 0; side < e.sides; ++side) {
    Vec3 jump{};
    for (int n = 0; n < e.scalar_size; ++n)
      jump = jump + e.side_mass[side][l][n] * mode_of(e, velocity, n);
    for (int m = 0; m < e.facet_size; ++m) {
      const int node = shape.layout->side_nodes[side][m];
      jump = jump - shape.layout->side_trace[side][l][node] * trace[node];
    }
    add(jump, -1 / geometry.volume * geometry.area_normal(side));
  }
  return gradient;
}

/// The first `size` modes of mu times a field of degree k - 1.
Modes times_viscosity(const ReferenceElement &e, const Sample &viscosity, const Modes &field,
                      int size) {
  Modes product{};
  if (!viscosity.varies()) {
    for (int l = 0; l < e.pressure_size; ++l) product[l] = viscosity.scalar() * field[l];
    return product;
  }
  for (int q = 0; q < e.cell_rule.size(); ++q) {
    Vec3 value{};
    for (int l = 0; l < e.pressure_size; ++l)
      value = value + viscosity.scalar(q) * e.cell_values[q][l] * field[l];
    for (int l = 0; l < size; ++l) product[l] = product[l] + e.cell_moments[q][l] * value;
  }
  return product;
}

/// F_j is the lifting of ubar along axis j, times the root of the viscosity's mass matrix.
void store_lifting(const CellShape &shape, const Dense &viscous_mass, double volume,
                   const std::array<Dense, 3> &normal_trace, int lane, Pack *lifting) {
  const int size = shape.element->pressure_size;
  Dense root = viscous_mass.topLeftCorner(size, size) / volume;
  take_cholesky_factor(root.data(), size);
  for (int j = 0; j < shape.element->dim; ++j) {
    const Dense f = transposed_product(root, normal_trace[j].topRows(size));
    for (int p = 0; p < size; ++p) {
      Pack *out = lifting + (p * shape.element->dim + j) * f.cols();
      for (int node = 0; node < f.cols(); ++node) out[node][lane] = f(p, node);
    }
  }
}

}  // namespace

std::array<double, 4> side_penalties(const SimplexGeometry &geometry, double beta, double viscosity,
                                     double diameter) {
  std::array<double, 4> penalty{};
  for (int side = 0; side <= geometry.dim; ++side) {
    const double area = norm(geometry.area_normal(side));
    const double length = diameter > 0 ? diameter : geometry.dim * geometry.volume / area;
    penalty[side] = 2 * beta * viscosity * area / length;
  }
  return penalty;
}

void integrate_stokes_cell(const CellShape &shape, const StokesCell &cell, int lane, Pack *matrix,
                           const CellOperator &out) {
  const ReferenceElement &e = *shape.element;
  const TraceLayout &layout = *shape.layout;
  const SimplexGeometry &geometry = *cell.geometry;
  const int top_modes = e.scalar_size - e.pressure_size;

  // Each field is [scalar][velocity]: its coefficients, for every velocity function.
  std::array<Dense, 3> velocity;
  std::array<std::array<Dense, 3>, 3> gradient;  // less the lifting of u, if the form is lifted
  std::array<Dense, 3> normal_mass;              // [j]: <n_j, > between scalars
  std::array<Dense, 3> normal_trace;             // and between a scalar and a node
  for (int i = 0; i < e.dim; ++i) {
    velocity[i] = Dense::Zero(e.scalar_size, e.velocity_size);
    for (int a = 0; a < e.dim; ++a)
      velocity[i] += 1 / geometry.volume * geometry.jacobian[i][a] * reference_component(e, a);
  }
  for (int j = 0; j < e.dim; ++j) {
    const auto normal = [&](int side) { return geometry.area_normal(side)[j]; };
    normal_mass[j] = sum_over_sides(e.sides, e.side_mass, normal);
    normal_trace[j] = sum_over_sides(e.sides, layout.side_trace, normal);
    Dense slope = Dense::Zero(e.scalar_size, e.scalar_size);
    for (int a = 0; a < e.dim; ++a) slope += geometry.inverse[a][j] * as_dense(e.derivative[a]);
    if (shape.is_lifted) {
      slope -= normal_mass[j] / geometry.volume;
      slope.bottomRows(top_modes).setZero();
    }
    for (int i = 0; i < e.dim; ++i) gradient[i][j] = product(slope, velocity[i]);
  }

  Dense viscous_mass = weighted_mass(e, [&](int q) { return cell.viscosity.scalar(q); });
  if (shape.is_lifted) {
    viscous_mass.bottomRows(top_modes).setZero();
    store_lifting(shape, viscous_mass, geometry.volume, normal_trace, lane, out.lifting);
  }
  const auto penalty = [&](int side) { return cell.penalty[side]; };
  const auto inertia = [&](int q) { return cell.reaction(q); };
  const Dense penalty_trace = sum_over_sides(e.sides, layout.side_trace, penalty);
  const Dense mass =
      geometry.volume * weighted_mass(e, inertia) + sum_over_sides(e.sides, e.side_mass, penalty);

  Dense full = Dense::Zero(e.velocity_size, e.velocity_size);
  for (int i = 0; i < e.dim; ++i) {
    Dense paired = product(mass, velocity[i]);
    Dense to_nodes = -transposed_product(penalty_trace, velocity[i]);
    for (int j = 0; j < e.dim; ++j) {
      const Dense stress = product(viscous_mass, gradient[i][j] + gradient[j][i]);
      full += geometry.volume * transposed_product(gradient[i][j], stress);
      to_nodes += transposed_product(normal_trace[j], stress);
      // Only the symmetric part is kept, so the paper's two last terms enter as twice one of them.
      if (!shape.is_lifted) paired -= 2 * product(normal_mass[j], stress);
    }
    full += transposed_product(velocity[i], paired);
    for (int node = 0; node < layout.node_count; ++node) {
      Pack *coupling = out.coupling + Index{node * e.dim + i} * e.velocity_size;
      for (int v = 0; v < e.velocity_size; ++v) coupling[v][lane] = to_nodes(node, v);
    }
  }
  store_symmetric_part(full, lane, matrix);
}

void viscous_traction(const CellShape &shape, const StokesCell &cell, const double *velocity,
                      const Vec3 *trace, int side, Vec3 *moments) {
  const ReferenceElement &e = *shape.element;
  const int *nodes = shape.layout->side_nodes[side];
  const Vec3 normal = cell.geometry->area_normal(side);
  Modes strain{};
  for (int l = 0; l < e.pressure_size; ++l) {
    const Mat3 gradient = gradient_mode(shape, *cell.geometry, velocity, trace, l);
    strain[l] = gradient * normal + transposed_times(gradient, normal);
  }
  Modes traction =
      times_viscosity(e, cell.viscosity, strain, shape.is_lifted ? e.pressure_size : e.scalar_size);
  for (int n = 0; n < e.scalar_size; ++n)
    traction[n] = traction[n] - cell.penalty[side] * mode_of(e, velocity, n);

  for (int m = 0; m < e.facet_size; ++m) {
    Vec3 sum{};
    for (int n = 0; n < e.scalar_size; ++n)
      sum = sum + shape.layout->side_trace[side][n][nodes[m]] * traction[n];
    for (int n = 0; n < e.facet_size; ++n)
      sum = sum + cell.penalty[side] * e.node_mass[m][n] * trace[nodes[n]];
    moments[m] = sum;
  }
}

}  // namespace sdhdg
