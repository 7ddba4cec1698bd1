#include "scheme/spaces/trace_space.hpp"

#include <bit>
#include <numeric>

namespace sdhdg {
namespace {

/// Finds an edge in 3D by walking the short list of those at its lower vertex.
class EdgeTable {
 public:
  explicit EdgeTable(Id vertex_count) : heads_(vertex_count, none) {}

  Id &first_node(Id lower, Id upper) {
    for (Id link = heads_[lower]; link != none; link = links_[link].next) {
      if (links_[link].upper == upper) return links_[link].first_node;
    }
    links_.push_back({upper, heads_[lower], none});
    heads_[lower] = count_of(links_) - 1;
    return links_.back().first_node;
  }

 private:
  struct Link {
    Id upper, next, first_node;
  };
  std::vector<Id> heads_;
  std::vector<Link> links_;
};

/// N. Max's weights (1999), with which the normal at a vertex of a faceted circle or sphere is
/// exact.
double normal_weight(const Mesh &mesh, const RimFacet &facet, const TraceEntity &entity) {
  if (entity.vertices[1] != none) return 1 / facet.geometry.area;
  double weight = facet.geometry.area;
  for (const Id vertex : mesh.facet_vertices[facet.facet]) {
    if (vertex == none || vertex == entity.vertices[0]) continue;
    const Vec3 edge = mesh.point(vertex) - mesh.point(entity.vertices[0]);
    weight /= dot(edge, edge);
  }
  return weight;
}

}  // namespace

TraceSpace::TraceSpace(const Cells &cells, const Batches &batches, std::span<const RimFacet> rim,
                       const Conditions &conditions) {
  const ReferenceElement &e = cells.element;
  find_entities(cells, batches, rim);
  share_nodes(cells);
  rim_nodes.assign(std::ssize(rim), e.facet_size, none);
  for (Id r = 0; r < count_of(rim); ++r) {
    if (rim[r].simplex[stokes] == none) continue;
    const Id position = batches.position[rim[r].simplex[stokes]];
    const TraceLayout &layout = cells.layouts[batches.layout_of(position / lanes)];
    for (int m = 0; m < e.facet_size; ++m)
      rim_nodes[r][m] = nodes_of_cell(position)[layout.side_nodes[rim[r].side[stokes]][m]];
  }
  set_frames(cells, rim, conditions);
  find_rim_normals(e.dim, rim);
}

/// Returns its first node.
Id TraceSpace::add_entity(const TraceEntity &entity) {
  const Id first = node_count();
  node_entity.insert(node_entity.end(), entity.nodes, count_of(entities));
  entities.emplace_back(entity).first_node = first;
  return first;
}

void TraceSpace::find_entities(const Cells &cells, const Batches &batches,
                               std::span<const RimFacet> rim) {
  const Mesh &mesh = cells.mesh;
  const ReferenceElement &e = cells.element;
  // The first node of each entity that has been met.
  std::vector<Id> at_vertex(mesh.vertex_count(), none);
  std::vector<Id> at_facet(mesh.facet_count(), none);
  EdgeTable edges(mesh.vertex_count());
  const auto first_node = [&](Id simplex, const NodeGroup &group) {
    std::array<Id, 3> vertices = {none, none, none};
    int size = 0;
    for (int v = 0; v < e.sides; ++v) {
      if ((group.vertices >> v & 1U) != 0) vertices[size++] = mesh.simplex_vertices[simplex][v];
    }
    Id &first = size == 1 ? at_vertex[vertices[0]]
                : size == e.dim
                    ? at_facet[mesh.simplex_facets[simplex][std::countr_one(group.vertices)]]
                    : edges.first_node(vertices[0], vertices[1]);
    if (first == none) first = add_entity({vertices, 0, group.count, e.dim});
    return first;
  };

  std::vector<Id> shared(e.node_count);
  for (const Id simplex : batches.simplices[stokes]) {
    std::array<Id, 4> own = {none, none, none, none};  // [side]: its first node
    unsigned continuous_sides = 0;
    for (int side = 0; side < e.sides; ++side) {
      const Id facet = mesh.simplex_facets[simplex][side];
      const Id r = cells.domain.rim_index[facet];
      if (r != none && rim[r].has_own_velocity()) {
        own[side] =
            add_entity({mesh.facet_vertices[facet], 0, e.facet_size, e.dim, none, rim[r].velocity});
      } else {
        continuous_sides |= 1U << side;
      }
    }
    // A group lies on the sides opposite the vertices that it lacks.
    for (const NodeGroup &group : e.groups) {
      if ((continuous_sides & ~group.vertices) == 0) continue;
      std::iota(&shared[group.first], &shared[group.first] + group.count,
                first_node(simplex, group));
    }
    if (batches.layout_of(batches.position[simplex] / lanes) == TraceLayout::shared) {
      cell_nodes_.insert(cell_nodes_.end(), shared.begin(), shared.end());
    } else {
      for (int side = 0; side < e.sides; ++side) {
        for (int m = 0; m < e.facet_size; ++m)
          cell_nodes_.push_back(own[side] != none ? own[side] + m : shared[e.side_nodes[side][m]]);
      }
    }
    cell_starts_.push_back(std::ssize(cell_nodes_));
  }
}

void TraceSpace::find_rim_normals(int dim, std::span<const RimFacet> rim) {
  rim_normals.assign(rim_nodes.rows(), rim_nodes.columns());
  for (Id r = 0; r < count_of(rim); ++r) {
    if (rim[r].simplex[stokes] == none) continue;
    for (int m = 0; m < rim_nodes.columns(); ++m) {
      const TraceEntity &entity = entity_of(rim_nodes[r][m]);
      Vec3 &normal = rim_normals[r][m] = to_axes(entity, rim[r].geometry.normal);
      if (entity.frame == none) continue;
      const bool is_smoothed = rim[r].kind->is_bed && entity.smoothed;
      for (int c = 0; c < dim; ++c) {
        if (std::abs(normal[c]) <= 2 * entity.noise || (c > 0 && is_smoothed)) normal[c] = 0;
      }
    }
  }
}

void TraceSpace::share_nodes(const Cells &cells) {
  const Mesh &mesh = cells.mesh;
  if (cells.communicator.size() == 1) return;
  std::vector<char> exposed(mesh.vertex_count());
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (mesh.facet_simplices[facet][1] != none) continue;
    for (int v = 0; v < mesh.dim; ++v) exposed[mesh.facet_vertices[facet][v]] = 1;
  }
  std::vector<Attached<EntityKey>> candidates;
  for (const TraceEntity &entity : entities) {
    if (entity.velocity != FacetVelocity::continuous) continue;
    const auto is_exposed = [&](Id vertex) { return vertex == none || exposed[vertex] != 0; };
    if (!std::all_of(entity.vertices.begin(), entity.vertices.end(), is_exposed)) continue;
    for (int n = 0; n < entity.nodes; ++n) {
      candidates.push_back(
          {entity.first_node + n, with_variant(entity_key(mesh, entity.vertices), n)});
    }
  }
  node_sharing = Sharing(cells.communicator, node_count(), candidates);
}

void TraceSpace::set_frames(const Cells &cells, std::span<const RimFacet> rim,
                            const Conditions &conditions) {
  std::vector<Attached<MeetingFacet>> meetings;
  for (Id r = 0; r < count_of(rim); ++r) {
    if (rim[r].simplex[stokes] == none) continue;
    for (int m = 0; m < rim_nodes.columns(); ++m) {
      const TraceEntity &entity = entity_of(rim_nodes[r][m]);
      if (entity.first_node != rim_nodes[r][m]) continue;
      // Both facets of a periodic pair have the source's axes.
      const Vec3 &normal = rim[r].seam == none ? rim[r].geometry.normal
                                               : conditions.seams.facets[rim[r].seam].normal;
      meetings.push_back({entity.first_node,
                          {rim[r].kind->quantity, normal, normal_weight(cells.mesh, rim[r], entity),
                           rim[r].normal_noise}});
    }
  }
  for (const auto &remote : node_sharing.swap(meetings)) meetings.push_back(remote);
  // In one order, all ranks come to the same bits.
  std::sort(meetings.begin(), meetings.end(), [](const auto &a, const auto &b) {
    return a.entity != b.entity ? a.entity < b.entity : a.value < b.value;
  });

  std::vector<MeetingFacet> facets;
  for (auto meeting = meetings.begin(); meeting != meetings.end();) {
    TraceEntity &entity = entities[node_entity[meeting->entity]];
    facets.clear();
    for (; meeting != meetings.end() && meeting->entity == entity.first_node; ++meeting) {
      facets.push_back(meeting->value);
      entity.on_interface =
          entity.on_interface || kind_of(meeting->value.quantity)->joins_regions();
      entity.noise = std::max(entity.noise, meeting->value.noise);
    }
    const NodeFrame frame = node_frame(cells.mesh.dim, facets, conditions);
    entity.free = frame.free;
    entity.smoothed = frame.smoothed;
    if (!frame.rotated) continue;
    entity.frame = count_of(frames);
    frames.push_back(frame.axes);
  }
}

}  // namespace sdhdg
