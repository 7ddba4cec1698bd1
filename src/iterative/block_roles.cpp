#include "iterative/block_roles.hpp"

#include "core/round_off.hpp"

namespace sdhdg {

std::vector<Role> find_roles(const Spaces &spaces) {
  const BlockLayout &layout = spaces.layout;
  std::vector<Role> roles(layout.block_count(), Role::bed_pressure);
  std::fill_n(roles.begin(), layout.levels_begin, Role::stokes_pressure);
  for (Id node = 0; node < spaces.trace.node_count(); ++node)
    spaces.for_each_block(node, [&](Id block) { roles[block] = Role::velocity; });
  // The rise of a lake's lid is among these.
  std::fill(roles.begin() + layout.levels_begin, roles.begin() + layout.border_end, Role::level);
  for (const RimFacet &facet : spaces.rim) {
    if (facet.carries_trace_flux())
      roles[spaces.facet_blocks[facet.facet][stokes]] = Role::rim_pressure;
    const Id block = spaces.facet_blocks[facet.facet][darcy];
    if (facet.kind->is_interface() && block != none) roles[block] = Role::interface_pressure;
  }
  return roles;
}

Surroundings find_surroundings(const Spaces &spaces, const CellOperators &operators) {
  const BlockLayout &layout = spaces.layout;
  const Cells &cells = spaces.cells;
  const Mesh &mesh = cells.mesh;
  const int sides = spaces.element.sides;
  std::vector<std::array<double, 2>> at_vertex(mesh.vertex_count(), {HUGE_VAL, 0});
  for (const Id simplex : cells.simplices[darcy]) {
    const double mobility = operators.mobility_range[simplex][1];
    for (int v = 0; v < sides; ++v) {
      auto &range = at_vertex[mesh.simplex_vertices[simplex][v]];
      range = {std::min(range[0], mobility), std::max(range[1], mobility)};
    }
  }
  // The pressure jumps at a barrier, as it does at any contrast.
  for (const auto *facets :
       {&spaces.conditions.sealed_facets, &spaces.conditions.resistant_facets}) {
    for (const Id facet : *facets) {
      for (int v = 0; v < mesh.dim; ++v) {
        auto &[least, most] = at_vertex[mesh.facet_vertices[facet][v]];
        least = std::min(least, round_off::epsilon * most);
      }
    }
  }

  Surroundings found{std::vector(layout.block_count(), 1.0),
                     std::vector(layout.block_count(), 1.0)};
  const auto raise = [](std::vector<double> &values, Id block, double value) {
    if (block != none) values[block] = std::max(values[block], value);
  };
  for (const Region region : regions) {
    for (Id position = 0; position < cells.count(region); ++position) {
      const Id simplex = spaces.batches.simplices[region][position];
      const auto &mobility = operators.mobility_range[simplex];
      const double flatness = std::max(cells.flatness(simplex),
                                       region == darcy ? std::sqrt(mobility[1] / mobility[0]) : 1);
      for (int side = 0; side < sides; ++side) {
        const Id block = spaces.facet_blocks[mesh.simplex_facets[simplex][side]][region];
        raise(found.flatness, block, flatness);
        for (int v = 0; v < sides && region == darcy; ++v) {
          const auto &range = at_vertex[mesh.simplex_vertices[simplex][v]];
          if (v != side) raise(found.contrast, block, range[1] / range[0]);
        }
      }
      if (region == darcy) continue;
      for (const Id node : spaces.trace.nodes_of_cell(position))
        spaces.for_each_block(node, [&](Id block) { raise(found.flatness, block, flatness); });
    }
  }
  layout.block_sharing.reduce(found.flatness, 1, Reduction::max);
  layout.block_sharing.reduce(found.contrast, 1, Reduction::max);
  return found;
}

}  // namespace sdhdg
