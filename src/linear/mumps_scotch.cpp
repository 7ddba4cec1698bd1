// To group unknowns for low-rank factors, a MUMPS built with SCOTCH has it partition small graphs.
// MUMPS 5.5 does not initialise them, on which SCOTCH 7 can crash; SCOTCH also starts a thread on
// every core, and prints when it cannot. The linker's --wrap sends those three calls of the static
// MUMPS here, to our own partitioner. They run under the lock of MumpsScope.
#ifndef SDHDG_MPI

#include <exception>

#include "core/graph.hpp"

// Weak, since MUMPS may be built without SCOTCH.
extern "C" [[gnu::weak]] int SCOTCH_numSizeof();

namespace sdhdg {
namespace {

/// What we keep in the storage of a SCOTCH graph. The arrays hold integers of SCOTCH's size.
struct LentGraph {
  Index base;
  Index size;
  const void *starts;
  const void *ends;
  const void *neighbours;
};

bool is_wide() { return SCOTCH_numSizeof != nullptr && SCOTCH_numSizeof() == sizeof(Index); }

Index entry(const void *array, Index i = 0) {
  return is_wide() ? static_cast<const Index *>(array)[i] : static_cast<const Id *>(array)[i];
}

void set_entry(void *array, Index i, Index value) {
  if (is_wide()) {
    static_cast<Index *>(array)[i] = value;
  } else {
    static_cast<Id *>(array)[i] = static_cast<Id>(value);
  }
}

std::vector<Id> partition(const LentGraph &graph, int parts) {
  std::vector<Edge> edges;
  for (Id node = 0; node < graph.size; ++node) {
    for (Index at = entry(graph.starts, node); at < entry(graph.ends, node); ++at) {
      const auto other = static_cast<Id>(entry(graph.neighbours, at - graph.base) - graph.base);
      if (other > node) edges.push_back({node, other});
    }
  }
  return partition_graph(make_graph(std::vector<Id>(graph.size, 1), edges), parts);
}

}  // namespace

extern "C" {

void __wrap_scotchfgraphbuild_(LentGraph *graph, const void *base, const void *size,
                               const void *starts, const void *ends, const void * /*weights*/,
                               const void * /*labels*/, const void * /*edge_count*/,
                               const void *neighbours, const void * /*edge_weights*/, int *status) {
  *graph = {entry(base), entry(size), starts, ends, neighbours};
  *status = 0;
}

void __wrap_scotchfgraphpart_(const LentGraph *graph, const void *part_count,
                              const void * /*strategy*/, void *parts, int *status) {
  const Index count = entry(part_count);
  try {
    const std::vector<Id> found = partition(*graph, static_cast<int>(count));
    for (Index node = 0; node < graph->size; ++node) set_entry(parts, node, found[node]);
  } catch (const std::exception &) {
    // No exception may cross MUMPS, and any grouping is valid.
    for (Index node = 0; node < graph->size; ++node) {
      set_entry(parts, node, node * count / graph->size);
    }
  }
  *status = 0;
}

void __wrap_scotchfgraphexit_(LentGraph * /*graph*/) {}

}  // extern "C"

}  // namespace sdhdg

#endif
