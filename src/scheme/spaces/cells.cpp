#include "scheme/spaces/cells.hpp"

namespace sdhdg {
namespace {

/// Along a space-filling curve, so that neighbours' unknowns lie close in memory.
std::vector<Id> morton_order(std::span<const SimplexGeometry> geometry, int dim) {
  const auto centre = [&](Id simplex) { return geometry[simplex].point({0.25, 0.25, 0.25}); };
  Vec3 lower = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vec3 upper = -1.0 * lower;
  for (Id simplex = 0; simplex < count_of(geometry); ++simplex) {
    for (int i = 0; i < dim; ++i) {
      lower[i] = std::min(lower[i], centre(simplex)[i]);
      upper[i] = std::max(upper[i], centre(simplex)[i]);
    }
  }
  const int bits = 30 / dim;
  std::vector<std::uint64_t> keys(geometry.size());
  for (Id simplex = 0; simplex < count_of(geometry); ++simplex) {
    const Vec3 offset = centre(simplex) - lower;
    keys[simplex] = simplex;
    for (int i = 0; i < dim; ++i) {
      const double fraction = upper[i] > lower[i] ? offset[i] / (upper[i] - lower[i]) : 0;
      const auto step = static_cast<std::uint64_t>(fraction * ((1 << bits) - 1));
      for (int bit = 0; bit < bits; ++bit)
        keys[simplex] |= (step >> bit & 1U) << (32 + dim * bit + i);
    }
  }
  std::sort(keys.begin(), keys.end());
  std::vector<Id> order;
  order.reserve(keys.size());
  for (const std::uint64_t key : keys) order.push_back(static_cast<Id>(key & 0xffffffffU));
  return order;
}

}  // namespace

Cells::Cells(std::shared_ptr<const Domain> shared_domain, int order, const Options &host_options)
    : domain_handle(std::move(shared_domain)),
      domain(*domain_handle),
      mesh(domain.mesh),
      communicator(domain.communicator),
      element(mesh.dim, order),
      layouts{{{element, TraceLayout::shared}, {element, TraceLayout::by_side}}},
      options(host_options) {
  geometry.reserve(mesh.simplex_count());
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex)
    geometry.push_back(simplex_geometry(mesh, simplex));
  for (const Id simplex : morton_order(geometry, mesh.dim))
    simplices[region_of(simplex)].push_back(simplex);
}

double Cells::least_height(Id simplex) const {
  double steepest = 0;
  for (int v = 0; v <= mesh.dim; ++v)
    steepest = std::max(steepest, norm(geometry[simplex].gradient(v)));
  return 1 / steepest;
}

double Cells::flatness(Id simplex) const {
  return simplex_diameter(mesh, simplex) / least_height(simplex);
}

std::string Cells::describe(Id simplex) const {
  const Id cell = mesh.simplex_cell[simplex];
  return text(mesh.cell_name(cell, options.index_base), " (tag ", mesh.cell_tags[cell], ")");
}

}  // namespace sdhdg
