#include "scheme/spaces/spaces.hpp"

#include "mesh/facet_shape.hpp"
#include "scheme/spaces/periodic.hpp"

namespace sdhdg {
namespace {

/// What tells apart the blocks on one entity, among ranks.
enum Variant : int { stokes_pressure, darcy_pressure, velocity, level, periodic };

}  // namespace

Spaces::Spaces(const Cells &shared_cells, Conditions given_conditions)
    : cells(shared_cells),
      element(cells.element),
      conditions(std::move(given_conditions)),
      rim(describe_rim(cells, conditions)),
      pieces(find_components(cells, rim, conditions, Joining::pieces)),
      bodies(find_components(cells, rim, conditions, Joining::bodies)),
      pools(port_count() == 0 ? bodies : find_components(cells, rim, conditions, Joining::pools)),
      batches(cells, rim, conditions.constant_face_flux),
      trace(cells, batches, rim, conditions) {
  const auto shared_blocks = number_blocks();
  for (const Region region : regions) {
    sides[region].assign(cells.count(region), element.sides);
    for (Id position = 0; position < cells.count(region); ++position) {
      for (int side = 0; side < element.sides; ++side) {
        const Id facet = cells.mesh.simplex_facets[batches.simplices[region][position]][side];
        sides[region][position][side] = {facet_blocks[facet][region],
                                         cells.domain.rim_index[facet]};
      }
    }
  }
  find_levels();
  composites.find(*this);
  layout.number(cells.communicator, shared_blocks);
  for (Id block = 0; block < layout.block_count(); ++block)
    block_of.resize(layout.first[block + 1], block);
  pin_bodies();
}

/// Whether a facet's Darcy pressure is an unknown of the system, and not given or a composite's.
bool Spaces::has_darcy_block(Id facet) const {
  if (conditions.is_sealed(facet)) return false;
  const Id r = cells.domain.rim_index[facet];
  if (!conditions.constant_face_flux) return r == none || !rim[r].kind->holds_pressure;
  return r == none ? cells.mesh.facet_face[facet] != none : rim[r].kind->is_interface();
}

/// [facet]: the first facet of its planar part, between two Darcy cells with a constant flux.
std::vector<Id> Spaces::find_part_leaders() const {
  const Mesh &mesh = cells.mesh;
  if (!conditions.constant_face_flux) return {};
  const Sharing &sharing = cells.domain.part->facet_sharing;
  // One rank decides, lest round-off divide a face in two ways.
  std::vector<double> positions(mesh.facet_count(), none);
  std::vector<Id> parts;
  for (Id face = 0; face < mesh.face_count(); ++face) {
    const auto facets = mesh.face_facets[face];
    if (cells.domain.facet_place[facets[0]] != FacetPlace::darcy_interior ||
        !sharing.owns(facets[0]))
      continue;
    find_planar_parts(mesh, face, parts);
    for (Id i = 0; i < count_of(facets); ++i) positions[facets[i]] = parts[i];
  }
  sharing.reduce(positions, 1, Reduction::max);
  std::vector<Id> leaders(mesh.facet_count(), none);
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (positions[facet] != none)
      leaders[facet] = mesh.face_facets[mesh.facet_face[facet]][static_cast<Id>(positions[facet])];
  }
  return leaders;
}

/// Makes some axes of an entity's nodes one block, or with `is_constant` one unknown for each axis.
/// Returns `none` if there is nothing new to number.
Id Spaces::number_axes(const TraceEntity &entity, int first_axis, int end_axis, bool is_constant) {
  if (first_axis == end_axis || node_unknowns[entity.first_node][first_axis] != none) return none;
  const int width = end_axis - first_axis;
  const Id block = layout.add_block(is_constant ? width : entity.nodes * width);
  for (int n = 0; n < entity.nodes; ++n) {
    for (int c = 0; c < width; ++c) {
      node_unknowns[entity.first_node + n][first_axis + c] =
          layout.first[block] + (is_constant ? 0 : n * width) + c;
    }
  }
  return block;
}

std::vector<Attached<EntityKey>> Spaces::number_blocks() {
  const Mesh &mesh = cells.mesh;
  const Sharing &facet_sharing = cells.domain.part->facet_sharing;

  std::vector<Attached<EntityKey>> shared;
  node_unknowns.assign(trace.node_count(), {none, none, none});
  facet_blocks.assign(mesh.facet_count(), {none, none});

  for (Id port = 0; port < port_count(); ++port) {
    if (kind_of(conditions.ports[port].quantity)->is_lid()) lake_ports.push_back(port);
  }
  // The lids' normal velocities are numbered with the levels, so they are marked as done until
  // then.
  for (Id r = 0; r < count_of(rim); ++r) {
    if (rim[r].kind->is_lid()) node_unknowns[trace.rim_nodes[r][0]][0] = 0;
  }

  number_seams(stokes, shared);
  const auto add_entity = [&](const TraceEntity &entity, bool in_border) {
    if (entity.free == 0) return;
    const bool is_due = in_border || !entity.on_interface;
    // A facet's own velocity has its normal apart, since the pressures act on no other axis.
    if (entity.velocity != FacetVelocity::continuous) {
      if (is_due || conditions.friction_part == stokes) number_axes(entity, 1, entity.free, false);
      if (is_due) number_axes(entity, 0, 1, entity.velocity == FacetVelocity::own_mean_flux);
      return;
    }
    const Id block = is_due ? number_axes(entity, 0, entity.free, false) : none;
    if (block == none || !trace.node_sharing.is_shared(entity.first_node)) return;
    shared.push_back({block, with_variant(entity_key(mesh, entity.vertices), velocity)});
  };
  const std::vector<Id> leaders = find_part_leaders();
  std::vector<Id> part_blocks(leaders.size(), none);
  const auto add_facet = [&](Id facet, Region region) {
    if (facet_blocks[facet][region] != none || (region == darcy && !has_darcy_block(facet))) return;
    const Id leader = leaders.empty() ? none : leaders[facet];
    Id &block = leader == none ? facet_blocks[facet][region] : part_blocks[leader];
    if (block == none) {
      block = layout.add_block(leader == none ? element.facet_size : 1);
      const Triangle &vertices = mesh.facet_vertices[leader == none ? facet : leader];
      if (facet_sharing.is_shared(facet))
        shared.push_back({block, with_variant(entity_key(mesh, vertices), region)});
    }
    facet_blocks[facet][region] = block;
  };

  for (Id position = 0; position < cells.count(stokes); ++position) {
    for (const Id node : trace.nodes_of_cell(position)) add_entity(trace.entity_of(node), false);
    for (int side = 0; side < element.sides; ++side) {
      add_facet(mesh.simplex_facets[batches.simplices[stokes][position]][side], stokes);
    }
  }
  layout.border_begin = layout.block_count();
  for (const TraceEntity &entity : trace.entities) add_entity(entity, true);
  layout.levels_begin = layout.block_count();
  for (Id i = 0; i < count_of(lake_ports) + level_count(); ++i)
    shared.push_back({layout.add_block(1), with_variant({i, none, none}, level)});
  share_lid_velocities();
  layout.border_end = layout.block_count();
  number_seams(darcy, shared);
  for (const Id simplex : batches.simplices[darcy]) {
    for (int side = 0; side < element.sides; ++side)
      add_facet(mesh.simplex_facets[simplex][side], darcy);
  }
  for (const RimFacet &facet : rim) {
    if (facet.kind->is_interface()) add_facet(facet.facet, darcy);
  }
  return shared;
}

/// Each pair has its blocks in the source's order: the normal and the tangential velocity, or the
/// Darcy pressure.
void Spaces::number_seams(Region region, std::vector<Attached<EntityKey>> &shared) {
  const int size = element.facet_size;
  const int tangents = element.dim - 1;
  std::vector<Id> first_blocks(conditions.seams.pair_count, none);
  for (const SeamFacet &seam : conditions.seams.facets) {
    const Id r = cells.domain.rim_index[seam.facet];
    if (rim[r].simplex[region] == none) continue;
    Id &block = first_blocks[seam.pair];
    if (block == none) {
      block = layout.add_block(size);
      shared.push_back({block, with_variant({seam.pair, 0, none}, periodic)});
      if (region == stokes)
        shared.push_back(
            {layout.add_block(size * tangents), with_variant({seam.pair, 1, none}, periodic)});
    }
    if (region == darcy) {
      facet_blocks[seam.facet][darcy] = block;
      continue;
    }
    const std::vector<int> sources = source_nodes(element, seam);
    for (int m = 0; m < size; ++m) {
      std::array<Id, 3> &unknowns = node_unknowns[trace.rim_nodes[r][m]];
      unknowns[0] = layout.first[block] + sources[m];
      for (int c = 0; c < tangents; ++c)
        unknowns[c + 1] = layout.first[block + 1] + sources[m] * tangents + c;
    }
  }
}

void Spaces::share_lid_velocities() {
  for (Id r = 0; r < count_of(rim); ++r) {
    if (!rim[r].kind->is_lid()) continue;
    const auto lake = std::ranges::lower_bound(lake_ports, rim[r].port) - lake_ports.begin();
    for (const Id node : trace.nodes_of_rim(r))
      node_unknowns[node][0] = layout.first[lid_block(static_cast<Id>(lake))];
  }
}

void Spaces::find_levels() {
  std::vector<Attached<Id>> interface_bodies;
  rim_level.assign(rim.size(), none);
  for (Id r = 0; r < count_of(rim); ++r) {
    if (rim[r].port != none) {
      rim_level[r] = bodies.count + rim[r].port;
    } else if (rim[r].carries_trace_flux()) {
      rim_level[r] = body_of(rim[r]);
      interface_bodies.push_back({rim[r].facet, rim_level[r]});
    }
  }
  for (const auto &[facet, body] : cells.domain.part->facet_sharing.swap(interface_bodies)) {
    rim_level[cells.domain.rim_index[facet]] = body;
  }
  std::vector<double> piece(bodies.count, none);
  for (const Id simplex : cells.simplices[stokes])
    piece[bodies.of_simplex[simplex]] = pieces.of_simplex[simplex];
  cells.communicator.reduce(piece, Reduction::max);
  body_piece.assign(piece.begin(), piece.end());
}

/// The pin goes where the level is set from, so that pressures there stay small.
void Spaces::pin_bodies() {
  const Communicator &communicator = cells.communicator;
  std::vector<double> merit(bodies.count, none);
  std::vector<Id> pins(bodies.count, none);
  for (const RimFacet &facet : rim) {
    if (facet.simplex[stokes] == none) continue;
    int preference = facet.carries_trace_flux() ? 1 : 0;
    if (facet.kind->sets_level()) preference = 2;
    const double own = preference * communicator.size() + communicator.rank();
    if (own <= merit[body_of(facet)]) continue;
    merit[body_of(facet)] = own;
    pins[body_of(facet)] = pressure_unknown(facet, stokes);
  }
  std::vector<double> best = merit;
  communicator.reduce(best, Reduction::max);
  for (Id body = 0; body < bodies.count; ++body) {
    if (merit[body] == best[body]) body_pins.push_back(pins[body]);
  }
}

}  // namespace sdhdg
