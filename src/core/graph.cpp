#include "core/graph.hpp"

#include <metis.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <limits>
#include <numeric>

#include "core/error.hpp"
#include "core/function_ref.hpp"
#include "core/memory.hpp"
#include "core/metis_scope.hpp"

namespace sdhdg {
namespace {

/// The graph in METIS's own index type.
struct MetisGraph {
  explicit MetisGraph(const Graph &graph)
      : size(graph.size()),
        offsets(graph.offsets.begin(), graph.offsets.end()),
        neighbours(graph.neighbours.begin(), graph.neighbours.end()),
        weights(graph.weights.begin(), graph.weights.end()) {
    METIS_SetDefaultOptions(options.data());
  }

  idx_t size;
  std::vector<idx_t> offsets;
  std::vector<idx_t> neighbours;
  std::vector<idx_t> weights;
  std::array<idx_t, METIS_NOPTIONS> options{};
};

void run_metis(const Graph &graph, FunctionRef<int()> call) {
  const auto attempt = [&] {
    const MetisScope scope(graph.size() >= 1000);
    require_memory((std::size_t{1} << 22) + 16 * sizeof(idx_t) * graph.neighbours.size() +
                   64 * sizeof(idx_t) * graph.weights.size());
    return call();
  };
  int status = attempt();
  if (status == METIS_ERROR) {
    // METIS takes a SIGTERM for an error of its own. One of its own would recur.
    status = attempt();
    if (status != METIS_ERROR) kill(getpid(), SIGTERM);
  }
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) fail(SDHDG_ERROR_INTERNAL, "METIS failed with status ", status);
}

}  // namespace

Graph make_graph(std::vector<Id> weights, std::span<const Edge> edges) {
  if (2 * std::ssize(edges) > std::numeric_limits<Id>::max()) {
    fail(SDHDG_ERROR_LIMIT, "the mesh's graph has ", edges.size(), " edges; the limit is 2^30");
  }
  const Id size = count_of(weights);
  std::vector<Id> ends(size + 1);
  for (const auto [a, b] : edges) {
    ++ends[a + 1];
    ++ends[b + 1];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Graph graph{{0}, std::vector<Id>(ends.back()), std::move(weights)};
  for (const auto [a, b] : edges) {
    graph.neighbours[ends[a]++] = b;
    graph.neighbours[ends[b]++] = a;
  }
  std::vector<Id> seen_from(size, none);
  Id kept = 0;
  for (Id node = 0, at = 0; node < size; ++node) {
    seen_from[node] = node;
    for (; at < ends[node]; ++at) {
      const Id other = graph.neighbours[at];
      if (seen_from[other] != node) graph.neighbours[kept++] = other;
      seen_from[other] = node;
    }
    graph.offsets.push_back(kept);
  }
  graph.neighbours.resize(kept);
  return graph;
}

std::vector<Id> nested_dissection(const Graph &graph, int tries) {
  std::vector<idx_t> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  if (!graph.neighbours.empty()) {
    std::vector<idx_t> position(graph.size());
    MetisGraph input(graph);
    input.options[METIS_OPTION_COMPRESS] = 0;
    input.options[METIS_OPTION_NSEPS] = tries;
    run_metis(graph, [&] {
      return METIS_NodeND(&input.size, input.offsets.data(), input.neighbours.data(),
                          input.weights.data(), input.options.data(), order.data(),
                          position.data());
    });
  }
  return {order.begin(), order.end()};
}

std::vector<Id> partition_graph(const Graph &graph, int parts, std::span<const int> kinds) {
  std::vector<idx_t> part(graph.size());
  // METIS prints when a part comes out empty, so a tiny graph is dealt out in runs.
  if (graph.size() < 8 * parts || graph.neighbours.empty()) {
    for (Id node = 0; node < graph.size(); ++node) part[node] = Index{node} * parts / graph.size();
  } else {
    MetisGraph input(graph);
    idx_t constraints = kinds.empty() ? 1 : 1 + std::ranges::max(kinds);
    input.weights.assign(Index{constraints} * graph.size(), 0);
    for (Index node = 0; node < graph.size(); ++node)
      input.weights[node * constraints + (kinds.empty() ? 0 : kinds[node])] = graph.weights[node];
    idx_t part_count = parts;
    idx_t cut = 0;
    run_metis(graph, [&] {
      return METIS_PartGraphRecursive(&input.size, &constraints, input.offsets.data(),
                                      input.neighbours.data(), input.weights.data(), nullptr,
                                      nullptr, &part_count, nullptr, nullptr, input.options.data(),
                                      &cut, part.data());
    });
  }
  return {part.begin(), part.end()};
}

}  // namespace sdhdg
