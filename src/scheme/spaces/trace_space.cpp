#include "scheme/spaces/trace_space.hpp"

#include <bit>

namespace sdhdg {
namespace {

/// Finds an edge in 3D by walking the short list of those at its lower vertex.
class EdgeTable {
 public:
  explicit EdgeTable(Id vertex_count) : heads_(vertex_count, none) {}

  Id &entity(Id lower, Id upper) {
    for (Id link = heads_[lower]; link != none; link = links_[link].next) {
      if (links_[link].upper == upper) return links_[link].entity;
    }
    links_.push_back({upper, heads_[lower], none});
    heads_[lower] = count_of(links_) - 1;
    return links_.back().entity;
  }

 private:
  struct Link {
    Id upper, next, entity;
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

TraceSpace::TraceSpace(const Cells &cells, std::span<const RimFacet> rim,
                       const Conditions &conditions) {
  const ReferenceElement &e = cells.element;
  find_entities(cells);
  share_nodes(cells);
  rim_nodes.assign(std::ssize(rim), e.facet_size, none);
  for (Id r = 0; r < count_of(rim); ++r) {
    if (rim[r].simplex[stokes] == none) continue;
    const Id *nodes = cell_nodes[cells.slot[rim[r].simplex[stokes]]];
    for (int m = 0; m < e.facet_size; ++m)
      rim_nodes[r][m] = nodes[e.side_nodes[rim[r].side[stokes]][m]];
  }
  set_frames(cells, rim, conditions);

  rim_normals.assign(std::ssize(rim), e.facet_size);
  for (Id r = 0; r < count_of(rim); ++r) {
    for (int m = 0; m < e.facet_size && rim_nodes[r][m] != none; ++m) {
      const TraceEntity &entity = entity_of(rim_nodes[r][m]);
      rim_normals[r][m] = to_axes(entity, rim[r].geometry.normal);
      const bool is_bed = rim[r].kind == RimKind::interface || rim[r].kind == RimKind::porous;
      for (int c = 0; c < e.dim && entity.frame != none; ++c) {
        double &component = rim_normals[r][m][c];
        if (std::abs(component) <= 2 * entity.noise || (c > 0 && is_bed && entity.smoothed))
          component = 0;
      }
    }
  }
}

void TraceSpace::find_entities(const Cells &cells) {
  const Mesh &mesh = cells.mesh;
  const ReferenceElement &e = cells.element;
  std::vector<Id> at_vertex(mesh.vertex_count(), none);
  std::vector<Id> at_facet(mesh.facet_count(), none);
  EdgeTable edges(mesh.vertex_count());
  cell_nodes.assign(cells.count(stokes), e.node_count);
  for (Id slot = 0; slot < cells.count(stokes); ++slot) {
    const Id simplex = cells.simplices[stokes][slot];
    for (const NodeGroup &group : e.groups) {
      std::array<Id, 3> vertices = {none, none, none};
      int size = 0;
      for (int v = 0; v < e.sides; ++v) {
        if ((group.vertices >> v & 1U) != 0) vertices[size++] = mesh.simplex_vertices[simplex][v];
      }
      Id &entity = size == 1 ? at_vertex[vertices[0]]
                   : size == e.dim
                       ? at_facet[mesh.simplex_facets[simplex][std::countr_one(group.vertices)]]
                       : edges.entity(vertices[0], vertices[1]);
      if (entity == none) {
        entity = count_of(entities);
        entities.push_back({vertices, node_count(), group.count, e.dim});
        node_entity.insert(node_entity.end(), group.count, entity);
      }
      for (int n = 0; n < group.count; ++n)
        cell_nodes[slot][group.first + n] = entities[entity].first_node + n;
    }
  }
}

void TraceSpace::share_nodes(const Cells &cells) {
  const Mesh &mesh = cells.mesh;
  if (cells.communicator.size() == 1) return;
  std::vector<char> exposed(mesh.vertex_count());
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    for (int v = 0; v < mesh.dim && mesh.facet_simplices[facet][1] == none; ++v) {
      exposed[mesh.facet_vertices[facet][v]] = 1;
    }
  }
  std::vector<Attached<EntityKey>> candidates;
  for (const TraceEntity &entity : entities) {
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
    for (int m = 0; m < rim_nodes.columns() && rim_nodes[r][m] != none; ++m) {
      const TraceEntity &entity = entity_of(rim_nodes[r][m]);
      if (entity.first_node != rim_nodes[r][m]) continue;
      meetings.push_back({entity.first_node,
                          {rim[r].kind, rim[r].geometry.normal,
                           normal_weight(cells.mesh, rim[r], entity), rim[r].normal_noise}});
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
      entity.on_interface = entity.on_interface || meeting->value.kind == RimKind::interface;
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
