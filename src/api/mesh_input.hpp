// What the calls that take a mesh or its facets share.
#pragma once

#include "mesh/input_checks.hpp"
#include "solver/solver.hpp"

namespace sdhdg::api {

/// A [count][width] array of vertex numbers.
struct Rows {
  const char *item;  // "cell" or "facet"
  Index count;
  int width;
  const Index *data;
  bool may_be_short;

  /// Row i up to its padding, with no number below the base.
  [[nodiscard]] std::span<const Index> vertices(Index i, int base) const {
    std::span<const Index> listed(data + i * width, width);
    while (may_be_short && !listed.empty() && listed.back() == SDHDG_NONE) {
      listed = listed.first(listed.size() - 1);
    }
    for (const Index vertex : listed) {
      if (vertex >= base) continue;
      fail(SDHDG_ERROR_MESH, item, " ", i + base, " has vertex ", vertex, ", which is out of range",
           may_be_short ? ", and only a row's end may be padded, with SDHDG_NONE" : "",
           index_base_hint(base));
    }
    return listed;
  }
};

inline void check_width(int width, int least, int most) {
  if (width < least || width > most) {
    fail(SDHDG_ERROR_ARGUMENT, "width is ", width, "; it must be from ", least, " to ", most);
  }
}

MeshInput read_mesh(int dim, Index vertex_count, const double *coordinates, const Rows &cells,
                    const int *cell_tags, int base);

/// Sets the mesh that `read` gives on the root: a TaggedMeshInput or a TaggedMesh.
template <class Read>
void set_whole_mesh(Solver &model, Read read) {
  model.problem().set_whole_mesh(model.communicator().is_root() ? read() : decltype(read()){},
                                 model.reporter());
  model.forget_mesh();
}

}  // namespace sdhdg::api
