#include "wells/calibration.hpp"

#include <numbers>

#include "problem/wells.hpp"
#include "wells/line_field.hpp"
#include "wells/patch_system.hpp"

namespace sdhdg {
namespace {

/// The boundary's flux is the exact one, plus a leak in proportion to the error in the pressure.
/// That sets the level, and lets the error out as ground beyond the patch would. This is the leak
/// of a unit error over the line's strength; a dipole would need 1, and a quadrupole 2.
constexpr double leak_share = 2;
/// Of the patch's width: the radius of the line's core, which bounds the work of quadrature.
constexpr double core_share = 1e-3;

/// source: [simplex][pressure]. Returns its sum.
double add_sources(const ReferenceElement &e, std::span<const PatchSimplex> patch,
                   const Metric &metric, const Strands &strands, Table<double> &source) {
  double reach = 0;
  for (const PatchSimplex &simplex : patch) {
    for (const Vec3 &corner : simplex.corners)
      reach = std::max(reach, std::abs(dot(corner - strands.origin, strands.direction)));
  }
  const Vec3 step = e.dim == 3 ? 2.2 * reach * strands.direction : Vec3{};
  const double strength =
      2 * std::numbers::pi * (e.dim == 3 ? norm(metric(step)) : 1) / count_of(strands.offsets);
  const Communicator alone;
  double sum = 0;
  for (const Vec3 &offset : strands.offsets) {
    const Vec3 from = strands.origin + offset - 0.5 * step;
    std::vector<Crossing> crossings;
    for (Id i = 0; i < count_of(patch); ++i) {
      const Crossing crossing = crossing_of(patch[i].corners, e.dim, i, from, from + step);
      if (crossing.begin < crossing.end) crossings.push_back(crossing);
    }
    std::optional<double> gap;
    for (const WellPiece &piece : share_crossings(
             alone, crossings, [&](Id i) { return patch[i].cell; }, gap)) {
      const double rate = strength * piece.share * (piece.end - piece.begin);
      const LineMoments moments =
          line_moments(e, simplex_geometry(patch[piece.simplex].corners, e.dim),
                       from + piece.begin * step, from + piece.end * step);
      for (int j = 0; j < e.pressure_size; ++j) source[piece.simplex][j] += rate * moments[j];
      sum += rate;
    }
  }
  return sum;
}

/// Only facets that face away from the line leak. The top and bottom of flat cells must not, since
/// they would hold the pressure everywhere.
double leak_weight(const LineField &field, const PatchFacet &facet, int dim) {
  const Vec3 radius = field.across(
      1.0 / dim * (facet.corners[0] + facet.corners[1] + (dim == 3 ? facet.corners[2] : Vec3{})));
  const double facing = dot(facet.normal, radius);
  return facing > 0 ? std::pow(facing / norm(radius), 4) * norm(radius) : 0;
}

}  // namespace

LineMoments line_moments(const ReferenceElement &e, const SimplexGeometry &geometry,
                         const Vec3 &from, const Vec3 &to) {
  static const Quadrature rule = quadrature(1, max_order(3) - 1);
  LineMoments moments{};
  for (int q = 0; q < rule.size(); ++q) {
    LineMoments values{};
    e.basis.evaluate(
        geometry.reference_point(from) + rule.points[q][0] * (geometry.inverse * (to - from)),
        values.data());
    for (int j = 0; j < e.pressure_size; ++j) moments[j] += rule.weights[q] * values[j];
  }
  moments[0] = 1;
  return moments;
}

Calibration calibrate(const ReferenceElement &e, std::span<const PatchSimplex> patch,
                      const Metric &metric, const Strands &strands, bool constant_face_flux) {
  Table<double> source(std::ssize(patch), e.pressure_size);
  const double strength = add_sources(e, patch, metric, strands, source);

  const Vec3 direction = unit(metric(strands.direction));
  std::vector<PatchSimplex> mapped(patch.begin(), patch.end());
  double width = 0;
  for (PatchSimplex &simplex : mapped) {
    for (int v = 0; v < e.sides; ++v) {
      simplex.corners[v] = metric(simplex.corners[v] - strands.origin);
      width = std::max(width, norm(cross(direction, simplex.corners[v])));
    }
  }
  const LineField field(e, direction, core_share * width);
  const PatchSystem system(e, mapped, constant_face_flux);

  std::vector<BoundaryLaw> laws;
  double outflow = 0;
  double leak = 0;
  for (const PatchFacet &facet : system.boundary()) {
    BoundaryLaw &law = laws.emplace_back();
    law.leakance = leak_weight(field, facet, e.dim);
    leak += law.leakance * facet.area;
    if (norm(field.across(facet.normal)) < 1e-10) continue;
    for (const Vec3 &offset : strands.offsets)
      field.add(facet, metric(offset), 1.0 / count_of(strands.offsets), law.exact);
    outflow += law.exact.flux[0];
  }
  for (BoundaryLaw &law : laws) law.leakance *= leak_share * strength / leak;
  const double inside = outflow / strength;
  for (double &moment : source.flat()) moment *= inside;
  const auto own = std::ranges::count(patch, patch[0].cell, &PatchSimplex::cell);
  return {system.solve(source, laws, static_cast<Id>(own)), inside};
}

}  // namespace sdhdg
