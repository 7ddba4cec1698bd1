// The continuous facet velocity: its nodes, and which of their components are free.
#pragma once

#include "scheme/spaces/node_frame.hpp"

namespace sdhdg {

/// A vertex, edge or face of the Stokes region, with the nodes inside it.
struct TraceEntity {
  std::array<Id, 3> vertices = {none, none, none};
  Id first_node = 0;
  int nodes = 0;
  int free = 0;
  Id frame = none;  // `none` for the Cartesian axes
  bool on_interface = false;
  bool smoothed = false;  // as in NodeFrame
  double noise = 0;       // of the normals that meet here
};

class TraceSpace {
 public:
  /// Collective.
  TraceSpace(const Cells &cells, std::span<const RimFacet> rim, const Conditions &conditions);

  std::vector<TraceEntity> entities;
  std::vector<Id> node_entity;
  std::vector<Mat3> frames;
  Sharing node_sharing;
  Table<Id> cell_nodes;  // [Stokes slot][node]
  Table<Id> rim_nodes;   // [rim][facet node], where this rank has a Stokes cell
  /// [rim][facet node]: the facet's normal in the node's axes, with round-off made zero.
  Table<Vec3> rim_normals;

  [[nodiscard]] Id node_count() const { return count_of(node_entity); }
  [[nodiscard]] const TraceEntity &entity_of(Id node) const { return entities[node_entity[node]]; }
  [[nodiscard]] Vec3 to_axes(const TraceEntity &entity, const Vec3 &cartesian) const {
    return entity.frame == none ? cartesian : frames[entity.frame] * cartesian;
  }
  [[nodiscard]] Vec3 to_cartesian(const TraceEntity &entity, const Vec3 &components) const {
    return entity.frame == none ? components : transposed_times(frames[entity.frame], components);
  }

 private:
  void find_entities(const Cells &cells);
  void share_nodes(const Cells &cells);
  void set_frames(const Cells &cells, std::span<const RimFacet> rim, const Conditions &conditions);
};

}  // namespace sdhdg
