// The unknowns of the facet system.
//
// Each body of free fluid has its pressure level as an unknown: the mode that is 1 on all its facet
// pressures and on its ports. Those are stored relative to it, and one is pinned to make room. The
// Stokes cells' terms in this mode cancel by construction, not by round-off, which would outweigh a
// tight bed. Over such a bed the mode is 1 on the Darcy pressures of the interface too, so that the
// interface terms cancel as well; over an open one that would only add round-off to its pivot.
#pragma once

#include "linear/block_layout.hpp"
#include "scheme/spaces/components.hpp"
#include "scheme/spaces/composites.hpp"
#include "scheme/spaces/trace_space.hpp"

namespace sdhdg {

/// Fixed by the cells and the conditions.
class Spaces {
 public:
  /// Collective.
  Spaces(const Cells &shared_cells, Conditions given_conditions);

  const Cells &cells;
  const ReferenceElement &element;
  const Conditions conditions;
  const std::vector<RimFacet> rim;
  const Components pieces;
  const Components bodies;
  const Components pools;
  const Batches batches;
  const TraceSpace trace;

  BlockLayout layout;
  std::vector<Id> block_of;  // [unknown]
  /// [node][axis]: the unknown of each component of the facet velocity, or `none` where it is held.
  std::vector<std::array<Id, 3>> node_unknowns;
  /// [facet][region]. With constant face fluxes, the facets of a planar part share one unknown.
  std::vector<std::array<Id, 2>> facet_blocks;
  std::array<Table<Side>, 2> sides;  // [region][position][side]
  Composites composites;
  /// [rim]: the level of the interface's body, of an open boundary's body or of a port, or `none`.
  /// Levels count the bodies first, then the ports.
  std::vector<Id> rim_level;
  std::vector<Id> lake_ports;  // the port of each lake, ascending
  std::vector<Id> body_piece;
  std::vector<Id> body_pins;  // the pinned unknowns on this rank

  [[nodiscard]] Id port_count() const { return count_of(conditions.ports); }
  [[nodiscard]] Id level_count() const { return bodies.count + port_count(); }
  /// The normal velocity of a lake's lid is as wide as a level, and comes before them.
  [[nodiscard]] Id lid_block(Id lake) const { return layout.levels_begin + lake; }
  [[nodiscard]] Id level_block(Id level) const { return lid_block(count_of(lake_ports)) + level; }
  [[nodiscard]] Id port_block(Id port) const { return level_block(bodies.count + port); }
  [[nodiscard]] Id level_unknown(Id level) const { return layout.first[level_block(level)]; }
  [[nodiscard]] Id piece_of(const RimFacet &facet) const {
    return pieces.of_simplex[facet.any_simplex()];
  }
  [[nodiscard]] Id body_of(const RimFacet &facet) const {
    return bodies.of_simplex[facet.simplex[stokes]];
  }
  /// The first unknown of a rim facet's pressure, or `none`.
  [[nodiscard]] Id pressure_unknown(const RimFacet &facet, Region region) const {
    const Id block = facet_blocks[facet.facet][region];
    return block == none ? none : layout.first[block];
  }
  /// Calls visit(block) for the blocks of a node.
  template <class Visit>
  void for_each_block(Id node, const Visit &visit) const {
    for (const Id unknown : node_unknowns[node]) {
      if (unknown != none) visit(block_of[unknown]);
    }
  }
  /// u.n at a node of a rim facet, from u in the node's axes. A given velocity that is tangential
  /// to within round-off has none.
  [[nodiscard]] double normal_velocity(Id r, int facet_node, const Vec3 &u) const {
    const double value = dot(trace.rim_normals[r][facet_node], u);
    const bool is_given = trace.entity_of(trace.rim_nodes[r][facet_node]).free == 0;
    return is_given && std::abs(value) <= rim[r].normal_noise * norm(u) ? 0 : value;
  }
  /// The size of the system, where a level replaces its pinned unknown.
  [[nodiscard]] Index unknown_count() const { return layout.global_size() - bodies.count; }

 private:
  Id number_axes(const TraceEntity &entity, int first_axis, int end_axis, bool is_constant);

  [[nodiscard]] bool has_darcy_block(Id facet) const;
  [[nodiscard]] std::vector<Id> find_part_leaders() const;
  /// Returns the blocks that other ranks may have.
  std::vector<Attached<EntityKey>> number_blocks();
  void number_seams(Region region, std::vector<Attached<EntityKey>> &shared);
  void share_lid_velocities();
  void find_levels();
  void pin_bodies();
};

}  // namespace sdhdg
