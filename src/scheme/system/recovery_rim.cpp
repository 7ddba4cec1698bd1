// Traction and slip velocity on the boundary and the interface.
#include "scheme/system/recovery.hpp"

namespace sdhdg {
namespace {

using Modes = std::array<Vec3, max_basis_size>;

/// The coefficients of 2 eps(u) n.
Modes strain_along(const ReferenceElement &e, const SimplexGeometry &geometry,
                   const double *velocity, const Vec3 &normal) {
  Modes strain{};
  for (int l = 0; l < e.pressure_size; ++l) {
    Mat3 gradient{};
    for (int i = 0; i < e.dim; ++i) {
      for (int a = 0; a < e.dim; ++a) {
        double slope = 0;
        for (int n = 0; n < e.scalar_size; ++n)
          slope += e.derivative[a][l][n] * velocity[i * e.scalar_size + n];
        gradient[i] = gradient[i] + slope * geometry.inverse[a];
      }
    }
    strain[l] = gradient * normal + transposed_times(gradient, normal);
  }
  return strain;
}

/// The projection on P_k of mu times a field.
Modes times_viscosity(const ReferenceElement &e, const Sample &viscosity, const Modes &field) {
  Modes product{};
  for (int l = 0; l < e.scalar_size && !viscosity.varies(); ++l)
    product[l] = viscosity.scalar() * field[l];
  for (int q = 0; q < e.cell_rule.size() && viscosity.varies(); ++q) {
    Vec3 value{};
    for (int l = 0; l < e.scalar_size; ++l)
      value = value + viscosity.scalar(q) * e.cell_values[q][l] * field[l];
    for (int l = 0; l < e.scalar_size; ++l) product[l] = product[l] + e.cell_moments[q][l] * value;
  }
  return product;
}

Vec3 mode_of(const ReferenceElement &e, const double *velocity, int n) {
  return {velocity[n], velocity[e.scalar_size + n],
          e.dim == 3 ? velocity[2 * e.scalar_size + n] : 0};
}

void store(const Vec3 &value, std::span<double> target) {
  std::copy_n(value.begin(), target.size(), target.begin());
}

}  // namespace

/// 2 mu eps(u) n - tau (u - ubar).
void Recovery::viscous_traction(Id rim, const State &state, const Solution &solution,
                                Vec3 *moments) const {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const Id simplex = facet.simplex[stokes];
  const Id slot = spaces_.cells.slot[simplex];
  const int side = facet.side[stokes];
  const double *velocity = row(solution.velocity, simplex, e.velocity_size).data();
  const double penalty = operators_.at(stokes, slot / lanes).penalty[side][slot % lanes];
  Modes traction = times_viscosity(e, data_.viscosity[simplex],
                                   strain_along(e, spaces_.cells.geometry[simplex], velocity,
                                                facet.geometry.area * facet.geometry.normal));
  for (int n = 0; n < e.scalar_size; ++n)
    traction[n] = traction[n] - penalty * mode_of(e, velocity, n);
  for (int m = 0; m < e.facet_size; ++m) {
    Vec3 sum{};
    for (int n = 0; n < e.scalar_size; ++n)
      sum = sum + e.side_trace[side][n][e.side_nodes[side][m]] * traction[n];
    for (int n = 0; n < e.facet_size; ++n)
      sum = sum + penalty * e.node_mass[m][n] * state.trace[spaces_.trace.rim_nodes[rim][n]];
    moments[m] = sum;
  }
}

/// The inner facets that end at a rim node pass a little momentum to it as well. That is shared
/// among the rim facets there by area, so the forces on a body add up exactly to its load.
void Recovery::recover_rim(const Loads &loads, const State &state, Solution &solution) {
  const ReferenceElement &e = spaces_.element;
  const TraceSpace &trace = spaces_.trace;
  sums_.assign(trace.node_count(), 4);  // the momentum left over, and the area that meets the node
  for (Id node = 0; node < trace.node_count(); ++node)
    std::copy_n(state.momentum[node].begin(), 3, sums_[node]);

  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    const Region region = facet.simplex[stokes] != none ? stokes : darcy;
    if (region == darcy && facet.kind == RimKind::interface) continue;
    const Vec3 &normal = facet.geometry.normal;
    Vec3 traction = -solution.facet_pressure[2 * Index{facet.facet} + region] * normal;
    Vec3 mean{};
    if (region == stokes) {
      std::array<Vec3, max_facet_basis_size> moments;
      viscous_traction(r, state, solution, moments.data());
      for (int m = 0; m < e.facet_size; ++m) {
        const Id node = trace.rim_nodes[r][m];
        traction = traction + 1 / facet.geometry.area * moments[m];
        mean = mean + e.node_modes[0][m] * state.trace[node];
        for (int i = 0; i < 4; ++i) sums_[node][i] += i < 3 ? -moments[m][i] : facet.geometry.area;
      }
    } else {
      const double *velocity = row(solution.velocity, facet.simplex[darcy], e.velocity_size).data();
      for (int n = 0; n < e.scalar_size; ++n)
        mean = mean + e.side_mass[facet.side[darcy]][0][n] * mode_of(e, velocity, n);
    }
    store(traction, row(solution.rim_traction, r, e.dim));
    store(mean - dot(mean, normal) * normal, row(solution.rim_slip, r, e.dim));
    for (int i = 0; i < e.facet_size && facet.kind == RimKind::interface; ++i) {
      row(solution.rim_flux_jump, r, e.facet_size)[i] = loads.rim_flux[r][i] / facet.geometry.area;
    }
  }

  trace.node_sharing.reduce(sums_.flat(), 4, Reduction::sum);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    for (int m = 0; m < e.facet_size && spaces_.rim[r].simplex[stokes] != none; ++m) {
      const double *left = sums_[trace.rim_nodes[r][m]];
      for (int i = 0; i < e.dim; ++i) row(solution.rim_traction, r, e.dim)[i] += left[i] / left[3];
    }
  }
}

}  // namespace sdhdg
