// For low-rank factors, MUMPS has METIS or SCOTCH partition small graphs. METIS would then run
// outside a MetisScope. MUMPS 5.5 hands SCOTCH uninitialised graphs, on which it can crash; SCOTCH
// also starts a thread on every core, and prints when it cannot. The linker's --wrap sends those
// calls of the static MUMPS here, to our own partitioner. They run under the lock of MumpsScope.
#include "linear/mumps_grouping.hpp"

#ifdef SDHDG_MPI

bool sdhdg::partitions_for_mumps() { return false; }

#else

#include <dlfcn.h>
#include <dmumps_c.h>
#include <metis.h>

#include <algorithm>
#include <exception>

#include "core/graph.hpp"

// Weak, since MUMPS may be built without SCOTCH.
extern "C" [[gnu::weak]] int SCOTCH_numSizeof();

namespace sdhdg {
namespace {

/// What we keep in the storage of a SCOTCH graph.
struct LentGraph {
  Index base;
  Index size;
  const void *starts;
  const void *ends;
  const void *neighbours;
};

template <class Integer>
void partition(const LentGraph &graph, const Integer *weights, Integer count, Integer *parts) {
  const auto *starts = static_cast<const Integer *>(graph.starts);
  const auto *ends = static_cast<const Integer *>(graph.ends);
  const auto *neighbours = static_cast<const Integer *>(graph.neighbours);
  try {
    std::vector<Edge> edges;
    for (Id node = 0; node < graph.size; ++node) {
      for (Index at = starts[node]; at < ends[node]; ++at) {
        const auto other = static_cast<Id>(neighbours[at - graph.base] - graph.base);
        if (other > node) edges.push_back({node, other});
      }
    }
    std::vector<Id> sizes(graph.size, 1);
    if (weights != nullptr) sizes.assign(weights, weights + graph.size);
    std::ranges::copy(partition_graph(make_graph(std::move(sizes), edges), static_cast<int>(count)),
                      parts);
  } catch (const std::exception &) {
    // No exception may cross MUMPS, and any grouping is valid.
    for (Index node = 0; node < graph.size; ++node) {
      parts[node] = static_cast<Integer>(node * count / graph.size);
    }
  }
}

bool scotch_is_wide() { return SCOTCH_numSizeof != nullptr && SCOTCH_numSizeof() == sizeof(Index); }

Index scotch_integer(const void *value) {
  return scotch_is_wide() ? *static_cast<const Index *>(value) : *static_cast<const Id *>(value);
}

template <class Function>
const void *library_of(Function *function) {
  Dl_info found{};
  dladdr(reinterpret_cast<const void *>(function), &found);
  return found.dli_fbase;
}

}  // namespace

bool partitions_for_mumps() {
  static const bool mumps_is_static = library_of(dmumps_c) == library_of(scotch_is_wide);
  return mumps_is_static;
}

extern "C" {

int __wrap_METIS_PartGraphKway(const idx_t *size, const idx_t * /*constraints*/,
                               const idx_t *starts, const idx_t *neighbours, const idx_t *weights,
                               const idx_t * /*sizes*/, const idx_t * /*edge_weights*/,
                               const idx_t *part_count, const real_t * /*shares*/,
                               const real_t * /*imbalances*/, const idx_t * /*options*/,
                               idx_t * /*cut*/, idx_t *parts) {
  const idx_t base = starts[0];
  partition({base, *size, starts, starts + 1, neighbours}, weights, *part_count, parts);
  for (idx_t node = 0; node < *size; ++node) parts[node] += base;
  return METIS_OK;
}

void __wrap_scotchfgraphbuild_(LentGraph *graph, const void *base, const void *size,
                               const void *starts, const void *ends, const void * /*weights*/,
                               const void * /*labels*/, const void * /*edge_count*/,
                               const void *neighbours, const void * /*edge_weights*/, int *status) {
  *graph = {scotch_integer(base), scotch_integer(size), starts, ends, neighbours};
  *status = 0;
}

void __wrap_scotchfgraphpart_(const LentGraph *graph, const void *part_count,
                              const void * /*strategy*/, void *parts, int *status) {
  const Index count = scotch_integer(part_count);
  if (scotch_is_wide()) {
    partition<Index>(*graph, nullptr, count, static_cast<Index *>(parts));
  } else {
    partition<Id>(*graph, nullptr, static_cast<Id>(count), static_cast<Id *>(parts));
  }
  *status = 0;
}

void __wrap_scotchfgraphexit_(LentGraph * /*graph*/) {}

}  // extern "C"

}  // namespace sdhdg

#endif
