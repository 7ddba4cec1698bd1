#include "scheme/spaces/ordering.hpp"

#include "core/graph.hpp"

namespace sdhdg {
namespace {

struct FacetNode {
  Id number;  // the global number of the block's first unknown
  Id weight;
};

std::vector<Edge> facet_edges(const Spaces &spaces, bool split) {
  const BlockLayout &layout = spaces.layout;
  std::vector<Edge> edges;
  const auto join = [&](Id a, Id b) {
    if (a == none || b == none) return;
    edges.push_back({layout.global_number(layout.first[a]), layout.global_number(layout.first[b])});
  };
  for (const Table<Side> &sides : spaces.sides) {
    for (Id slot = 0; slot < sides.rows(); ++slot) {
      for (int i = 0; i < sides.columns(); ++i) {
        for (int j = 0; j < i; ++j) join(sides[slot][i].block, sides[slot][j].block);
      }
    }
  }
  for (const RimFacet &facet : spaces.rim) {
    if (!split)
      join(spaces.facet_blocks[facet.facet][stokes], spaces.facet_blocks[facet.facet][darcy]);
  }
  return edges;
}

/// The position of each of this rank's nodes in a dissection of all of them.
std::vector<Id> dissect(const Spaces &spaces, std::vector<FacetNode> own, std::vector<Edge> edges) {
  const Communicator &communicator = spaces.cells.communicator;
  const std::vector<Id> counts = communicator.gather(std::vector{count_of(own)});
  const std::vector<FacetNode> nodes = communicator.gather(std::move(own));
  edges = communicator.gather(std::move(edges));
  std::vector<std::vector<Id>> positions(communicator.size());
  if (communicator.is_root()) {
    std::vector<Id> index(spaces.layout.global_size());
    std::vector<Id> weights;
    for (const FacetNode &node : nodes) {
      index[node.number] = count_of(weights);
      weights.push_back(node.weight);
    }
    for (Edge &edge : edges) edge = {index[edge[0]], index[edge[1]]};
    // In a large 3D system a better separator saves more in the factors than it costs.
    const int tries = spaces.element.dim == 3 && spaces.layout.global_size() > 100'000 ? 6 : 1;
    const std::vector<Id> order = nested_dissection(make_graph(std::move(weights), edges), tries);
    for (Id position = 0; position < count_of(order); ++position) index[order[position]] = position;
    auto next = index.begin();
    for (int rank = 0; rank < communicator.size(); next += counts[rank++])
      positions[rank].assign(next, next + counts[rank]);
  }
  return std::move(communicator.exchange(std::move(positions))[0]);
}

void follow_facets(const Spaces &spaces, std::vector<double> &keys) {
  const ReferenceElement &e = spaces.element;
  const auto follow = [&keys](Id block, Id leader) {
    if (block != none && leader != none) keys[block] = std::max(keys[block], keys[leader]);
  };
  for (Id slot = 0; slot < spaces.cells.count(stokes); ++slot) {
    const Id body = spaces.bodies.of_simplex[spaces.cells.simplices[stokes][slot]];
    for (int side = 0; side < e.sides; ++side) {
      const Id leader = spaces.sides[stokes][slot][side].block;
      follow(spaces.level_block(body), leader);
      for (const NodeGroup &group : e.groups) {
        if ((group.vertices >> side & 1U) != 0) continue;
        follow(
            spaces
                .entity_block[spaces.trace.node_entity[spaces.trace.cell_nodes[slot][group.first]]],
            leader);
      }
    }
  }
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    if (spaces.rim_level[r] == none || facet.simplex[darcy] == none) continue;
    for (int side = 0; side < e.sides; ++side) {
      follow(spaces.level_block(spaces.rim_level[r]),
             spaces.sides[darcy][spaces.cells.slot[facet.simplex[darcy]]][side].block);
    }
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
  std::vector<Id> blocks;
  std::vector<FacetNode> nodes;
  for (const auto &pair : spaces.facet_blocks) {
    for (const Region region : regions) {
      if (pair[region] == none || !layout.block_sharing.owns(pair[region])) continue;
      blocks.push_back(pair[region]);
      nodes.push_back({layout.global_number(layout.first[pair[region]]),
                       2 * e.facet_size + (region == stokes ? velocity_share : 0)});
    }
  }
  const std::vector<Id> positions = dissect(spaces, std::move(nodes), facet_edges(spaces, split));
  std::vector<double> keys(layout.block_count(), 0);
  for (Id i = 0; i < count_of(blocks); ++i) keys[blocks[i]] = positions[i];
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
