#include "mesh/grid.hpp"

#include "core/error.hpp"

namespace sdhdg {
namespace {

using Triple = std::array<Index, 3>;

void check_planes(std::span<const double> planes, const char *axis, int index_base) {
  for (Index i = 0; i < std::ssize(planes); ++i) {
    if (!std::isfinite(planes[i])) {
      fail(SDHDG_ERROR_MESH, axis, " holds ", planes[i], " at index ", i + index_base,
           "; coordinates must be finite");
    }
    if (i > 0 &&
        (planes[1] > planes[0] ? planes[i] <= planes[i - 1] : planes[i] >= planes[i - 1])) {
      fail(SDHDG_ERROR_MESH, axis, " holds ", planes[i], " after ", planes[i - 1], " at index ",
           i + index_base, "; the planes must rise or fall strictly");
    }
  }
}

class GridBuilder {
 public:
  explicit GridBuilder(const Grid &grid) : grid_(grid), dim_(grid.planes[2].empty() ? 2 : 3) {
    for (int axis = 0; axis < dim_; ++axis) cells_[axis] = std::ssize(grid.planes[axis]) - 1;
    vertex_step_ = {1, cells_[0] + 1, (cells_[0] + 1) * (cells_[1] + 1)};
    cell_step_ = {1, cells_[0], cells_[0] * cells_[1]};
  }

  TaggedMeshInput build() {
    TaggedMeshInput result;
    MeshInput &mesh = result.mesh;
    mesh.dim = dim_;
    mesh.index_base = grid_.index_base;
    add_vertices(mesh);
    mesh.cell_offsets.push_back(0);
    for (Index cell = 0; cell < cell_step_[2] * cells_[2]; ++cell) {
      if (tag_of(cell) >= 0) add_cell(mesh, cell);
    }
    for (int tag = SDHDG_SIDE_X_MIN; tag <= SDHDG_SIDE_INACTIVE; ++tag) {
      auto &facets = result.facets;
      facets.vertices.insert(facets.vertices.end(), sides_[tag].begin(), sides_[tag].end());
      facets.tags.resize(facets.vertices.size(), tag);
    }
    return result;
  }

 private:
  [[nodiscard]] int tag_of(Index cell) const {
    return grid_.cell_tags.empty() ? 0 : grid_.cell_tags[cell];
  }

  void add_vertices(MeshInput &mesh) const {
    const Index count = vertex_step_[2] * (dim_ == 3 ? cells_[2] + 1 : 1);
    mesh.coordinates.reserve(count * dim_);
    for (Index vertex = 0; vertex < count; ++vertex) {
      for (int axis = 0; axis < dim_; ++axis) {
        const Index plane = vertex / vertex_step_[axis] % (cells_[axis] + 1);
        mesh.coordinates.push_back(grid_.planes[axis][plane]);
      }
    }
  }

  /// The vertices round the rectangle from a corner along two axes.
  [[nodiscard]] std::array<Index, 4> rectangle(Index corner, int first, int second) const {
    return {corner, corner + vertex_step_[first],
            corner + vertex_step_[first] + vertex_step_[second], corner + vertex_step_[second]};
  }

  [[nodiscard]] std::array<Index, 4> face(Index corner, int normal) const {
    if (dim_ == 2) return {corner, corner + vertex_step_[1 - normal], none, none};
    return rectangle(corner, (normal + 1) % 3, (normal + 2) % 3);
  }

  void add_cell(MeshInput &mesh, Index cell) {
    const Triple place{cell % cells_[0], cell / cells_[0] % cells_[1], cell / cell_step_[2]};
    const Index corner = place[0] + place[1] * vertex_step_[1] + place[2] * vertex_step_[2];
    for (int level = 0; level < dim_ - 1; ++level) {
      const auto ring = rectangle(corner + level * vertex_step_[2], 0, 1);
      mesh.cell_vertices.insert(mesh.cell_vertices.end(), ring.begin(), ring.end());
    }
    mesh.cell_offsets.push_back(std::ssize(mesh.cell_vertices));
    mesh.cell_tags.push_back(tag_of(cell));

    for (int side = 0; side < 2 * dim_; ++side) {
      const int axis = side / 2;
      const bool upper = side % 2 == 1;
      const bool outer = place[axis] == (upper ? cells_[axis] - 1 : 0);
      if (!outer && tag_of(upper ? cell + cell_step_[axis] : cell - cell_step_[axis]) >= 0)
        continue;
      sides_[outer ? SDHDG_SIDE_X_MIN + side : SDHDG_SIDE_INACTIVE].push_back(
          face(upper ? corner + vertex_step_[axis] : corner, axis));
    }
  }

  const Grid &grid_;
  int dim_;
  Triple cells_{1, 1, 1};
  Triple vertex_step_{};
  Triple cell_step_{};
  std::array<std::vector<std::array<Index, 4>>, SDHDG_SIDE_INACTIVE + 1> sides_;  // [tag]
};

}  // namespace

TaggedMeshInput grid_mesh(const Grid &grid) {
  check_planes(grid.planes[0], "x", grid.index_base);
  check_planes(grid.planes[1], "y", grid.index_base);
  check_planes(grid.planes[2], "z", grid.index_base);
  TaggedMeshInput result = GridBuilder(grid).build();
  if (result.mesh.cell_tags.empty()) {
    fail(SDHDG_ERROR_MESH, "every cell is inactive; give at least one a tag of 0 or more");
  }
  return result;
}

}  // namespace sdhdg
