#include "linear/dissection.hpp"

namespace sdhdg {

std::vector<double> dissect_blocks(const Communicator &communicator, const BlockLayout &layout,
                                   std::span<const Id> weights, std::vector<Edge> edges,
                                   int tries) {
  struct Node {
    Id number;  // the global number of the block's first unknown
    Id weight;
  };
  const auto number = [&](Id block) { return layout.global_number(layout.first[block]); };
  std::vector<Id> own;
  std::vector<Node> nodes;
  for (Id block = 0; block < layout.block_count(); ++block) {
    if (weights[block] == 0 || !layout.block_sharing.owns(block)) continue;
    own.push_back(block);
    nodes.push_back({number(block), weights[block]});
  }
  for (Edge &edge : edges) edge = {number(edge[0]), number(edge[1])};
  const std::vector<Id> counts = communicator.gather(std::vector{count_of(own)});
  nodes = communicator.gather(std::move(nodes));
  edges = communicator.gather(std::move(edges));

  std::vector<std::vector<Id>> positions(communicator.size());
  if (communicator.is_root()) {
    std::vector<Id> index(layout.global_size());
    std::vector<Id> node_weights;
    for (const Node &node : nodes) {
      index[node.number] = count_of(node_weights);
      node_weights.push_back(node.weight);
    }
    for (Edge &edge : edges) edge = {index[edge[0]], index[edge[1]]};
    const std::vector<Id> order =
        nested_dissection(make_graph(std::move(node_weights), edges), tries);
    for (Id position = 0; position < count_of(order); ++position) index[order[position]] = position;
    auto next = index.begin();
    for (int rank = 0; rank < communicator.size(); next += counts[rank++])
      positions[rank].assign(next, next + counts[rank]);
  }
  positions = communicator.exchange(std::move(positions));
  std::vector<double> keys(layout.block_count(), 0);
  for (Id i = 0; i < count_of(own); ++i) keys[own[i]] = positions[0][i];
  layout.block_sharing.reduce(keys, 1, Reduction::max);
  return keys;
}

}  // namespace sdhdg
