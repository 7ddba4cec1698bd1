#include "scheme/checks/scheme_choice.hpp"

#include <algorithm>

namespace sdhdg {
namespace {

// The paper's scheme is kept only within all these bounds, which its own examples meet.

/// Of a cell's longest edge over its least height: the mean over the Stokes cells, and the
/// greatest. The paper's penalty locks flat cells.
constexpr double mean_flatness = 5;
constexpr double greatest_flatness = 30;

/// Of L^2 / K, with L the extent of the interface. A tighter bed turns the noise in the stream's
/// pressure into flow.
constexpr double greatest_tightness = 4e6;

/// Of h^2 / K on a facet beside a wall, where the paper's scheme stops the seepage.
constexpr double tightness_at_wall = 100;

/// A bed that a callback varies counts as smooth up to this contrast, if it is not tight.
constexpr double smooth_contrast = 4;

/// From this flatness on, a facet whose velocity a callback gives has that to itself.
constexpr double flatness_at_inflow = 10;

/// Of (bend h)^2 / K on any facet of the interface. From here on the bed would follow the
/// singularities of the pressure at the bends, so the facets of curves get a constant flux. Below
/// it they keep the full degree, and with that the free flow's rate of convergence.
constexpr double tightness_at_bend = 0.03;

bool has_flat_stokes_cells(const Cells &cells) {
  double sum = 0;
  double most = 0;
  for (const Id simplex : cells.simplices[stokes]) {
    const double flatness = cells.flatness(simplex);
    sum += flatness;
    most = std::max(most, flatness);
  }
  const Communicator &ranks = cells.communicator;
  const bool is_flat_on_average = ranks.sum(sum) > mean_flatness * ranks.sum(cells.count(stokes));
  return ranks.any(is_flat_on_average || most > greatest_flatness);
}

/// The greatest distance along an axis between two points of the interface.
double extent_of_interface(const Cells &cells, std::span<const RimFacet> rim) {
  std::array<double, 6> bounds{};
  bounds.fill(-HUGE_VAL);
  for (const RimFacet &facet : rim) {
    if (!facet.kind->is_interface()) continue;
    for (int v = 0; v < cells.mesh.dim; ++v) {
      const Vec3 point = cells.mesh.point(cells.mesh.facet_vertices[facet.facet][v]);
      for (int i = 0; i < 6; ++i) bounds[i] = std::max(bounds[i], i < 3 ? point[i] : -point[i - 3]);
    }
  }
  cells.communicator.reduce(bounds, Reduction::max);
  return std::max({0.0, bounds[0] + bounds[3], bounds[1] + bounds[4], bounds[2] + bounds[5]});
}

/// The range of a coefficient along the interface.
class Variation {
 public:
  void include(double value) {
    bounds_[0] = std::max(bounds_[0], value);
    bounds_[1] = std::max(bounds_[1], -value);
  }
  /// Tells it of a facet on which the coefficient is constant, and so may jump to the next.
  void note_constant_facet() { bounds_[2] = 1; }
  /// Collective.
  [[nodiscard]] bool jumps(const Communicator &communicator, bool is_tight) {
    communicator.reduce(bounds_, Reduction::max);
    const auto [greatest, minus_least, is_patchwise] = bounds_;
    return greatest > -minus_least * (is_patchwise > 0 || is_tight ? 1 : smooth_contrast);
  }

 private:
  std::array<double, 3> bounds_ = {0, -HUGE_VAL, 0};
};

}  // namespace

void SchemeChooser::update_geometry(const Conditions &conditions) {
  bool differs = conditions.kinds != kinds_ || conditions.corner_angle != corner_angle_;
  is_wall_.resize(conditions.kinds.size());
  for (Id r = 0; r < count_of(is_wall_); ++r) {
    // A velocity from a callback may well follow the seepage.
    const Setting *setting = data_.cover(Slot::boundary)[r].setting;
    const bool is_wall = conditions.kinds[r]->held == Held::everything &&
                         (setting == nullptr || setting->form != Setting::Form::callback);
    differs = differs || is_wall != (is_wall_[r] != 0);
    is_wall_[r] = is_wall ? 1 : 0;
  }
  if (differs) corner_angle_ = none;
  if (!cells_.communicator.any(differs)) return;

  rim_ = describe_rim(cells_, conditions);
  shapes_ = find_rim_shapes(cells_, rim_, is_wall_, conditions.corner_angle);
  is_flat_.clear();
  for (const RimFacet &facet : rim_)
    is_flat_.push_back(cells_.flatness(facet.any_simplex()) > flatness_at_inflow ? 1 : 0);
  interface_extent_ = extent_of_interface(cells_, rim_);
  geometry_needs_robust_ = geometry_needs_robust();
  kinds_ = conditions.kinds;
  corner_angle_ = conditions.corner_angle;
}

bool SchemeChooser::geometry_needs_robust() const {
  bool needs = has_flat_stokes_cells(cells_);
  for (Id r = 0; r < count_of(rim_); ++r) {
    const RimKind &kind = *rim_[r].kind;
    const bool is_bent = shapes_[r].bend > 0 || shapes_[r].is_at_corner;
    needs = needs || (kind.is_bed && (is_bent || !kind.is_interface())) ||
            (kind.held == Held::normal && shapes_[r].bend > 0);
  }
  return cells_.communicator.any(needs);
}

/// The greatest resistance of the bed over that of the water, to a flow of this length: L^2 / K,
/// with that of a clogging layer. Coefficients that have not been read count as an open bed.
double SchemeChooser::tightness(Id rim, double length) const {
  double most = 0;
  for (int q = 0; q < cells_.element.facet_rule.size(); ++q) {
    const Bed &bed = data_.bed_at(rim, q);
    const double mu = data_.rim_viscosity[rim].scalar(q);
    double least = HUGE_VAL;
    for (int i = 0; i < cells_.mesh.dim; ++i) least = std::min(least, bed.tensor[i][i]);
    if (mu == 0 || least == 0) continue;
    const double permeability = bed.is_mobility ? least * mu : least;
    most = std::max(most, length * (length / permeability + data_.resistance[rim].scalar(q) / mu));
  }
  return most;
}

bool SchemeChooser::bed_needs_robust() const {
  const int dim = cells_.mesh.dim;
  bool needs = false;
  bool is_tight = false;
  std::array<Variation, 4> variations;  // of the mobility along each axis, and of R
  for (Id r = 0; r < count_of(rim_); ++r) {
    if (!rim_[r].kind->is_interface() || rim_[r].simplex[stokes] == none) continue;
    const double on_facet = tightness(r, std::sqrt(rim_[r].squared_size(dim)));
    is_tight = is_tight || on_facet > 1;
    needs = needs || tightness(r, interface_extent_) > greatest_tightness ||
            (shapes_[r].meets_wall && on_facet > tightness_at_wall);
    const int last = cells_.element.facet_rule.size() - 1;
    for (int i = 0; i <= dim; ++i) {
      const auto value = [&](int q) {
        return i < dim ? data_.bed_at(r, q).tensor[i][i] : data_.resistance[r].scalar(q);
      };
      for (int q = 0; q <= last; ++q) variations[i].include(value(q));
      if (value(0) == value(last) && value(0) == value(1)) variations[i].note_constant_facet();
    }
  }
  is_tight = cells_.communicator.any(is_tight);
  for (Variation &variation : variations) {
    if (variation.jumps(cells_.communicator, is_tight)) needs = true;
  }
  return cells_.communicator.any(needs);
}

bool SchemeChooser::curves_need_mean_flux() const {
  bool needs = false;
  for (Id r = 0; r < count_of(rim_); ++r) {
    if (!rim_[r].kind->joins_regions() || shapes_[r].bend == 0) continue;
    const double size = std::sqrt(rim_[r].squared_size(cells_.mesh.dim));
    needs = needs || tightness(r, shapes_[r].bend * size) > tightness_at_bend;
  }
  return cells_.communicator.any(needs);
}

void SchemeChooser::choose(Conditions &conditions) {
  const Scheme wanted = cells_.options.scheme;
  if (wanted == Scheme::paper) return;
  update_geometry(conditions);
  if (wanted == Scheme::automatic && !conditions.physics.turbulence && !geometry_needs_robust_ &&
      !bed_needs_robust())
    return;
  conditions.is_lifted = true;
  conditions.smooth_interface = false;
  // In 3D the facets' own slip would triple the border, whose cost grows as its cube.
  if (cells_.mesh.dim == 3 && cells_.options.keep_stokes_factors != Choice::on)
    conditions.friction_part = stokes;
  conditions.has_mean_flux = curves_need_mean_flux();
  const FacetVelocity on_curves =
      conditions.has_mean_flux ? FacetVelocity::own_mean_flux : FacetVelocity::own;
  for (Id r = 0; r < count_of(rim_); ++r) {
    const RimKind &kind = *rim_[r].kind;
    // A flat cell magnifies the gap between the interpolant of a given velocity and its projection.
    const bool has_varying_velocity =
        kind.held == Held::everything && is_wall_[r] == 0 && is_flat_[r] != 0;
    if (!kind.has_own_velocity && !has_varying_velocity) continue;
    conditions.velocities[r] =
        kind.is_interface() && shapes_[r].bend > 0 ? on_curves : FacetVelocity::own;
  }
}

}  // namespace sdhdg
