#include "scheme/loads/rim_loads.hpp"

#include <limits>

namespace sdhdg {
namespace {

constexpr double round_off = 4 * std::numeric_limits<double>::epsilon();

/// modes = scale times the projection of value(point). A constant is exact.
template <class Value>
void project(const ReferenceElement &e, double scale, const Value &value, double *modes) {
  const double first = value(0);
  std::fill_n(modes, e.facet_size, 0.0);
  for (int q = 1; q < e.facet_rule.size(); ++q) {
    const double weighted = scale * e.facet_rule.weights[q] * (value(q) - first);
    for (int i = 0; i < e.facet_size && weighted != 0; ++i)
      modes[i] += weighted * e.facet_values[q][i];
  }
  modes[0] += scale * first;
}

Vec3 tangential_part(const Vec3 &vector, const RimFacet &facet) {
  const Vec3 part = vector - dot(vector, facet.geometry.normal) * facet.geometry.normal;
  return norm(part) <= 2 * facet.normal_noise * norm(vector) ? Vec3{} : part;
}

}  // namespace

void RimLoads::add(const Problem &problem, Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  reduce_pressures(problem.options(), loads);
  choose_datum(loads);
  node_sums_.assign(spaces_.trace.node_count(), 4);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (facet.kind == RimKind::velocity) add_velocity(r, loads);
    if (facet.is_open()) add_open(r, loads);
    if (facet.kind == RimKind::interface && facet.simplex[stokes] != none) add_interface(r, loads);
    if (facet.kind == RimKind::pressure || facet.kind == RimKind::leaky)
      add_darcy_pressure(r, loads);
    if (facet.kind == RimKind::flux) {
      project(
          e, facet.geometry.area, [&](int q) { return data_.boundary[r].scalar(q); },
          loads.rim_flux[r]);
    }
  }
  average_node_velocities(loads);
  add_ports(problem, loads);
}

/// The row of ranges_ for a facet with a given pressure, or `none`.
Id RimLoads::range_of(const RimFacet &facet) const {
  if (facet.kind == RimKind::pressure || facet.kind == RimKind::leaky)
    return spaces_.piece_of(facet);
  if (!facet.is_open()) return none;
  return spaces_.pieces.count + 2 * spaces_.body_of(facet) +
         (facet.kind == RimKind::porous ? 1 : 0);
}

void RimLoads::reduce_pressures(const Options &options, const Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  const Mesh &mesh = spaces_.cells.mesh;
  reduced_.assign(std::ssize(spaces_.rim), e.facet_rule.size());
  ranges_.assign(spaces_.pieces.count + 2 * spaces_.bodies.count, 2, -HUGE_VAL);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (range_of(facet) == none) continue;
    const Id piece = spaces_.piece_of(facet);
    const FacetGeometry &g = facet.geometry;
    const Sample given = data_.boundary[r];
    const bool at_centroid =
        options.hydrostatic_faces && !given.varies() && facet.kind != RimKind::traction;
    const Vec3 origin =
        at_centroid ? face_geometry(mesh, mesh.facet_face[facet.facet]).centroid : g.origin;
    // The water beside the face may be heavier than that which is taken out.
    const Vec3 excess = at_centroid ? mean_force(data_.force[facet.any_simplex()], e.cell_rule) -
                                          loads.hydrostatic_force[piece]
                                    : Vec3{};
    double size = 0;
    for (int i = 0; i < e.dim; ++i) {
      size += std::abs(loads.hydrostatic_force[piece][i]) *
              (std::abs(g.origin[i]) + std::abs(g.edges[0][i]) + std::abs(g.edges[1][i]) +
               std::abs(spaces_.cells.domain.part->origin[i]));
    }
    double *range = ranges_[range_of(facet)];
    for (int q = 0; q < e.facet_rule.size(); ++q) {
      const double pressure =
          facet.kind == RimKind::traction ? -dot(given.vector(q), g.normal) : given.scalar(q);
      const Vec3 offset = g.offset(e.facet_rule.points[q]);
      const double value =
          pressure - loads.hydrostatic(spaces_, piece, origin, at_centroid ? Vec3{} : offset) +
          dot(excess, (g.origin - origin) + offset);
      reduced_[r][q] = {value, 2 * round_off * (std::abs(pressure) + size)};
      range[0] = std::max(range[0], value);
      range[1] = std::max(range[1], -value);
    }
  }
  spaces_.cells.communicator.reduce(ranges_.flat(), Reduction::max);
}

/// The least pressure on a body's open boundary, or infinity if it has none.
double RimLoads::body_datum(Id body) const {
  const Id first = spaces_.pieces.count + 2 * body;
  return -ranges_[ranges_[first][1] > -HUGE_VAL ? first : first + 1][1];
}

/// A piece's datum is the least of all its given pressures, if it has any.
void RimLoads::choose_datum(Loads &loads) {
  least_.resize(spaces_.pieces.count);
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) least_[piece] = -ranges_[piece][1];
  for (Id body = 0; body < spaces_.bodies.count; ++body) {
    double &least = least_[spaces_.body_piece[body]];
    least = std::min(least, body_datum(body));
  }
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) {
    if (least_[piece] != HUGE_VAL) loads.datum[piece] = least_[piece];
  }
  for (Id body = 0; body < spaces_.bodies.count; ++body) {
    if (body_datum(body) != HUGE_VAL)
      loads.body_offset[body] = body_datum(body) - loads.datum[spaces_.body_piece[body]];
  }
}

/// A reduced pressure. A value within round-off of the least or the
/// greatest becomes exactly that, so a surface at one head drives no flow along itself.
double RimLoads::level_pressure(Id rim, int point) const {
  const RimFacet &facet = spaces_.rim[rim];
  const auto [value, noise] = reduced_[rim][point];
  const double *range = ranges_[range_of(facet)];
  if (value + range[1] <= noise) return -range[1];
  return range[0] - value <= noise ? range[0] : value;
}

void RimLoads::add_velocity(Id rim, Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const Sample given = data_.boundary[rim];
  const auto normal_velocity = [&](int q) {
    const double value = dot(given.vector(q), facet.geometry.normal);
    return std::abs(value) <= facet.normal_noise * norm(given.vector(q)) ? 0 : value;
  };
  if (given) project(e, facet.geometry.area, normal_velocity, loads.rim_flux[rim]);
  for (int m = 0; m < e.facet_size; ++m) {
    double *sums = node_sums_[spaces_.trace.rim_nodes[rim][m]];
    const Vec3 value = data_.boundary_nodes[rim].vector(m);
    for (int i = 0; i < 4; ++i) sums[i] += i < 3 ? value[i] : 1;
  }
}

/// Where facets disagree at a node, their mean does not depend on the numbering.
void RimLoads::average_node_velocities(Loads &loads) {
  spaces_.trace.node_sharing.reduce(node_sums_.flat(), 4, Reduction::sum);
  for (Id node = 0; node < spaces_.trace.node_count(); ++node) {
    if (node_sums_[node][3] > 0)
      loads.node_velocity[node] = 1 / node_sums_[node][3] * to_vec3(node_sums_[node], 3);
  }
}

void RimLoads::add_open(Id rim, Loads &loads) const {
  const RimFacet &facet = spaces_.rim[rim];
  const double datum = body_datum(spaces_.body_of(facet));
  for (int q = 0; q < spaces_.element.facet_rule.size(); ++q) {
    const Vec3 shear = facet.kind == RimKind::traction
                           ? tangential_part(data_.boundary[rim].vector(q), facet)
                           : Vec3{};
    loads.add_traction(spaces_, rim, q, level_pressure(rim, q) - datum, shear);
  }
}

void RimLoads::add_interface(Id rim, Loads &loads) const {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const Sample normal = data_.normal_stress_jump[rim];
  const Sample shear = data_.tangential_stress_jump[rim];
  project(
      e, facet.geometry.area, [&](int q) { return data_.flux_jump[rim].scalar(q); },
      loads.rim_flux[rim]);
  for (int q = 0; q < e.facet_rule.size() && (normal || shear); ++q) {
    loads.add_traction(spaces_, rim, q, normal.scalar(q),
                       -1.0 * tangential_part(shear.vector(q), facet));
  }
}

void RimLoads::add_darcy_pressure(Id rim, Loads &loads) const {
  const double datum = loads.datum[spaces_.piece_of(spaces_.rim[rim])];
  project(
      spaces_.element, 1, [&](int q) { return level_pressure(rim, q) - datum; },
      loads.rim_pressure[rim]);
}

void RimLoads::add_ports(const Problem &problem, Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  if (spaces_.port_count() == 0) return;
  port_heads_.update();
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (facet.port == none) continue;
    const Vec3 &taken_out = loads.hydrostatic_force[spaces_.piece_of(facet)];
    const Vec3 start = facet.geometry.origin - spaces_.cells.domain.part->origin;
    const auto pressure = [&](int q) {
      return port_heads_.pressure(facet.port, start + facet.geometry.offset(e.facet_rule.points[q]),
                                  taken_out);
    };
    if (facet.kind == RimKind::darcy_port) project(e, 1, pressure, loads.rim_pressure[r]);
    for (int q = 0; q < e.facet_rule.size() && facet.kind == RimKind::stokes_port; ++q)
      loads.add_traction(spaces_, r, q, pressure(q), {});
  }
  const std::vector<Port> &ports = spaces_.conditions.ports;
  for (const Setting &setting : problem.settings(Slot::boundary)) {
    const auto port =
        std::find(ports.begin(), ports.end(), Port{setting.quantity->id, setting.tag});
    if (port != ports.end())
      loads.level_flux[spaces_.bodies.count + (port - ports.begin())] = setting.values[0];
  }
}

}  // namespace sdhdg
