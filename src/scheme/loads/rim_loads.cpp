#include "scheme/loads/rim_loads.hpp"

#include <numeric>

#include "scheme/forms/boundary_terms.hpp"

namespace sdhdg {
namespace {

Vec3 tangential_part(const Vec3 &vector, const RimFacet &facet) {
  const Vec3 part = vector - dot(vector, facet.geometry.normal) * facet.geometry.normal;
  return norm(part) <= 2 * facet.normal_noise * norm(vector) ? Vec3{} : part;
}

}  // namespace

void RimLoads::add(const Problem &problem, Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  node_sums_.assign(spaces_.trace.node_count(), 4);
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    switch (facet.kind->given) {
      case Given::jumps:
        if (facet.simplex[stokes] != none) add_interface(r, loads);
        break;
      case Given::velocity:
        add_velocity(r, loads);
        break;
      case Given::flux:
        project_on_facet(
            e, facet.geometry.area, [&](int q) { return data_.boundary[r].scalar(q); },
            loads.rim_flux[r]);
        break;
      case Given::traction:
      case Given::pressure:
        add_pressure(r, loads);
        break;
      case Given::flow_rate:
      case Given::nothing:
        break;
    }
  }
  average_node_velocities(loads);
  add_ports(problem, loads);
}

void RimLoads::add_velocity(Id rim, Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const Sample given = data_.boundary[rim];
  const auto normal_velocity = [&](int q) {
    const double value = dot(given.vector(q), facet.geometry.normal);
    return std::abs(value) <= facet.normal_noise * norm(given.vector(q)) ? 0 : value;
  };
  if (given) project_on_facet(e, facet.geometry.area, normal_velocity, loads.rim_flux[rim]);
  if (facet.has_own_velocity()) {
    for (int i = 0; i < e.dim; ++i) {
      std::array<double, max_facet_basis_size> modes{};
      project_on_facet(
          e, 1, [&](int q) { return given.vector(q)[i]; }, modes.data());
      for (int m = 0; m < e.facet_size; ++m) {
        loads.node_velocity[spaces_.trace.rim_nodes[rim][m]][i] = std::inner_product(
            modes.begin(), modes.begin() + e.facet_size, e.modes_at_nodes[m], 0.0);
      }
    }
    return;
  }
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

void RimLoads::add_pressure(Id rim, Loads &loads) const {
  const RimFacet &facet = spaces_.rim[rim];
  const double *pressure = loads.reference.given[rim];
  if (facet.kind->gives_darcy_pressure())
    return project_on_facet(
        spaces_.element, 1, [&](int q) { return pressure[q]; }, loads.rim_pressure[rim]);
  for (int q = 0; q < spaces_.element.facet_rule.size(); ++q) {
    const Vec3 shear = facet.kind->given == Given::traction
                           ? tangential_part(data_.boundary[rim].vector(q), facet)
                           : Vec3{};
    add_traction(spaces_, rim, q, pressure[q], shear, loads.node_force);
  }
}

void RimLoads::add_interface(Id rim, Loads &loads) const {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const Sample normal = data_.normal_stress_jump[rim];
  const Sample shear = data_.tangential_stress_jump[rim];
  project_on_facet(
      e, facet.geometry.area, [&](int q) { return data_.flux_jump[rim].scalar(q); },
      loads.rim_flux[rim]);
  if (!normal && !shear) return;
  for (int q = 0; q < e.facet_rule.size(); ++q) {
    add_traction(spaces_, rim, q, normal.scalar(q), -1.0 * tangential_part(shear.vector(q), facet),
                 loads.node_force);
  }
}

void RimLoads::add_ports(const Problem &problem, Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  if (spaces_.port_count() == 0) return;
  port_heads_.update();
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (facet.port == none || facet.kind->is_lid()) continue;
    const Vec3 &taken_out = loads.reference.force[spaces_.piece_of(facet)];
    const Vec3 start = facet.geometry.origin - spaces_.cells.domain.part->origin;
    const auto pressure = [&](int q) {
      return port_heads_.pressure(facet.port, start + facet.geometry.offset(e.facet_rule.points[q]),
                                  taken_out);
    };
    if (facet.simplex[darcy] != none) {
      project_on_facet(e, 1, pressure, loads.rim_pressure[r]);
      continue;
    }
    for (int q = 0; q < e.facet_rule.size(); ++q)
      add_traction(spaces_, r, q, pressure(q), {}, loads.node_force);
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
