#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

Spaces::Spaces(const Cells &shared_cells, Conditions given_conditions)
    : cells(shared_cells),
      element(cells.element),
      conditions(std::move(given_conditions)),
      rim(describe_rim(cells, conditions)),
      pieces(find_components(cells, rim, port_count(), Joining::pieces)),
      bodies(find_components(cells, rim, port_count(), Joining::bodies)),
      solids(port_count() == 0 ? bodies
                               : find_components(cells, rim, port_count(), Joining::solids)),
      trace(cells, rim, conditions) {
  number_blocks();
  for (const Region region : regions) {
    sides[region].assign(cells.count(region), element.sides);
    for (Id slot = 0; slot < cells.count(region); ++slot) {
      for (int side = 0; side < element.sides; ++side) {
        const Id facet = cells.mesh.simplex_facets[cells.simplices[region][slot]][side];
        sides[region][slot][side] = {facet_blocks[facet][region], cells.domain.rim_index[facet]};
      }
    }
  }
  find_levels();
  pin_bodies();
}

void Spaces::number_blocks() {
  const Mesh &mesh = cells.mesh;
  const Sharing &facet_sharing = cells.domain.part->facet_sharing;
  enum Variant : int { stokes_pressure, darcy_pressure, velocity, level };
  std::vector<Attached<EntityKey>> shared;
  entity_block.assign(trace.entities.size(), none);
  facet_blocks.assign(mesh.facet_count(), {none, none});

  const auto add_entity = [&](Id index) {
    const TraceEntity &entity = trace.entities[index];
    if (entity.free == 0 || entity_block[index] != none) return;
    entity_block[index] = layout.add_block(entity.nodes * entity.free);
    if (!trace.node_sharing.is_shared(entity.first_node)) return;
    shared.push_back(
        {entity_block[index], with_variant(entity_key(mesh, entity.vertices), velocity)});
  };
  const auto add_facet = [&](Id facet, Region region) {
    const Id r = cells.domain.rim_index[facet];
    const bool given =
        r != none && (rim[r].kind == RimKind::pressure || rim[r].kind == RimKind::darcy_port);
    if (given || facet_blocks[facet][region] != none) return;
    facet_blocks[facet][region] = layout.add_block(element.facet_size);
    if (!facet_sharing.is_shared(facet)) return;
    shared.push_back({facet_blocks[facet][region],
                      with_variant(entity_key(mesh, mesh.facet_vertices[facet]), region)});
  };

  for (Id slot = 0; slot < cells.count(stokes); ++slot) {
    for (const NodeGroup &group : element.groups) {
      const Id index = trace.node_entity[trace.cell_nodes[slot][group.first]];
      if (!trace.entities[index].on_interface) add_entity(index);
    }
    for (int side = 0; side < element.sides; ++side) {
      add_facet(mesh.simplex_facets[cells.simplices[stokes][slot]][side], stokes);
    }
  }
  layout.border_begin = layout.block_count();
  for (Id index = 0; index < count_of(trace.entities); ++index) add_entity(index);
  layout.levels_begin = layout.block_count();
  for (Id i = 0; i < level_count(); ++i)
    shared.push_back({layout.add_block(1), with_variant({i, none, none}, level)});
  layout.border_end = layout.block_count();
  for (const Id simplex : cells.simplices[darcy]) {
    for (int side = 0; side < element.sides; ++side)
      add_facet(mesh.simplex_facets[simplex][side], darcy);
  }
  for (const RimFacet &facet : rim) {
    if (facet.kind == RimKind::interface) add_facet(facet.facet, darcy);
  }
  layout.number(cells.communicator, shared);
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
    if (facet.kind == RimKind::traction || facet.kind == RimKind::outlet) preference = 2;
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
