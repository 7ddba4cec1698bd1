#include "scheme/checks/well_posed.hpp"

#include "core/small_matrix.hpp"

namespace sdhdg {
namespace {

constexpr int rigid_modes = 6;

/// The quadratic form of all that resists the rigid motions of one body: translations, then
/// rotations about its centre.
class Restraint {
 public:
  static constexpr int size = rigid_modes * rigid_modes;

  Restraint(double *gram, const Vec3 &centre, double radius)
      : gram_(gram), centre_(centre), radius_(radius) {}

  [[nodiscard]] std::array<double, rigid_modes> motion_along(const Vec3 &point,
                                                             const Vec3 &direction) const {
    const Vec3 turn = cross(1 / radius_ * (point - centre_), direction);
    return {direction[0], direction[1], direction[2], turn[0], turn[1], turn[2]};
  }
  void resist(const std::array<double, rigid_modes> &motion) const {
    for (int i = 0; i < size; ++i) gram_[i] += motion[i / rigid_modes] * motion[i % rigid_modes];
  }
  void resist(const Vec3 &point, const Vec3 &direction) const {
    resist(motion_along(point, direction));
  }

 private:
  double *gram_;
  Vec3 centre_;
  double radius_;
};

void add_facet(const Spaces &spaces, const RimOperators &operators, Id r,
               const Restraint &restraint) {
  const RimFacet &facet = spaces.rim[r];
  const int dim = spaces.element.dim;
  if (facet.seam != none) {
    // A motion must be the same on both sides, which a turn is only about the period's direction.
    const Seams &seams = spaces.conditions.seams;
    const Vec3 &shift = seams.shifts[seams.facets[facet.seam].shift];
    for (const Vec3 &axis : NodeFrame().axes) {
      const Vec3 turn = cross(1 / norm(shift) * shift, axis);
      restraint.resist({0, 0, 0, turn[0], turn[1], turn[2]});
    }
  }
  for (int m = 0; m < spaces.element.facet_size; ++m) {
    const TraceEntity &entity = spaces.trace.entity_of(spaces.trace.rim_nodes[r][m]);
    const Vec3 point = facet.geometry.point(spaces.element.node_points[m]);
    if (entity.vertices[1] != none && !facet.has_own_velocity()) continue;
    for (int axis = entity.free; axis < dim; ++axis) {
      restraint.resist(point, spaces.trace.to_cartesian(entity, NodeFrame().axes[axis]));
    }
    if (facet.kind->is_interface() || facet.kind->is_lid() || operators.has_resistance(r))
      restraint.resist(point, facet.geometry.normal);
    if (!operators.has_friction(r)) continue;
    for (int i = 0; i < dim - 1; ++i) {
      restraint.resist(point, 1 / norm(facet.geometry.edges[i]) * facet.geometry.edges[i]);
    }
  }
}

/// 1 for each body that inertia or a single facet holds still, as nearly all are.
std::vector<double> plainly_held(const Spaces &spaces, const SampledData &data,
                                 const RimOperators &rim, bool has_inertia) {
  std::vector<double> held(spaces.pools.count);
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    if (facet.simplex[stokes] == none) continue;
    if (facet.kind->held == Held::everything || (!facet.kind->is_open() && rim.has_friction(r))) {
      held[spaces.pools.of_simplex[facet.simplex[stokes]]] = 1;
    }
  }
  for (const Id simplex : spaces.cells.simplices[stokes]) {
    const int points = spaces.element.cell_rule.size();
    if ((has_inertia && data.density[simplex].largest(points) > 0) ||
        data.brinkman_drag[simplex].largest(points) > 0) {
      held[spaces.pools.of_simplex[simplex]] = 1;
    }
  }
  spaces.cells.communicator.reduce(held, Reduction::max);
  return held;
}

/// The centre of a body's rim, and its reach from there.
std::pair<Vec3, double> extent_of(const Spaces &spaces, std::span<const Id> facets) {
  std::array<double, 6> bounds{};
  bounds.fill(-HUGE_VAL);
  for (const Id r : facets) {
    const Vec3 point = facet_centroid(spaces.cells.mesh, spaces.rim[r].facet);
    for (int i = 0; i < 6; ++i) bounds[i] = std::max(bounds[i], i < 3 ? point[i] : -point[i - 3]);
  }
  spaces.cells.communicator.reduce(bounds, Reduction::max);
  const Vec3 upper = {bounds[0], bounds[1], bounds[2]};
  const Vec3 lower = {-bounds[3], -bounds[4], -bounds[5]};
  return {0.5 * (upper + lower), norm(upper - lower) / 2};
}

void check_body(const Spaces &spaces, const RimOperators &operators, Id pool,
                std::span<const Id> facets) {
  const Communicator &communicator = spaces.cells.communicator;
  const int dim = spaces.element.dim;
  const auto [centre, radius] = extent_of(spaces, facets);
  std::array<double, Restraint::size> gram{};
  const Restraint restraint(gram.data(), centre, radius);
  Table<double> port_flux(spaces.port_count(), rigid_modes + 1);
  for (const Id r : facets) {
    add_facet(spaces, operators, r, restraint);
    const RimFacet &facet = spaces.rim[r];
    if (facet.port == none) continue;
    const auto motion = restraint.motion_along(facet_centroid(spaces.cells.mesh, facet.facet),
                                               facet.geometry.normal);
    for (int i = 0; i <= rigid_modes; ++i)
      port_flux[facet.port][i] += facet.geometry.area * (i < rigid_modes ? motion[i] : 1);
  }
  communicator.reduce(gram, Reduction::sum);
  communicator.reduce(port_flux.flat(), Reduction::sum);
  for (Id port = 0; port < spaces.port_count(); ++port) {
    std::array<double, rigid_modes> mean{};
    if (port_flux[port][rigid_modes] == 0) continue;
    for (int i = 0; i < rigid_modes; ++i)
      mean[i] = port_flux[port][i] / port_flux[port][rigid_modes];
    restraint.resist(mean);
  }

  double trace = 1;
  for (int i = 0; i < rigid_modes; ++i) trace += gram[i * rigid_modes + i];
  // The motions out of the plane do not exist in 2D.
  if (dim == 2) {
    for (int i = 2; i < 5; ++i) gram[i * rigid_modes + i] = trace;
  }
  const EigenPair least = least_eigenpair(gram.data(), rigid_modes);
  const Id simplex = spaces.pools.find_simplex(pool);
  if (least.value > 1e-13 * trace || simplex == none) return;
  Vec3 shift = {least.vector[0], least.vector[1], least.vector[2]};
  const bool translates = norm(shift) > 1 - 1e-9;
  for (double &component : shift) component = std::round(component * 1e6) / 1e6 + 0.0;
  fail(SDHDG_ERROR_ILL_POSED, "a rigid motion is free: the Stokes region that holds ",
       spaces.cells.describe(simplex),
       translates ? " can translate along " + point_text(shift, dim) : " can rotate",
       " at no cost; set a velocity on part of its boundary, or give a slip wall some friction");
}

}  // namespace

void require_restraint(const Spaces &spaces, const SampledData &data, const RimOperators &rim,
                       bool has_inertia) {
  const std::vector<double> held = plainly_held(spaces, data, rim, has_inertia);
  std::vector<std::vector<Id>> facets(spaces.pools.count);
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const Id simplex = spaces.rim[r].simplex[stokes];
    if (simplex != none && held[spaces.pools.of_simplex[simplex]] == 0)
      facets[spaces.pools.of_simplex[simplex]].push_back(r);
  }
  for (Id pool = 0; pool < spaces.pools.count; ++pool) {
    if (held[pool] == 0) check_body(spaces, rim, pool, facets[pool]);
  }
}

void require_free_openings(const Spaces &spaces) {
  // A bed or a periodic side with a velocity of its own is always free, and must not hide an
  // opening that is not.
  const auto set_of = [&](Id r) {
    return 2 * spaces.rim_level[r] + ((spaces.rim[r].kind->is_bed || spaces.rim[r].seam != none) &&
                                              spaces.rim[r].has_own_velocity()
                                          ? 1
                                          : 0);
  };
  std::vector<double> is_free(2 * Index{spaces.level_count()});
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    if (!spaces.rim[r].carries_trace_flux()) continue;
    for (int m = 0; m < spaces.element.facet_size; ++m) {
      const int free = spaces.trace.entity_of(spaces.trace.rim_nodes[r][m]).free;
      for (int c = 0; c < free; ++c) {
        if (spaces.trace.rim_normals[r][m][c] != 0) is_free[set_of(r)] = 1;
      }
    }
  }
  spaces.cells.communicator.reduce(is_free, Reduction::max);
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    if (!spaces.rim[r].carries_trace_flux() || is_free[set_of(r)] != 0) continue;
    fail(SDHDG_ERROR_ILL_POSED, "the opening or interface at ",
         spaces.cells.describe(spaces.rim[r].simplex[stokes]),
         " has no free velocity, since walls hold all its nodes; refine the mesh or raise the "
         "order");
  }
}

Floating find_floating(const Spaces &spaces, const CellOperators &operators,
                       std::span<LevelTerms *const> level_terms) {
  const Cells &cells = spaces.cells;
  Floating floating;
  std::vector<double> has_level(spaces.pieces.count);
  for (const LevelTerms *terms : level_terms) terms->hold_levels(has_level, floating.pins);
  for (const RimFacet &facet : spaces.rim) {
    if (facet.kind->gives_pressure()) has_level[spaces.piece_of(facet)] = 1;
  }
  spaces.cells.communicator.reduce(has_level, Reduction::max);
  for (const double has : has_level) floating.closed.push_back(has == 0 ? 1 : 0);

  // Without a body, the pin goes to the most conductive cell, whose level is the firmest.
  std::vector<double> conductance(spaces.pieces.count);
  std::vector<Id> pins(spaces.pieces.count, none);
  for (Id position = 0; position < cells.count(darcy); ++position) {
    const Id simplex = spaces.batches.simplices[darcy][position];
    const Id piece = spaces.pieces.of_simplex[simplex];
    if (operators.stores(simplex)) has_level[piece] = 1;
    if (operators.mobility_range[simplex][1] <= conductance[piece]) continue;
    conductance[piece] = operators.mobility_range[simplex][1];
    const Side &side = spaces.sides[darcy][position][0];
    const Id level = side.rim == none ? none : spaces.rim_level[side.rim];
    if (level != none) pins[piece] = spaces.level_unknown(level);
    if (side.block != none) pins[piece] = spaces.layout.first[side.block];
    if (const Id composite = spaces.composites.at(position); composite != none)
      pins[piece] = spaces.layout.first[spaces.composites.outer_blocks[composite].front()];
  }
  cells.communicator.reduce(has_level, Reduction::max);
  std::vector<double> best = conductance;
  cells.communicator.reduce(best, Reduction::max);
  std::vector<double> chooser(spaces.pieces.count);
  for (Id piece = 0; piece < spaces.pieces.count; ++piece)
    chooser[piece] = conductance[piece] == best[piece] ? cells.communicator.rank() : none;
  cells.communicator.reduce(chooser, Reduction::max);
  for (Id body = 0; body < spaces.bodies.count; ++body) {
    pins[spaces.body_piece[body]] = spaces.level_unknown(body);
    chooser[spaces.body_piece[body]] = 0;
  }

  for (Id piece = 0; piece < spaces.pieces.count; ++piece) {
    floating.pieces.push_back(has_level[piece] == 0 ? 1 : 0);
    if (has_level[piece] == 0 && chooser[piece] == cells.communicator.rank())
      floating.pins.push_back(pins[piece]);
  }
  return floating;
}

}  // namespace sdhdg
