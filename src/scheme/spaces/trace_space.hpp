// The facet velocity: its nodes, and which of their components are free.
#pragma once

#include "scheme/spaces/batches.hpp"
#include "scheme/spaces/node_frame.hpp"

namespace sdhdg {

/// A vertex, edge or face of the Stokes region, with the nodes inside it. Or a facet that has its
/// own velocity, with all its nodes.
struct TraceEntity {
  std::array<Id, 3> vertices = {none, none, none};
  Id first_node = 0;
  int nodes = 0;
  int free = 0;
  Id frame = none;  // `none` for the Cartesian axes
  FacetVelocity velocity = FacetVelocity::continuous;
  bool on_interface = false;
  bool smoothed = false;  // as in NodeFrame
  double noise = 0;       // of the normals that meet here
};

class TraceSpace {
 public:
  /// Collective.
  TraceSpace(const Cells &cells, const Batches &batches, std::span<const RimFacet> rim,
             const Conditions &conditions);

  std::vector<TraceEntity> entities;
  std::vector<Id> node_entity;
  std::vector<Mat3> frames;
  Sharing node_sharing;

  Table<Id> rim_nodes;  // [rim][facet node], where this rank has a Stokes cell
  /// [rim][facet node]: the facet's normal in the node's axes, with round-off made zero.
  Table<Vec3> rim_normals;

  /// A Stokes cell's nodes, in the layout of its batch.
  [[nodiscard]] std::span<const Id> nodes_of_cell(Id position) const {
    return std::span(cell_nodes_)
        .subspan(cell_starts_[position], cell_starts_[position + 1] - cell_starts_[position]);
  }
  [[nodiscard]] std::span<const Id> nodes_of_rim(Id rim) const {
    return {rim_nodes[rim], static_cast<std::size_t>(rim_nodes.columns())};
  }
  [[nodiscard]] Id node_count() const { return count_of(node_entity); }
  [[nodiscard]] const TraceEntity &entity_of(Id node) const { return entities[node_entity[node]]; }
  [[nodiscard]] Vec3 to_axes(const TraceEntity &entity, const Vec3 &cartesian) const {
    return entity.frame == none ? cartesian : frames[entity.frame] * cartesian;
  }
  [[nodiscard]] Vec3 to_cartesian(const TraceEntity &entity, const Vec3 &components) const {
    return entity.frame == none ? components : transposed_times(frames[entity.frame], components);
  }

 private:
  Id add_entity(const TraceEntity &entity);
  void find_entities(const Cells &cells, const Batches &batches, std::span<const RimFacet> rim);
  void share_nodes(const Cells &cells);
  void set_frames(const Cells &cells, std::span<const RimFacet> rim, const Conditions &conditions);
  void find_rim_normals(int dim, std::span<const RimFacet> rim);

  std::vector<Id> cell_nodes_;
  std::vector<Index> cell_starts_{0};  // [position + 1]
};

}  // namespace sdhdg
