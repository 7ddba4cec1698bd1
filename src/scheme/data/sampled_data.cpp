#include "scheme/data/sampled_data.hpp"

#include "core/round_off.hpp"
#include "core/semidefinite.hpp"

namespace sdhdg {
namespace {

template <class Map>
void write_points(std::span<const Vec3> points, int dim, const Map &map, double *coordinates) {
  for (const Vec3 &point : points) {
    const Vec3 x = map(point);
    for (int i = 0; i < dim; ++i) *coordinates++ = x[i];
  }
}

/// The friction of a bed is then vast along a direction in which it passes no water.
Mat3 made_definite(Mat3 tensor, int dim) {
  const unsigned axes = nullity_of(tensor, dim).axes;
  const double least =
      std::max(round_off::no_permeability, 1e-12 * (tensor[0][0] + tensor[1][1] + tensor[2][2]));
  for (int i = 0; i < dim; ++i) tensor[i][i] += (axes >> i & 1U) != 0 ? least : 0;
  return tensor;
}

constexpr auto ignore_change = [](Id /*item*/) {};

}  // namespace

SampledData::SampledData(const Problem &problem, const Cells &cells)
    : problem_(problem), cells_(cells) {
  const Domain &domain = cells.domain;
  Id count = 0;
  for (const Id facet : domain.rim_facets) {
    const bool has_bed = domain.facet_place[facet] == FacetPlace::interface &&
                         domain.simplex_at(facet, SDHDG_STOKES) != none;
    bed_rows_.push_back(has_bed ? count++ : none);
  }
  beds_.assign(count, cells.element.facet_rule.size());
}

void SampledData::update_covers(const Reporter &reporter) {
  for (int slot = 0; slot < slot_count; ++slot)
    covers_[slot].update(problem_, static_cast<Slot>(slot), reporter);
}

/// With `changed` the slot is a coefficient, and without it a load.
void SampledData::sample(Samples &samples, Slot slot, const Sites &sites, double time,
                         const Changed *changed) const {
  if (changed != nullptr) {
    samples.refresh(problem_, cover(slot), sites, time, *changed);
  } else {
    samples.read(problem_, cover(slot), sites, time);
  }
}

void SampledData::sample_cells(Samples &samples, Slot slot, std::span<const Vec3> points,
                               double time, const Changed *changed) const {
  const Mesh &mesh = cells_.mesh;
  const auto source_of = [&](Id simplex) { return cover(slot)[mesh.simplex_cell[simplex]]; };
  const auto locate = [&](Id simplex, double *coordinates) {
    const SimplexGeometry &geometry = cells_.geometry[simplex];
    write_points(
        points, mesh.dim, [&](const Vec3 &xi) { return geometry.point(xi); }, coordinates);
  };
  sample(samples, slot,
         {mesh.simplex_count(), count_of(points), source_of, locate, mesh.height_gradients}, time,
         changed);
}

void SampledData::sample_rim(Samples &samples, Slot slot, std::span<const Vec3> points, double time,
                             const Changed *changed, int only_quantity) const {
  const Domain &domain = cells_.domain;
  const auto source_of = [&](Id rim) {
    const Source given = cover(slot)[rim];
    if (given.setting == nullptr) return given;
    const Quantity &quantity = *given.setting->quantity;
    const bool is_remote =
        (quantity.support == Support::interface || quantity.support == Support::stokes_rim) &&
        domain.simplex_at(domain.rim_facets[rim], SDHDG_STOKES) == none;
    return is_remote || (only_quantity != 0 && quantity.id != only_quantity) ? Source{} : given;
  };
  const auto locate = [&](Id rim, double *coordinates) {
    const FacetGeometry geometry = facet_geometry(domain.mesh, domain.rim_facets[rim]);
    write_points(
        points, domain.mesh.dim, [&](const Vec3 &s) { return geometry.point(s); }, coordinates);
  };
  sample(samples, slot, {count_of(domain.rim_facets), count_of(points), source_of, locate}, time,
         changed);
}

/// A callback may jump at the interface, so the points lie a hair inside the cell.
void SampledData::sample_beside_interface(Samples &samples, Slot slot, int region,
                                          double time) const {
  const Domain &domain = cells_.domain;
  const Mesh &mesh = cells_.mesh;
  const auto source_of = [&](Id rim) {
    const Id facet = domain.rim_facets[rim];
    const Id simplex = domain.simplex_at(facet, region);
    const bool wanted = domain.facet_place[facet] == FacetPlace::interface && simplex != none;
    return wanted ? cover(slot)[mesh.simplex_cell[simplex]] : Source{};
  };
  const auto locate = [&](Id rim, double *coordinates) {
    const Id facet = domain.rim_facets[rim];
    const FacetGeometry geometry = facet_geometry(mesh, facet);
    const Vec3 centre = simplex_centroid(mesh, domain.simplex_at(facet, region));
    double noise = 0;
    for (int i = 0; i < mesh.dim; ++i) {
      noise += round_off::of_sum * std::abs(geometry.normal[i] * centre[i]);
    }
    const double depth = std::abs(dot(centre - geometry.origin, geometry.normal));
    const double fraction = std::clamp(noise / depth, 1e-11, 1e-2);
    const auto inside = [&](const Vec3 &s) {
      return geometry.point(s) + fraction * (centre - geometry.point(s));
    };
    write_points(cells_.element.facet_rule.points, mesh.dim, inside, coordinates);
  };
  const Changed changed = ignore_change;
  sample(samples, slot,
         {count_of(domain.rim_facets), cells_.element.facet_rule.size(), source_of, locate}, time,
         &changed);
}

void SampledData::read_coefficients(double time, bool transient, std::array<bool, 2> &changed) {
  const auto mark = [&](Id simplex) { changed[cells_.region_of(simplex)] = true; };
  const auto mark_if_used = [&](Id simplex) {
    const Quantity *given = conductivity[simplex].quantity;
    if (given == nullptr || given->id != SDHDG_MOBILITY) mark(simplex);
  };
  const Changed in_cell = mark;
  const Changed where_used = mark_if_used;

  const auto &cell_points = cells_.element.cell_rule.points;

  sample_cells(conductivity, Slot::conductivity, cell_points, time, &in_cell);
  sample_cells(viscosity, Slot::viscosity, cell_points, time, &where_used);
  require_coefficients();
  // A steady linear solve needs the density only for its Reynolds numbers.
  const bool has_inertia = transient || cells_.options.convection || cells_.options.turbulence;
  const Changed unused = ignore_change;
  sample_cells(density, Slot::density, cell_points, time, has_inertia ? &in_cell : &unused);
  if (transient) sample_cells(storage, Slot::storage, cell_points, time, &in_cell);
  sample_cells(brinkman_drag, Slot::brinkman_drag, cell_points, time, &in_cell);
  sample_cells(forchheimer, Slot::forchheimer, cell_points, time, &in_cell);
  sample_cells(canopy_drag, Slot::canopy_drag, cell_points, time, &in_cell);
  if (cells_.options.turbulence) {
    const auto mark_stokes = [&](Id /*rim*/) { changed[stokes] = true; };
    const Changed on_wall = mark_stokes;
    sample_cells(mixing_length, Slot::mixing_length, cell_points, time, &in_cell);
    sample_rim(roughness, Slot::roughness, cells_.element.facet_rule.points, time, &on_wall);
  }
  read_barriers(time, changed[darcy]);
  read_interface(time);
}

void SampledData::read_barriers(double time, bool &changed) {
  const Mesh &mesh = cells_.mesh;
  const std::span<const Source> sources = cover(Slot::resistance).inner();
  if (sources.empty()) {
    changed = changed || !barrier_resistance.empty();
    barrier_resistance = {};
    return;
  }
  const auto &points = cells_.element.facet_rule.points;
  const auto source_of = [&](Id facet) { return sources[facet]; };
  const auto locate = [&](Id facet, double *coordinates) {
    const FacetGeometry geometry = facet_geometry(mesh, facet);
    write_points(
        points, mesh.dim, [&](const Vec3 &s) { return geometry.point(s); }, coordinates);
  };
  barrier_resistance.refresh(problem_, cover(Slot::resistance),
                             {mesh.facet_count(), count_of(points), source_of, locate}, time,
                             [&](Id /*facet*/) { changed = true; });
}

void SampledData::read_interface(double time) {
  // RimOperators compares what it makes of these.
  const Changed on_rim = ignore_change;
  const auto &facet_points = cells_.element.facet_rule.points;
  sample_beside_interface(rim_viscosity, Slot::viscosity, SDHDG_STOKES, time);
  sample_beside_interface(rim_conductivity, Slot::conductivity, SDHDG_DARCY, time);
  sample_rim(slip, Slot::slip, facet_points, time, &on_rim);
  sample_rim(resistance, Slot::resistance, facet_points, time, &on_rim);
  share_beds();
}

bool SampledData::interface_has_callbacks() const {
  constexpr std::array slots = {Slot::viscosity, Slot::conductivity, Slot::slip, Slot::resistance};
  return cells_.communicator.any(
      std::ranges::any_of(slots, [&](Slot slot) { return cover(slot).has_callbacks(); }));
}

void SampledData::share_beds() {
  const Domain &domain = cells_.domain;
  std::vector<Attached<Bed>> for_others;
  for (Id r = 0; r < count_of(bed_rows_); ++r) {
    const Sample given = rim_conductivity[r];
    if (!given) continue;
    for (int q = 0; q < beds_.columns(); ++q) {
      const Bed bed{made_definite(given.tensor(q, domain.mesh.dim), domain.mesh.dim),
                    given.quantity->id == SDHDG_MOBILITY, q};
      if (bed_rows_[r] != none) {
        beds_[bed_rows_[r]][q] = bed;
      } else {
        for_others.push_back({domain.rim_facets[r], bed});
      }
    }
  }
  for (const auto &[facet, bed] : domain.part->facet_sharing.swap(for_others))
    beds_[bed_rows_[domain.rim_index[facet]]][bed.point] = bed;
}

void SampledData::require_coefficients() const {
  for (Id simplex = 0; simplex < cells_.mesh.simplex_count(); ++simplex) {
    const bool is_stokes = cells_.domain.is_stokes(simplex);
    const Sample given = conductivity[simplex];
    if (!is_stokes && !given) {
      fail(SDHDG_ERROR_DATA, "Darcy ", cells_.describe(simplex),
           " has no permeability or mobility; set SDHDG_PERMEABILITY or SDHDG_MOBILITY on its tag");
    }
    if ((is_stokes || given.quantity->id == SDHDG_PERMEABILITY) && !viscosity[simplex]) {
      fail(SDHDG_ERROR_DATA, is_stokes ? "Stokes " : "Darcy ", cells_.describe(simplex),
           " has no viscosity", is_stokes ? "" : ", which its permeability needs",
           "; set SDHDG_VISCOSITY on its tag");
    }
  }
}

bool SampledData::has_time_term(Region region) const {
  const Samples &given = region == stokes ? density : storage;
  const auto has_one = [&](Id simplex) {
    return given[simplex].largest(cells_.element.cell_rule.size()) > 0;
  };
  return cells_.communicator.any(!given.empty() &&
                                 std::ranges::any_of(cells_.simplices[region], has_one));
}

void SampledData::read_boundary(double time) {
  const ReferenceElement &e = cells_.element;
  sample_rim(boundary, Slot::boundary, e.facet_rule.points, time, nullptr);
  sample_rim(boundary_nodes, Slot::boundary, e.node_points, time, nullptr, SDHDG_BC_VELOCITY);
}

void SampledData::read_loads(double time) {
  const ReferenceElement &e = cells_.element;
  read_with(e.cell_rule, Slot::force, time, force);
  read_with(e.cell_rule, Slot::source, time, source);
  read_with(e.facet_rule, Slot::flux_jump, time, flux_jump);
  read_with(e.facet_rule, Slot::normal_stress_jump, time, normal_stress_jump);
  read_with(e.facet_rule, Slot::tangential_stress_jump, time, tangential_stress_jump);
  read_with(e.facet_rule, Slot::rain, time, rain);
  read_with(e.facet_rule, Slot::evaporation, time, evaporation);
}

void SampledData::read_with(const Quadrature &rule, Slot slot, double time,
                            Samples &samples) const {
  if (slot < Slot::slip) {
    sample_cells(samples, slot, rule.points, time, nullptr);
  } else {
    sample_rim(samples, slot, rule.points, time, nullptr);
  }
}

}  // namespace sdhdg
