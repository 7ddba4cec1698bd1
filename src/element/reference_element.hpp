// The spaces of the scheme on the reference simplex, tabulated.
#pragma once

#include "core/table.hpp"
#include "element/basis.hpp"
#include "element/quadrature.hpp"

namespace sdhdg {

inline constexpr int max_velocity_size = 3 * max_basis_size;
inline constexpr int max_cell_points = 81;

/// The nodes of the continuous facet velocity that lie inside one vertex, edge or face.
struct NodeGroup {
  unsigned vertices;  // a bit for each vertex of the simplex
  int first;
  int count;
};

/// A cell's velocity is u = J u_ref / |K|, so that divergences and fluxes need no geometry. The
/// first `solenoidal_size` velocity functions are free of divergence; the divergence of the rest
/// is the pressure basis. "Side" s is the facet opposite vertex s. Integrals are means.
struct ReferenceElement {
  ReferenceElement(int dimension, int degree);

  int dim;
  int order;
  int sides;
  int scalar_size;      // of P_k on the cell
  int pressure_size;    // of P_(k-1) on the cell
  int facet_size;       // of P_k on a facet
  int velocity_size;    // dim * scalar_size
  int solenoidal_size;  // velocity_size - pressure_size
  int node_count = 0;   // on the cell's boundary

  Basis basis;
  Quadrature cell_rule;
  Quadrature facet_rule;
  Table<double> cell_values;   // [cell point][scalar]
  Table<double> cell_moments;  // the same, times the point's weight
  Table<double> facet_values;  // [facet point][facet mode]
  Table<double> node_values;   // [facet point][facet node]: the Lagrange functions

  std::vector<NodeGroup> groups;
  Table<int> side_nodes;           // [side][facet node]: the cell's node
  std::vector<Vec3> node_points;   // [facet node], on the reference facet
  Table<double> node_modes;        // [facet mode][facet node]: the Lagrange functions in modes
  Table<double> modes_at_nodes;    // [facet node][facet mode]: its inverse
  Table<double> node_mass;         // [facet node][facet node]
  Table<double> coordinate_modes;  // [a][scalar]: xi_a in the basis

  std::array<Table<double>, 3> derivative;  // [a][scalar][scalar]: column n holds d phi_n / d xi_a
  std::array<Table<double>, 4> side_mass;   // [side][scalar][scalar]
  std::array<Table<double>, 4> side_trace;  // [side][scalar][node]
  std::array<Vec3, 4> side_normal{};        // |F| n = |K| J^-T side_normal

  Table<double> velocity_modes;  // [velocity][dim * scalar]: u_ref in the basis
  Table<double> flux;            // [side * facet mode][velocity]: the integral of mode * u.n

  [[nodiscard]] int trace_size() const { return dim * node_count; }
  [[nodiscard]] int flux_size() const { return sides * facet_size; }
};

}  // namespace sdhdg
