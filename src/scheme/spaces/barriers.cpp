#include "scheme/spaces/barriers.hpp"

#include "core/round_off.hpp"
#include "core/semidefinite.hpp"
#include "mesh/facet_shape.hpp"

namespace sdhdg {
namespace {

int point_count(const Sample &sample, const Quadrature &rule) {
  return sample.varies() ? rule.size() : 1;
}

bool is_zero(const Sample &sample, int point) {
  return std::all_of(sample.at(point), sample.at(point) + sample.components,
                     [](double entry) { return entry == 0; });
}

/// A periodic pair is sealed if either side is.
void seal_partners(const Communicator &communicator, Conditions &conditions) {
  const std::vector<SeamFacet> before = conditions.seams.facets;
  conditions.seams.remove(communicator,
                          [&](const SeamFacet &seam) { return conditions.is_sealed(seam.facet); });
  if (before.size() == conditions.seams.facets.size()) return;
  std::vector<Id> &sealed = conditions.sealed_facets;
  for (const SeamFacet &seam : before) {
    if (!std::ranges::binary_search(conditions.seams.facets, seam.facet, {}, &SeamFacet::facet))
      sealed.push_back(seam.facet);
  }
  std::ranges::sort(sealed);
  sealed.erase(std::unique(sealed.begin(), sealed.end()), sealed.end());
}

}  // namespace

void Barriers::update() {
  find_sealed();
  find_resistant();
}

/// Refuses a cell that is so only in part, since none of its faces could seal that off.
bool Barriers::is_impermeable(Id simplex) const {
  const Id first = cells_.mesh.cell_simplices[cells_.mesh.simplex_cell[simplex]];
  const bool is_so = is_zero(data_.conductivity[first], 0);
  const Sample given = data_.conductivity[simplex];
  for (int q = 0; q < point_count(given, cells_.element.cell_rule); ++q) {
    if (is_zero(given, q) == is_so) continue;
    fail(SDHDG_ERROR_DATA, given.quantity->name, " is zero in only a part of ",
         cells_.describe(simplex), "; make it zero in the whole cell, or nowhere in it");
  }
  return is_so;
}

bool Barriers::is_closed_across(Id simplex, Id facet) const {
  const int dim = cells_.mesh.dim;
  const Sample given = data_.conductivity[simplex];
  const FacetGeometry geometry = facet_geometry(cells_.mesh, facet);
  const Vec3 &normal = geometry.normal;
  const double turn = 4 * facet_noise(geometry, dim).normal;
  for (int q = 0; q < point_count(given, cells_.element.cell_rule); ++q) {
    const Mat3 tensor = given.tensor(q, dim);
    double noise = 0;
    for (int i = 0; i < dim; ++i)
      noise += (round_off::lost_pivot * normal[i] * normal[i] + turn * turn) * tensor[i][i];
    if (dot(normal, tensor * normal) > noise || nullity_of(tensor, dim).axes == 0) return false;
  }
  return true;
}

void Barriers::find_sealed() {
  const Mesh &mesh = cells_.mesh;
  impermeable_.clear();
  sealed_.clear();
  std::vector<Id> singular;
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    if (cells_.region_of(simplex) != darcy) continue;
    const Sample given = data_.conductivity[simplex];
    if (is_impermeable(simplex)) {
      impermeable_.push_back(simplex);
    } else if (given.components > 1 && nullity_of(given.tensor(0, mesh.dim), mesh.dim).axes != 0) {
      singular.push_back(simplex);
    }
  }
  if (!cells_.communicator.any(!impermeable_.empty() || !singular.empty())) return;

  // Two impermeable sides add up to no seal.
  constexpr double impermeable_side = 1;
  constexpr double closed_side = 3;
  std::vector<double> marks(mesh.facet_count());
  for (int side = 0; side < cells_.element.sides; ++side) {
    for (const Id simplex : impermeable_)
      marks[mesh.simplex_facets[simplex][side]] += impermeable_side;
    for (const Id simplex : singular) {
      const Id facet = mesh.simplex_facets[simplex][side];
      if (mesh.facet_face[facet] != none && is_closed_across(simplex, facet))
        marks[facet] += closed_side;
    }
  }
  cells_.domain.part->facet_sharing.reduce(marks, 1, Reduction::sum);
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (marks[facet] != 0 && marks[facet] != 2 * impermeable_side) sealed_.push_back(facet);
  }
}

void Barriers::find_resistant() {
  const Mesh &mesh = cells_.mesh;
  resistant_.clear();
  if (!cells_.communicator.any(!data_.barrier_resistance.empty())) return;
  std::vector<double> own(mesh.facet_count());
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    own[facet] = data_.barrier_resistance[facet].largest(cells_.element.facet_rule.size());
    if (own[facet] > 0 && !std::ranges::binary_search(sealed_, facet)) resistant_.push_back(facet);
  }
  std::vector<double> most = own;
  cells_.domain.part->facet_sharing.reduce(most, 1, Reduction::max);
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (own[facet] >= (1 - 1e-6) * most[facet]) continue;
    fail(SDHDG_ERROR_DATA, "the face at ", point_text(facet_centroid(mesh, facet), mesh.dim),
         " lies between two ranks that give it the resistances ", own[facet], " and ", most[facet],
         "; tag it on both, or use sdhdg_tag_between, and give it one value");
  }
}

void Barriers::mark(Conditions &conditions) const {
  conditions.sealed_facets = sealed_;
  conditions.resistant_facets = resistant_;
  conditions.impermeable_simplices = impermeable_;
  seal_partners(cells_.communicator, conditions);
  for (const Id facet : conditions.sealed_facets) {
    const Id rim = cells_.domain.rim_index[facet];
    if (rim == none) continue;
    conditions.kinds[rim] =
        kind_of(conditions.kinds[rim]->is_interface() ? sealed_interface : sealed_boundary);
    conditions.port_of[rim] = none;
  }
  if (conditions.ports.empty()) return;
  std::vector<double> is_open(conditions.ports.size());
  for (const Id port : conditions.port_of) {
    if (port != none) is_open[port] = 1;
  }
  cells_.communicator.reduce(is_open, Reduction::max);
  for (Id port = 0; port < count_of(is_open); ++port) {
    if (is_open[port] != 0) continue;
    fail(SDHDG_ERROR_ILL_POSED, "tag ", conditions.ports[port].tag,
         " has a flow rate, but the permeability across all its facets is zero");
  }
}

}  // namespace sdhdg
