#include "scheme/spaces/ordering.hpp"

#include "linear/dissection.hpp"

namespace sdhdg {
namespace {

/// The block of the normal velocity on a periodic facet of the free flow, or `none`.
Id periodic_flux(const Spaces &spaces, Id rim) {
  if (spaces.rim[rim].kind->quantity != periodic_stokes) return none;
  return spaces.block_of[spaces.node_unknowns[spaces.trace.rim_nodes[rim][0]][0]];
}

/// [block]: the block that stands for it in the graph, or `none` if it is no node there. The
/// planar parts of a face touch the same two cells, so one stands for all.
std::vector<Id> find_representatives(const Spaces &spaces) {
  const Mesh &mesh = spaces.cells.mesh;
  std::vector<Id> chosen(spaces.layout.block_count(), none);
  std::vector<Id> of_face(mesh.face_count(), none);
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    for (const Id block : spaces.facet_blocks[facet]) {
      if (block == none) continue;
      chosen[block] = block;
      if (!spaces.conditions.constant_face_flux ||
          spaces.cells.domain.facet_place[facet] != FacetPlace::darcy_interior)
        continue;
      Id &first = of_face[mesh.facet_face[facet]];
      if (first == none) first = block;
      chosen[block] = first;
    }
  }
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    if (const Id block = periodic_flux(spaces, r); block != none) chosen[block] = block;
  }
  return chosen;
}

std::vector<Edge> facet_edges(const Spaces &spaces, std::span<const Id> representatives,
                              bool split) {
  std::vector<Edge> edges;
  const auto join = [&](Id a, Id b) {
    if (a != none && b != none) edges.push_back({a, b});
  };
  for (const Table<Side> &sides : spaces.sides) {
    for (Id position = 0; position < sides.rows(); ++position) {
      for (int i = 0; i < sides.columns(); ++i) {
        for (int j = 0; j < i; ++j) join(sides[position][i].block, sides[position][j].block);
      }
    }
  }
  for (Id c = 0; c < count_of(spaces.composites.all); ++c) {
    const auto blocks = spaces.composites.outer_blocks[c];
    for (const Id a : blocks) {
      for (const Id b : blocks) {
        if (a < b && representatives[a] == a && representatives[b] == b) join(a, b);
      }
    }
  }
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    join(periodic_flux(spaces, r), spaces.facet_blocks[facet.facet][stokes]);
    if (!split)
      join(spaces.facet_blocks[facet.facet][stokes], spaces.facet_blocks[facet.facet][darcy]);
  }
  return edges;
}

/// A facet's own velocity touches one cell, so it goes with the first of that cell's facets and
/// causes no fill. Only its flux into a bed waits for the bed's pressure, whose resistance would
/// otherwise be lost in round-off.
void place_own_velocities(const Spaces &spaces, std::vector<double> &keys) {
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    if (const Id flux = periodic_flux(spaces, r); flux != none) keys[flux + 1] = keys[flux];
    if (!facet.has_own_velocity() || facet.seam != none) continue;
    const Side *sides = spaces.sides[stokes][spaces.batches.position[facet.simplex[stokes]]];
    double first = HUGE_VAL;
    for (int s = 0; s < spaces.element.sides; ++s) first = std::min(first, keys[sides[s].block]);
    const Id node = spaces.trace.rim_nodes[r][0];
    spaces.for_each_block(node, [&](Id block) {
      if (!spaces.layout.is_level(spaces.layout.first[block])) keys[block] = first - 0.5;
    });
    if (!facet.kind->is_interface()) continue;
    const auto [own, bed] = spaces.facet_blocks[facet.facet];
    double &flux = keys[spaces.block_of[spaces.node_unknowns[node][0]]];
    flux = std::max(keys[own], keys[bed]) + 0.5;
    double &level = keys[spaces.level_block(spaces.rim_level[r])];
    level = std::max(level, flux);
  }
}

void follow_facets(const Spaces &spaces, std::vector<double> &keys) {
  const ReferenceElement &e = spaces.element;
  const auto follow = [&keys](Id block, Id leader) {
    if (block != none && leader != none) keys[block] = std::max(keys[block], keys[leader]);
  };
  for (Id position = 0; position < spaces.cells.count(stokes); ++position) {
    const Id body = spaces.bodies.of_simplex[spaces.batches.simplices[stokes][position]];
    const TraceLayout &layout = spaces.cells.layouts[spaces.batches.layout_of(position / lanes)];
    const std::span<const Id> nodes = spaces.trace.nodes_of_cell(position);
    for (int side = 0; side < e.sides; ++side) {
      const Id leader = spaces.sides[stokes][position][side].block;
      follow(spaces.level_block(body), leader);
      for (int m = 0; m < e.facet_size; ++m)
        spaces.for_each_block(nodes[layout.side_nodes[side][m]],
                              [&](Id block) { follow(block, leader); });
    }
  }
  place_own_velocities(spaces, keys);
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    if (spaces.rim_level[r] == none || facet.simplex[darcy] == none) continue;
    for (int side = 0; side < e.sides; ++side) {
      follow(spaces.level_block(spaces.rim_level[r]),
             spaces.sides[darcy][spaces.batches.position[facet.simplex[darcy]]][side].block);
    }
    const Id composite = spaces.composites.at(spaces.batches.position[facet.simplex[darcy]]);
    if (composite == none) continue;
    for (const Id block : spaces.composites.outer_blocks[composite])
      follow(spaces.level_block(spaces.rim_level[r]), block);
  }
  for (const auto [simplex, port] : spaces.conditions.bore_links) {
    const Id position = spaces.batches.position[simplex];
    for (int side = 0; side < e.sides; ++side)
      follow(spaces.port_block(port), spaces.sides[darcy][position][side].block);
    if (spaces.composites.at(position) == none) continue;
    for (const Id block : spaces.composites.outer_blocks[spaces.composites.at(position)])
      follow(spaces.port_block(port), block);
  }
  spaces.layout.block_sharing.reduce(keys, 1, Reduction::max);
  for (Id port = 0; port < spaces.port_count(); ++port) {
    const Id body = spaces.bodies.of_port[port];
    if (body != none)
      follow(spaces.level_block(spaces.bodies.count + port), spaces.level_block(body));
  }
}

}  // namespace

std::vector<double> elimination_keys(const Spaces &spaces, bool split) {
  const BlockLayout &layout = spaces.layout;
  const ReferenceElement &e = spaces.element;
  // A separator has k nodes for each edge in 2D, and k^2 / 2 for each face in 3D.
  const int velocity_share = e.dim == 2 ? 4 * e.order : 3 * e.order * e.order;
  const std::vector<Id> representatives = find_representatives(spaces);
  std::vector<Id> weights(layout.block_count());
  for (Id block = 0; block < layout.block_count(); ++block) {
    if (representatives[block] == none) continue;
    weights[representatives[block]] +=
        2 * layout.block_size(block) + (block < layout.border_begin ? velocity_share : 0);
  }
  double nodes = 0;
  for (Id block = 0; block < layout.block_count(); ++block)
    nodes += weights[block] > 0 && layout.block_sharing.owns(block) ? 1 : 0;
  nodes = spaces.cells.communicator.sum(nodes);
  // In a large 3D system a better separator saves more in the factors than it costs.
  const double size = layout.global_size();
  const int tries = e.dim == 3 && size > 100'000 && size > 2.5 * nodes ? 6 : 1;
  std::vector<double> keys = dissect_blocks(spaces.cells.communicator, layout, weights,
                                            facet_edges(spaces, representatives, split), tries);
  for (Id block = 0; block < layout.block_count(); ++block) {
    if (representatives[block] != none) keys[block] = keys[representatives[block]];
  }
  layout.block_sharing.reduce(keys, 1, Reduction::max);
  follow_facets(spaces, keys);
  return keys;
}

bool split_is_cheap(const Spaces &spaces) {
  const BlockLayout &layout = spaces.layout;
  const double inner = layout.first[layout.border_begin];
  const double border = layout.first[layout.border_end] - inner;
  const double separator =
      spaces.element.dim == 2 ? 2 * std::sqrt(inner) : std::cbrt(inner * inner);
  return inner >= 5000 && border <= 1.6 * separator;
}

}  // namespace sdhdg
