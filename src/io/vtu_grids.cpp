#include "io/vtu_grids.hpp"

#include <algorithm>

#include "io/lagrange_nodes.hpp"
#include "results/fields.hpp"

namespace sdhdg {
namespace {

/// The nodes of a simplex, and the basis at them.
struct NodeSet {
  std::vector<std::array<double, 4>> weights;  // [node][vertex]
  std::vector<double> basis;                   // [node][function]
};

NodeSet make_node_set(int dim, int order, bool mirrored) {
  NodeSet nodes;
  std::vector<Vec3> reference_points;
  for (LatticePoint node : lagrange_nodes(dim, order)) {
    if (mirrored) std::swap(node[1], node[2]);
    auto &weights = nodes.weights.emplace_back();
    for (int i = 0; i < 4; ++i) weights[i] = static_cast<double>(node[i]) / order;
    reference_points.push_back({weights[1], weights[2], weights[3]});
  }
  nodes.basis = basis_table(Basis(dim, order), reference_points);
  return nodes;
}

/// VTK takes a cell's volume with its sign, so a left-handed simplex is written mirrored.
bool is_left_handed(const Mesh &mesh, Id simplex) {
  const auto &vertices = mesh.simplex_vertices[simplex];
  const auto edge = [&](int i) { return mesh.point(vertices[i]) - mesh.point(vertices[0]); };
  return dot(cross(edge(1), edge(2)), mesh.dim == 3 ? edge(3) : Vec3{0, 0, 1}) < 0;
}

void add_nodal_arrays(const Solution &solution, VtuGrid &grid) {
  const Mesh &mesh = solution.domain->mesh;
  const int size = solution.velocity_size();
  const std::array node_sets = {make_node_set(mesh.dim, solution.order, false),
                                make_node_set(mesh.dim, solution.order, true)};
  // value_at(simplex, the node's weights, the basis there) gives a Vec3.
  const auto nodal_array = [&](const char *name, int components, auto value_at) {
    const auto fill = [&mesh, node_sets, size, components, value_at](Id simplex,
                                                                     std::span<double> values) {
      const NodeSet &nodes = node_sets[is_left_handed(mesh, simplex) ? 1 : 0];
      for (int node = 0; node < size; ++node) {
        store_row(values, node, components,
                  value_at(simplex, nodes.weights[node], row(nodes.basis, node, size).data()));
      }
    };
    return vtu_array<double>(name, size, components, fill);
  };

  // Summing by ascending vertex gives neighbours the same bits, so that a viewer can merge nodes.
  grid.points = nodal_array("points", 3, [&mesh](Id simplex, const auto &weights, const double *) {
    Vec3 point{};
    for (int i = 0; i <= mesh.dim; ++i) {
      point = point + weights[i] * mesh.point(mesh.simplex_vertices[simplex][i]);
    }
    return point;
  });
  const Fields fields(solution);
  grid.point_arrays = {
      nodal_array("velocity", 3,
                  [fields](Id simplex, const auto &, const double *basis) {
                    return fields.velocity(simplex, basis);
                  }),
      nodal_array("pressure", 1, [fields](Id simplex, const auto &, const double *basis) {
        return Vec3{fields.pressure(simplex, basis)};
      })};
}

bool is_isotropic(std::span<const double> tensors, int dim) {
  const int size = dim * dim;
  for (Index i = 0; i < std::ssize(tensors); ++i) {
    const Index entry = i % size;
    if (tensors[i] != (entry % (dim + 1) == 0 ? tensors[i - entry] : 0)) return false;
  }
  return true;
}

/// A scalar where the whole mesh is isotropic, and else a 3 by 3 tensor.
void add_permeability(const Solution &solution, VtuGrid &grid) {
  const Communicator &communicator = solution.domain->communicator;
  if (communicator.any(solution.permeability == nullptr)) return;
  const std::span<const double> tensors = *solution.permeability;
  const int dim = solution.dim();
  const bool scalar = !communicator.any(!is_isotropic(tensors, dim));
  const auto fill = [tensors, dim, rows = scalar ? 1 : dim](Id simplex, std::span<double> values) {
    const auto tensor = row(tensors, simplex, Index{dim} * dim);
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < rows; ++j) values[3 * i + j] = tensor[dim * i + j];
    }
  };
  grid.cell_arrays.push_back(vtu_array<double>("permeability", 1, scalar ? 1 : 9, fill));
}

/// [facet]: the highest tag that any rank gave it, or SDHDG_NONE.
std::vector<double> highest_tags(const Problem &problem) {
  const Mesh &mesh = problem.mesh();
  std::vector<double> tags(mesh.facet_count(), SDHDG_NONE);
  for (const TaggedFace &tagged : problem.facet_tags().all()) {
    for (const Id facet : mesh.face_facets[tagged.face]) {
      tags[facet] = std::max<double>(tags[facet], tagged.tag);
    }
  }
  problem.part().facet_sharing.reduce(tags, 1, Reduction::max);
  return tags;
}

struct InterfaceFacet {
  std::array<Vec3, 3> corners{};  // right-handed about the normal
  Vec3 normal{};
  Vec3 traction{};
  Vec3 slip{};
  double flux = 0;
  double normal_velocity = 0;
  double stokes_pressure = 0;
  double darcy_pressure = 0;
  int tag = SDHDG_NONE;
};

InterfaceFacet interface_facet(const Solution &solution, Id facet) {
  const Domain &domain = *solution.domain;
  const Mesh &mesh = domain.mesh;
  const FacetGeometry geometry = facet_geometry(mesh, facet);
  const Id rim = domain.rim_index[facet];
  InterfaceFacet result;
  result.normal = domain.rim_sign(facet) * geometry.normal;
  for (int i = 0; i < mesh.dim; ++i) result.corners[i] = mesh.point(mesh.facet_vertices[facet][i]);
  const Vec3 second_edge = mesh.dim == 3 ? geometry.edges[1] : Vec3{0, 0, 1};
  if (dot(cross(geometry.edges[0], second_edge), result.normal) < 0) {
    std::swap(result.corners[0], result.corners[1]);
  }
  result.traction = to_vec3(row(solution.rim_traction, rim, mesh.dim).data(), mesh.dim);
  result.slip = to_vec3(row(solution.rim_slip, rim, mesh.dim).data(), mesh.dim);
  result.flux = domain.rim_sign(facet) * solution.facet_flux[facet];
  result.normal_velocity = result.flux / geometry.area;
  result.stokes_pressure = row(solution.facet_pressure, facet, 2)[0];
  result.darcy_pressure = row(solution.facet_pressure, facet, 2)[1];
  return result;
}

}  // namespace

VtuGrid volume_grid(const Problem &problem, const Solution &solution) {
  const Domain &domain = *solution.domain;
  const Mesh &mesh = domain.mesh;
  VtuGrid grid;
  grid.cell_type = mesh.dim == 2 ? VtkCell::lagrange_triangle : VtkCell::lagrange_tetrahedron;
  grid.cell_count = mesh.simplex_count();
  grid.nodes_per_cell = solution.velocity_size();
  grid.time = solution.time;
  grid.tag_names = problem.names().cells;
  add_nodal_arrays(solution, grid);
  const int base = problem.options().index_base;
  grid.cell_arrays = {
      vtu_scalars<int>("region", [&domain](Id simplex) { return domain.simplex_region[simplex]; }),
      vtu_scalars<int>("tag",
                       [&mesh](Id simplex) { return mesh.cell_tags[mesh.simplex_cell[simplex]]; }),
      vtu_scalars<Index>("cell", [&mesh, base](Id simplex) {
        return mesh.cell_number(mesh.simplex_cell[simplex]) + base;
      })};
  add_permeability(solution, grid);
  return grid;
}

VtuGrid interface_grid(const Problem &problem, const Solution &solution) {
  const Domain &domain = *solution.domain;
  const int dim = solution.dim();
  const std::vector<double> tags = highest_tags(problem);
  const auto facets = std::make_shared<std::vector<InterfaceFacet>>();
  for (const Id facet : domain.rim_facets) {
    if (domain.facet_place[facet] != FacetPlace::interface) continue;
    if (!domain.part->facet_sharing.owns(facet)) continue;
    facets->emplace_back(interface_facet(solution, facet)).tag = static_cast<int>(tags[facet]);
  }
  const auto scalars = [&facets]<class T>(const char *name, T InterfaceFacet::*member) {
    return vtu_scalars<T>(name, [facets, member](Id i) { return (*facets)[i].*member; });
  };
  const auto vectors = [&facets](const char *name, Vec3 InterfaceFacet::*member) {
    return vtu_array<double>(name, 1, 3, [facets, member](Id i, std::span<double> values) {
      store_row(values, 0, 3, (*facets)[i].*member);
    });
  };

  VtuGrid grid;
  grid.cell_type = dim == 2 ? VtkCell::line : VtkCell::triangle;
  grid.cell_count = count_of(*facets);
  grid.nodes_per_cell = dim;
  grid.time = solution.time;
  grid.tag_names = problem.names().facets;
  grid.points = vtu_array<double>("points", dim, 3, [facets, dim](Id i, std::span<double> values) {
    for (int node = 0; node < dim; ++node) store_row(values, node, 3, (*facets)[i].corners[node]);
  });
  grid.cell_arrays = {scalars("flux", &InterfaceFacet::flux),
                      scalars("normal_velocity", &InterfaceFacet::normal_velocity),
                      scalars("stokes_pressure", &InterfaceFacet::stokes_pressure),
                      scalars("darcy_pressure", &InterfaceFacet::darcy_pressure),
                      vectors("traction", &InterfaceFacet::traction),
                      vectors("slip_velocity", &InterfaceFacet::slip),
                      vectors("normal", &InterfaceFacet::normal),
                      scalars("tag", &InterfaceFacet::tag)};
  return grid;
}

}  // namespace sdhdg
