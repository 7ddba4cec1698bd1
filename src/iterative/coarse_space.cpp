#include "iterative/coarse_space.hpp"

#include <numeric>

namespace sdhdg {
namespace {

/// The vertices of a facet, with their hats' values at a point of the reference facet.
std::array<double, 3> hats_at(const Vec3 &point) {
  return {1 - point[0] - point[1], point[0], point[1]};
}

class Builder {
 public:
  Builder(const Spaces &spaces, const TiledSystem &system)
      : spaces_(spaces),
        mesh_(spaces.cells.mesh),
        system_(system),
        fine_(system.layout),
        of_unknown_(fine_.size(), none),
        is_done_(fine_.size()) {
    entries_.reserve(3 * static_cast<std::size_t>(fine_.size()));
    for (std::vector<Id> &hats : hats_) hats.assign(mesh_.vertex_count(), none);
  }

  void add_velocities() {
    const ReferenceElement &e = spaces_.element;
    vertex_node_.assign(mesh_.vertex_count(), none);
    for (const TraceEntity &entity : spaces_.trace.entities) {
      if (entity.vertices[1] == none && entity.free > 0)
        vertex_node_[entity.vertices[0]] = entity.first_node;
    }
    for (Id position = 0; position < spaces_.cells.count(stokes); ++position) {
      const Id simplex = spaces_.batches.simplices[stokes][position];
      const TraceLayout &layout =
          spaces_.cells.layouts[spaces_.batches.layout_of(position / lanes)];
      const std::span<const Id> nodes = spaces_.trace.nodes_of_cell(position);
      for (int side = 0; side < e.sides; ++side) {
        const Id rim = spaces_.sides[stokes][position][side].rim;
        const bool has_own_flux =
            rim != none && spaces_.rim[rim].has_own_velocity() && spaces_.rim[rim].kind->is_bed;
        for (int m = 0; m < e.facet_size; ++m) {
          add_node(nodes[layout.side_nodes[side][m]], has_own_flux,
                   mesh_.facet_vertices[mesh_.simplex_facets[simplex][side]],
                   hats_at(e.node_points[m]));
        }
      }
    }
  }

  void add_pressures(std::span<const char> has_own_mean) {
    const ReferenceElement &e = spaces_.element;
    // The linear functions are the first `dim` modes.
    Mat3 modes{};  // [vertex][mode]
    for (int m = 0; m < e.facet_size; ++m) {
      for (int v = 0; v < e.dim; ++v) {
        for (int i = 0; i < e.dim; ++i)
          modes[v][i] += e.node_modes[i][m] * hats_at(e.node_points[m])[v];
      }
    }
    for (Id facet = 0; facet < mesh_.facet_count(); ++facet) {
      for (const Region region : regions) {
        const Id block = spaces_.facet_blocks[facet][region];
        if (block != none && fine_.block_size(block) == e.facet_size)
          add_facet(facet, region, modes, has_own_mean[block] != 0);
      }
    }
  }

  /// The levels, and whatever else is no polynomial on a facet.
  void add_others() {
    for (Id block = 0; block < fine_.block_count(); ++block) {
      for (Id unknown = fine_.first[block]; unknown < fine_.first[block + 1]; ++unknown) {
        if (is_done_[unknown] == 0) add(unknown, own_block(unknown, 1), 0, 1);
      }
    }
  }

  void finish(CoarseSpace &space) {
    const std::vector<Id> first = number_blocks(space);
    for (Id block = 0; block < count_of(blocks_); ++block) {
      if (blocks_[block].is_slope) space.slope_hats.push_back(first[block]);
    }
    // By group, with a counting sort.
    std::vector<Index> ends(system_.size() + 1);
    for (const Entry &entry : entries_) ++ends[entry.group + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    LargeVector<Index> sorted(entries_.size());
    for (Index i = 0; i < std::ssize(entries_); ++i) sorted[ends[entries_[i].group]++] = i;
    std::vector<CoarseSpace::Weight> weights;
    Index at = 0;
    for (Id group = 0; group < system_.size(); ++group) {
      weights.clear();
      for (; at < ends[group]; ++at) {
        const Entry &entry = entries_[sorted[at]];
        const Id index = first[entry.block] + entry.component;
        auto found = std::ranges::find(weights, index, &CoarseSpace::Weight::index);
        if (found == weights.end()) found = weights.insert(found, {index, {}});
        found->values[entry.lane] += entry.value;
      }
      space.of_group.add(weights);
    }
  }

 private:
  struct Block {
    EntityKey key;
    int size;
    Role role;
    bool is_slope = false;
    Id next_hat = none;  // on its vertex
  };
  struct Entry {
    Id group, block;
    std::int16_t lane, component;
    double value;
  };

  void add(Id unknown, Id block, int component, double value) {
    const Id fine_block = spaces_.block_of[unknown];
    const Id offset = unknown - fine_.first[fine_block];
    entries_.push_back({system_.matrix.block_group[fine_block] + offset / tile_width, block,
                        static_cast<std::int16_t>(offset % tile_width),
                        static_cast<std::int16_t>(component), value});
  }

  /// The coarse block that is named after a fine unknown.
  Id own_block(Id unknown, int size) {
    if (of_unknown_[unknown] == none) {
      of_unknown_[unknown] = count_of(blocks_);
      blocks_.push_back({with_variant({fine_.global_number(unknown), none, none}, 2), size,
                         system_.roles[spaces_.block_of[unknown]]});
    }
    return of_unknown_[unknown];
  }

  /// Pieces that touch, as across sealed faces, have a hat each.
  Id hat_block(Id vertex, Region region, Id piece) {
    Id *hat = &hats_[region][vertex];
    while (*hat != none && blocks_[*hat].key[1] != piece) hat = &blocks_[*hat].next_hat;
    if (*hat != none) return *hat;
    *hat = count_of(blocks_);
    EntityKey key = with_variant(entity_key(mesh_, {vertex, none, none}), region);
    key[1] = piece;
    blocks_.push_back(
        {key, 1, region == stokes ? Role::stokes_pressure : Role::bed_pressure, true});
    return count_of(blocks_) - 1;
  }

  /// Over a tight bed the flux is far below the round-off of the hats, and so takes no part in
  /// them.
  void add_node(Id node, bool has_own_flux, const Triangle &vertices,
                const std::array<double, 3> &hats) {
    const TraceSpace &trace = spaces_.trace;
    const TraceEntity &entity = trace.entity_of(node);
    for (int axis = 0; axis < entity.free; ++axis) {
      const Id unknown = spaces_.node_unknowns[node][axis];
      if (fine_.is_level(unknown) || std::exchange(is_done_[unknown], 1) != 0) continue;
      if (has_own_flux && axis == 0) {
        add(unknown, own_block(spaces_.node_unknowns[entity.first_node][0], 1), 0, 1);
        continue;
      }
      Vec3 unit{};
      unit[axis] = 1;
      const Vec3 direction = trace.to_cartesian(entity, unit);
      for (int v = 0; v < mesh_.dim; ++v) {
        const Id source = vertex_node_[vertices[v]];
        if (source == none || std::abs(hats[v]) < round_off::of_sum) continue;
        const TraceEntity &vertex = trace.entity_of(source);
        const Vec3 along = trace.to_axes(vertex, direction);
        const Id block = own_block(spaces_.node_unknowns[source][0], vertex.free);
        for (int c = 0; c < vertex.free; ++c) {
          if (std::abs(along[c]) > round_off::of_sum) add(unknown, block, c, hats[v] * along[c]);
        }
      }
    }
  }

  void add_facet(Id facet, Region region, const Mat3 &modes, bool has_own_mean) {
    const Id first = fine_.first[spaces_.facet_blocks[facet][region]];
    if (is_done_[first] != 0) return;
    std::fill_n(&is_done_[first], spaces_.element.facet_size, 1);
    if (has_own_mean) add(first, own_block(first, 1), 0, 1);
    const auto [near, far] = mesh_.facet_simplices[facet];
    const bool is_near = far == none || spaces_.cells.region_of(near) == region;
    const Id piece = spaces_.pieces.of_simplex[is_near ? near : far];
    for (int v = 0; v < mesh_.dim; ++v) {
      const Id hat = hat_block(mesh_.facet_vertices[facet][v], region, piece);
      blocks_[hat].is_slope = blocks_[hat].is_slope && has_own_mean;
      for (int i = has_own_mean ? 1 : 0; i < mesh_.dim; ++i) add(first + i, hat, 0, modes[v][i]);
    }
  }

  /// Returns the first unknown of each block.
  std::vector<Id> number_blocks(CoarseSpace &space) const {
    std::vector<Id> first(blocks_.size());
    std::vector<Attached<EntityKey>> keys;
    const auto number = [&](const auto &is_due) {
      for (Id block = 0; block < count_of(blocks_); ++block) {
        if (!is_due(blocks_[block].role)) continue;
        first[block] = space.layout.size();
        keys.push_back({space.layout.add_block(blocks_[block].size), blocks_[block].key});
        space.roles.push_back(blocks_[block].role);
      }
      return space.layout.block_count();
    };
    space.layout.levels_begin = number([](Role r) { return !is_darcy(r) && r != Role::level; });
    space.layout.border_end = number([](Role r) { return r == Role::level; });
    number(is_darcy);
    space.layout.number(system_.communicator, keys);
    return first;
  }

  const Spaces &spaces_;
  const Mesh &mesh_;
  const TiledSystem &system_;
  const BlockLayout &fine_;
  std::vector<Block> blocks_;
  LargeVector<Entry> entries_;
  std::vector<Id> vertex_node_;          // [vertex], where the velocity is free
  std::array<std::vector<Id>, 2> hats_;  // [region][vertex]
  std::vector<Id> of_unknown_;           // [fine unknown]
  std::vector<char> is_done_;            // [fine unknown]
};

}  // namespace

CoarseSpace::CoarseSpace(const Spaces &spaces, const TiledSystem &system,
                         std::span<const char> has_own_mean) {
  Builder builder(spaces, system);
  builder.add_velocities();
  builder.add_pressures(has_own_mean);
  builder.add_others();
  builder.finish(*this);
}

}  // namespace sdhdg
