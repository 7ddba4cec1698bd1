// Graphs, and their ordering and partitioning by METIS.
#pragma once

#include "core/types.hpp"

namespace sdhdg {

struct Graph {
  std::vector<Id> offsets{0};  // [node + 1]
  std::vector<Id> neighbours;
  std::vector<Id> weights;  // [node]

  [[nodiscard]] Id size() const { return count_of(weights); }
};

using Edge = std::array<Id, 2>;

/// Repeated edges and loops are dropped.
Graph make_graph(std::vector<Id> weights, std::span<const Edge> edges);

/// The nodes in an order of elimination. Each separator is the best of `tries`.
std::vector<Id> nested_dissection(const Graph &graph, int tries);

/// The part of each node. kinds: [node], from 0 up; each kind is shared out evenly by itself.
std::vector<Id> partition_graph(const Graph &graph, int parts, std::span<const int> kinds = {});

}  // namespace sdhdg
