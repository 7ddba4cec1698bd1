#include "lakes/surface.hpp"

#include <numbers>

#include "scheme/loads/force_ranges.hpp"

namespace sdhdg {
namespace {

/// A facet that turns further than this from its lake's mean normal is a bank, tagged by mistake.
constexpr int steepest_lid = 30;  // degrees

Vec3 centroid_of(const FacetGeometry &lid, int dim) {
  return lid.origin + 1.0 / dim * (lid.edges[0] + (dim == 3 ? lid.edges[1] : Vec3{}));
}

}  // namespace

LakeSurfaces::LakeSurfaces(const Problem &problem, const Cells &cells, const SampledData &data)
    : problem_(problem), cells_(cells), data_(data) {
  const Domain &domain = cells.domain;
  for (const Setting &setting : problem.settings(Slot::boundary)) {
    if (setting.quantity->id != SDHDG_BC_FREE_SURFACE) continue;
    LakeSurface lake;
    lake.setting = &setting;
    for (Id rim = 0; rim < count_of(domain.rim_facets); ++rim) {
      if (data.cover(Slot::boundary)[rim].setting != &setting) continue;
      lake.rims.push_back(rim);
      lake.lids.push_back(facet_geometry(cells.mesh, domain.rim_facets[rim]));
    }
    measure(lake);
    if (lake.area > 0) all.push_back(std::move(lake));
  }
  std::ranges::sort(all, {}, &LakeSurface::tag);
}

void LakeSurfaces::measure(LakeSurface &lake) const {
  std::array<double, 4> sums{};
  for (const FacetGeometry &lid : lake.lids) {
    for (int i = 0; i < 4; ++i) sums[i] += lid.area * (i < 3 ? lid.normal[i] : 1);
  }
  cells_.communicator.reduce(sums, Reduction::sum);
  lake.projection = to_vec3(sums.data(), 3);
  lake.area = sums[3];
  const double least = std::cos(steepest_lid * std::numbers::pi / 180) * lake.plan_area();
  for (const FacetGeometry &lid : lake.lids) {
    if (dot(lid.normal, lake.projection) > least) continue;
    fail(SDHDG_ERROR_DATA, "the free surface with tag ", lake.tag(), " turns by more than ",
         steepest_lid, " degrees at ",
         point_text(centroid_of(lid, cells_.mesh.dim), cells_.mesh.dim),
         "; set SDHDG_BC_FREE_SURFACE on a tag that holds only the top of the water");
  }
}

/// value(i) is that of the lake's facet i on this rank. A uniform one is kept exactly.
template <class Value>
double LakeSurfaces::mean(const LakeSurface &lake, const Value &value) const {
  const double base =
      cells_.communicator.reduce(lake.rims.empty() ? HUGE_VAL : value(0), Reduction::min);
  double sum = 0;
  for (Id i = 0; i < count_of(lake.rims); ++i) sum += lake.lids[i].area * (value(i) - base);
  return base + cells_.communicator.sum(sum) / lake.area;
}

double LakeSurfaces::potential(const LakeSurface &lake, const Vec3 &taken_out) const {
  const Vec3 &origin = cells_.domain.part->origin;
  return mean(lake, [&](Id i) {
    const Vec3 force = force_under(lake.rims[i]);
    return dot(force - taken_out, centroid_of(lake.lids[i], cells_.mesh.dim) - origin) +
           dot(force, origin);
  });
}

Vec3 LakeSurfaces::force_under(Id rim) const {
  const Id simplex = cells_.mesh.facet_simplices[cells_.domain.rim_facets[rim]][0];
  return mean_force(data_.force[simplex], cells_.element.cell_rule);
}

double LakeSurfaces::elevation(const LakeSurface &lake) const {
  const double weight =
      mean(lake, [&](Id i) { return -dot(force_under(lake.rims[i]), lake.lids[i].normal); });
  return std::abs(weight / lake.weight() - 1) < 0.1 ? -potential(lake) / lake.weight() : -HUGE_VAL;
}

double LakeSurfaces::stage_in(const Solution &solution, const LakeSurface &lake) const {
  const int dim = cells_.mesh.dim;
  const double pressure = mean(lake, [&](Id i) {
    const Id rim = solution.domain->rim_index[cells_.domain.rim_facets[lake.rims[i]]];
    return -dot(to_vec3(row(solution.rim_traction, rim, dim).data(), dim), lake.lids[i].normal);
  });
  return (pressure - potential(lake)) / lake.weight();
}

double LakeSurfaces::mean_of(const Samples &samples, const LakeSurface &lake) const {
  const Quadrature &rule = cells_.element.facet_rule;
  return mean(lake, [&](Id i) {
    const Sample given = samples[lake.rims[i]];
    double value = given.scalar();
    for (int q = 0; q < rule.size(); ++q)
      value += rule.weights[q] * (given.scalar(q) - given.scalar());
    return value;
  });
}

bool LakeSurfaces::reaches(const Setting &setting, const LakeSurface &lake) const {
  const Cover &cover = data_.cover(setting.quantity->slot);
  return cells_.communicator.any(
      std::ranges::any_of(lake.rims, [&](Id rim) { return cover[rim].setting == &setting; }));
}

double LakeSurfaces::inflow(const LakeSurface &lake) const {
  double sum = 0;
  for (const Setting &setting : problem_.settings(Slot::lake_inflow)) {
    if (reaches(setting, lake)) sum += setting.values[0];
  }
  return sum;
}

void LakeSurfaces::require_data_on_lakes() const {
  for (const Slot slot : {Slot::rain, Slot::evaporation, Slot::lake_inflow, Slot::initial_stage}) {
    for (const Setting &setting : problem_.settings(slot)) {
      bool wins = false;
      for (Id rim = 0; rim < count_of(cells_.domain.rim_facets) && !wins; ++rim)
        wins = data_.cover(slot)[rim].setting == &setting;
      const auto is_reached = [&](const LakeSurface &lake) { return reaches(setting, lake); };
      if (!cells_.communicator.any(wins) || std::ranges::any_of(all, is_reached)) continue;
      fail(SDHDG_ERROR_DATA, setting.quantity->name, " is set on tag ", setting.tag,
           ", which has no free surface; set SDHDG_BC_FREE_SURFACE there, or call sdhdg_unset");
    }
  }
}

bool LakeSurfaces::find_starting_stages(const Solution *start, Index used, double time,
                                        std::map<int, double> &stages) const {
  stages.clear();
  bool any_is_new = false;
  Samples initial;
  for (const LakeSurface &lake : all) {
    bool is_new = false;
    bool is_whole = true;
    for (const Id rim : lake.rims) {
      const Setting *setting = data_.cover(Slot::initial_stage)[rim].setting;
      const bool here = setting != nullptr && setting->serial > used;
      is_new = is_new || here;
      is_whole = is_whole && here;
    }
    const LakeState *known = start == nullptr ? nullptr : start->find_lake(lake.tag());
    if (cells_.communicator.any(is_new)) {
      if (!is_whole) {
        fail(SDHDG_ERROR_DATA, "SDHDG_INITIAL_STAGE covers only part of the lake with tag ",
             lake.tag(), "; set it on that tag");
      }
      if (!any_is_new)
        data_.read_with(cells_.element.facet_rule, Slot::initial_stage, time, initial);
      any_is_new = true;
      stages[lake.tag()] = mean_of(initial, lake);
    } else if (known != nullptr) {
      stages[lake.tag()] = known->stage;
    } else {
      stages[lake.tag()] =
          start != nullptr ? stage_in(*start, lake) : -potential(lake) / lake.weight();
    }
  }
  return any_is_new;
}

}  // namespace sdhdg
