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
/// Beyond this, ground acts on its neighbour as a wall or a reservoir does.
constexpr double greatest_contrast = 1e3;
/// The sine of the greatest angle at which a facet still runs beside the line.
constexpr double steepest_mirror = 0.1;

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

/// It has no terms that would turn a radial flow, so -ln r solves Darcy's law in it.
Mat3 tensor_of(const Contrast &contrast, const Vec3 &direction) {
  Mat3 tensor{};
  for (int i = 0; i < 3; ++i) {
    tensor[i] = (contrast.axial - contrast.radial) * direction[i] * direction;
    tensor[i][i] += contrast.radial;
  }
  return tensor;
}

/// Good ground beside the line magnifies the error of quadrature, and may hold part of the core.
/// The facets between unlike ground make up for what is missing.
void balance(std::span<const OpenFacet> facets, double inflow, std::span<FacetLaw> laws) {
  double inner = 0;
  for (std::size_t i = 0; i < laws.size(); ++i) {
    inflow -= laws[i].exact.flux[0];
    if (facets[i].simplices[1] != none) inner += std::abs(laws[i].exact.flux[0]);
  }
  for (std::size_t i = 0; i < laws.size() && inner > 0; ++i) {
    if (facets[i].simplices[1] != none)
      laws[i].exact.flux[0] += inflow * std::abs(laws[i].exact.flux[0]) / inner;
  }
}

/// The pierced cell has the first `own` simplices.
std::vector<Mirror> find_mirrors(std::span<const OpenFacet> facets,
                                 std::span<const Contrast> contrasts, Id own,
                                 const Vec3 &direction) {
  std::vector<Mirror> mirrors;
  for (const auto &[facet, simplices] : facets) {
    if (simplices[0] >= own || simplices[1] < own ||
        std::abs(dot(facet.normal, direction)) > steepest_mirror)
      continue;
    const double near = contrasts[simplices[0]].radial;
    const double far = contrasts[simplices[1]].radial;
    mirrors.push_back({facet, (near - far) / (near + far)});
  }
  return mirrors;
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

std::vector<Contrast> contrasts_in(std::span<const PatchSimplex> patch, const Metric &metric,
                                   const Vec3 &direction, int dim) {
  const auto rounded = [](double ratio) {
    const double bounded = std::clamp(ratio, 1 / greatest_contrast, greatest_contrast);
    return std::exp(std::round(1024 * std::log(bounded)) / 1024);
  };
  std::vector<Contrast> contrasts;
  for (const PatchSimplex &simplex : patch) {
    Contrast found = simplex.is_porous ? Contrast{0, 0} : Contrast{};
    if (simplex.mobility != Mat3{})
      found = metric.contrast_of(Metric(simplex.mobility, dim), direction);
    contrasts.push_back({rounded(found.radial), rounded(dim == 3 ? found.axial : found.radial)});
  }
  return contrasts;
}

Calibration calibrate(const ReferenceElement &e, std::span<const PatchSimplex> patch,
                      std::span<const Contrast> contrasts, const Metric &metric,
                      const Strands &strands, bool constant_face_flux) {
  Table<double> source(std::ssize(patch), e.pressure_size);
  const double strength = add_sources(e, patch, metric, strands, source);

  const Vec3 direction = unit(metric(strands.direction));
  std::vector<PatchSimplex> mapped(patch.begin(), patch.end());
  double width = 0;
  for (Id s = 0; s < count_of(mapped); ++s) {
    mapped[s].mobility = tensor_of(contrasts[s], direction);
    for (int v = 0; v < e.sides; ++v) {
      mapped[s].corners[v] = metric(mapped[s].corners[v] - strands.origin);
      width = std::max(width, norm(cross(direction, mapped[s].corners[v])));
    }
  }
  const LineField field(e, direction, core_share * width);
  const PatchSystem system(e, mapped, constant_face_flux);

  std::vector<FacetLaw> laws;
  double outflow = 0;  // in uniform ground
  double leak = 0;
  for (const auto &[facet, simplices] : system.open_facets()) {
    FacetLaw &law = laws.emplace_back();
    if (norm(field.across(facet.normal)) < 1e-10) continue;
    for (const Vec3 &offset : strands.offsets)
      field.add(facet, metric(offset), 1.0 / count_of(strands.offsets), law.exact);
    double jump = contrasts[simplices[0]].radial;
    if (simplices[1] == none) {
      const double weight = leak_weight(field, facet, e.dim);
      law.leakance = jump * weight;
      leak += weight * facet.area;
      outflow += law.exact.flux[0];
    } else {
      jump -= contrasts[simplices[1]].radial;
    }
    for (double &moment : law.exact.flux) moment *= jump;
  }
  for (FacetLaw &law : laws) law.leakance *= leak_share * strength / leak;
  const double inside = outflow / strength;
  double inflow = 0;
  for (Id s = 0; s < count_of(patch); ++s) {
    for (int j = 0; j < e.pressure_size; ++j) source[s][j] *= inside * contrasts[s].radial;
    inflow += source[s][0];
  }
  balance(system.open_facets(), inflow, laws);
  const auto own = static_cast<Id>(std::ranges::count(patch, patch[0].cell, &PatchSimplex::cell));
  Calibration found{system.solve(source, laws, own), inside, {}};
  if (strands.offsets.size() == 1)
    found.mirrors = find_mirrors(system.open_facets(), contrasts, own, direction);
  return found;
}

}  // namespace sdhdg
