#include "scheme/operators/rim_operators.hpp"

#include "core/small_matrix.hpp"

namespace sdhdg {
namespace {

/// (P K P)^(-1/2) on the tangent plane, where P projects on it.
Mat3 inverse_root_on_plane(const Mat3 &k, const FacetGeometry &facet, int dim) {
  const Vec3 s = 1 / norm(facet.edges[0]) * facet.edges[0];
  const Vec3 t = dim == 3 ? cross(facet.normal, s) : Vec3{};
  const double a = dot(s, k * s);
  const double b = dot(s, k * t);
  const double c = dim == 3 ? dot(t, k * t) : a;
  // For A = [a b; b c] and r = sqrt(det A), the root of A is (A + r I) / sqrt(a + c + 2 r).
  const double r = std::sqrt(a * c - b * b);
  const double scale = 1 / (r * std::sqrt(a + c + 2 * r));
  Mat3 root{};
  for (int i = 0; i < dim; ++i)
    root[i] = scale * (((c + r) * s[i] - b * t[i]) * s + ((a + r) * t[i] - b * s[i]) * t);
  return root;
}

Mat3 scaled(double factor, const Mat3 &m) { return {factor * m[0], factor * m[1], factor * m[2]}; }

Mat3 tangential(double friction, const Vec3 &normal, int dim) {
  Mat3 projector{};
  for (int i = 0; i < dim; ++i) {
    projector[i] = -normal[i] * normal;
    projector[i][i] += 1;
  }
  return scaled(friction, projector);
}

}  // namespace

RimOperators::RimOperators(const Spaces &spaces, const SampledData &data,
                           const CellOperators &cells)
    : spaces_(spaces), data_(data), cells_(cells) {
  const ReferenceElement &e = spaces.element;
  Id count = 0;
  for (const RimFacet &facet : spaces.rim) {
    const bool has_term = facet.kind == RimKind::slip || facet.kind == RimKind::porous ||
                          facet.kind == RimKind::leaky ||
                          (facet.kind == RimKind::interface && facet.simplex[stokes] != none);
    position_.push_back(has_term ? count++ : none);
  }
  // No resistance is negative, so the first update finds every facet changed.
  drags_.assign(count, e.facet_rule.size(), {{}, -1});
  beds_.assign(count, e.facet_rule.size());
  matrices_.assign(count, Index{e.facet_size} * e.dim * e.facet_size * e.dim);
}

void RimOperators::share_permeability() {
  const Domain &domain = spaces_.cells.domain;
  std::vector<Attached<Bed>> for_others;
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const Sample given = data_.rim_conductivity[r];
    for (int q = 0; given && q < beds_.columns(); ++q) {
      const Bed bed{given.tensor(q, domain.mesh.dim), given.quantity->id == SDHDG_MOBILITY, q};
      if (position_[r] != none) {
        beds_[position_[r]][q] = bed;
      } else {
        for_others.push_back({spaces_.rim[r].facet, bed});
      }
    }
  }
  for (const auto &[facet, bed] : domain.part->facet_sharing.swap(for_others)) {
    beds_[position_[domain.rim_index[facet]]][bed.point] = bed;
  }
}

/// R = 0 on a leaky facet is a given pressure. An R that is lost in the round-off of its cell's own
/// holds that with no change of the unknowns, and within the range of single precision.
double RimOperators::least_resistance(const RimFacet &facet) const {
  const Id simplex = facet.simplex[darcy];
  const double height = spaces_.cells.geometry[simplex].volume / facet.geometry.area;
  return 1e-20 * height / cells_.mobility_range[simplex][1];
}

RimOperators::Drag RimOperators::drag_at(Id rim, int point) const {
  const RimFacet &facet = spaces_.rim[rim];
  const int dim = spaces_.element.dim;
  if (facet.kind != RimKind::interface) {
    const double *given = data_.boundary[rim].at(point);
    if (facet.kind == RimKind::leaky) return {{}, std::max(given[1], least_resistance(facet))};
    if (facet.kind == RimKind::slip) return {tangential(given[0], facet.geometry.normal, dim), 0};
    return {tangential(given[2], facet.geometry.normal, dim), given[1]};
  }
  const Sample slip = data_.slip[rim];
  const double resistance = data_.resistance[rim].scalar(point);
  if (slip && slip.quantity->id == SDHDG_SLIP_FRICTION) {
    return {tangential(slip.scalar(point), facet.geometry.normal, dim), resistance};
  }
  const Bed &bed = beds_[position_[rim]][point];
  const double mu = data_.rim_viscosity[rim].scalar(point);
  const double factor = (slip ? slip.scalar(point) : 1) * (bed.is_mobility ? std::sqrt(mu) : mu);
  return {scaled(factor, inverse_root_on_plane(bed.tensor, facet.geometry, dim)), resistance};
}

void RimOperators::update(std::array<bool, 2> &changed) {
  share_permeability();
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    if (position_[r] == none) continue;
    bool differs = false;
    for (int q = 0; q < drags_.columns(); ++q) {
      const Drag drag = drag_at(r, q);
      differs = differs || drag != drags_[position_[r]][q];
      drags_[position_[r]][q] = drag;
    }
    if (!differs) continue;
    const RimKind kind = spaces_.rim[r].kind;
    changed[kind == RimKind::interface || kind == RimKind::leaky ? darcy : stokes] = true;
    is_leaky(r) ? integrate_leakage(r) : integrate_drag(r);
  }
}

std::span<const RimOperators::Drag> RimOperators::drags_of(Id rim) const {
  if (position_[rim] == none) return {};
  return {drags_[position_[rim]], static_cast<std::size_t>(drags_.columns())};
}

bool RimOperators::has_friction(Id rim) const {
  return std::ranges::any_of(drags_of(rim),
                             [](const Drag &drag) { return drag.friction != Mat3{}; });
}

bool RimOperators::has_resistance(Id rim) const {
  return std::ranges::any_of(drags_of(rim), [](const Drag &drag) { return drag.resistance > 0; });
}

void RimOperators::integrate_drag(Id rim) {
  const ReferenceElement &e = spaces_.element;
  const TraceSpace &trace = spaces_.trace;
  const int size = e.facet_size * e.dim;
  double *matrix = matrices_[position_[rim]];
  std::fill_n(matrix, size * size, 0.0);
  for (int q = 0; q < e.facet_rule.size(); ++q) {
    const Drag &drag = drags_of(rim)[q];
    const double weight = e.facet_rule.weights[q] * spaces_.rim[rim].geometry.area;
    // Each function's value at this point, and its normal part.
    std::array<Vec3, 3 * max_facet_basis_size> value;
    std::array<double, 3 * max_facet_basis_size> normal;
    for (int i = 0; i < size; ++i) {
      const int m = i / e.dim;
      Vec3 axis{};
      axis[i % e.dim] = e.node_values[q][m];
      value[i] = trace.to_cartesian(trace.entity_of(trace.rim_nodes[rim][m]), axis);
      normal[i] = dot(axis, trace.rim_normals[rim][m]);
      const Vec3 force = weight * (drag.friction * value[i]);
      for (int j = 0; j <= i; ++j) {
        matrix[i * size + j] +=
            dot(force, value[j]) + weight * drag.resistance * normal[i] * normal[j];
        matrix[j * size + i] = matrix[i * size + j];
      }
    }
  }
}

/// p - p0 is the projection of R u.n, so the leakage is the inverse of R's mass matrix.
void RimOperators::integrate_leakage(Id rim) {
  const ReferenceElement &e = spaces_.element;
  const int size = e.facet_size;
  const double most = std::ranges::max(drags_of(rim), {}, &Drag::resistance).resistance;
  double *matrix = matrices_[position_[rim]];
  std::fill_n(matrix, size * size, 0.0);
  for (int q = 0; q < e.facet_rule.size(); ++q) {
    const double weight =
        e.facet_rule.weights[q] * std::max(drags_of(rim)[q].resistance / most, 1e-12);
    for (int i = 0; i < size * size; ++i)
      matrix[i] += weight * e.facet_values[q][i / size] * e.facet_values[q][i % size];
  }
  invert_positive_definite(matrix, size);
  for (int i = 0; i < size * size; ++i) matrix[i] *= spaces_.rim[rim].geometry.area / most;
}

}  // namespace sdhdg
