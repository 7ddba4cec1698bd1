// To group unknowns for low-rank factors, MUMPS 5.5 hands SCOTCH a graph on the stack that it has
// not initialised. SCOTCH 7 reads that graph's flags, and crashes on some of the garbage. The
// linker's --wrap sends the call from the static MUMPS here first.
#ifndef SDHDG_MPI

extern "C" {

// Weak, since MUMPS may be built without SCOTCH.
[[gnu::weak]] void scotchfgraphinit_(void *graph, int *status);
[[gnu::weak]] void __real_scotchfgraphbuild_(void *graph, void *base, void *vertex_count,
                                             void *starts, void *ends, void *weights, void *labels,
                                             void *edge_count, void *edges, void *edge_weights,
                                             int *status);

void __wrap_scotchfgraphbuild_(void *graph, void *base, void *vertex_count, void *starts,
                               void *ends, void *weights, void *labels, void *edge_count,
                               void *edges, void *edge_weights, int *status) {
  scotchfgraphinit_(graph, status);
  __real_scotchfgraphbuild_(graph, base, vertex_count, starts, ends, weights, labels, edge_count,
                            edges, edge_weights, status);
}

}  // extern "C"

#endif
