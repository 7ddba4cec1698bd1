#include "solver/reynolds.hpp"

#include <numeric>
#include <utility>

#include "core/two_digits.hpp"
#include "results/fields.hpp"

namespace sdhdg {
namespace {

/// Pipes and open channels turn turbulent near 2000, and are fully so by 4000.
constexpr double turbulent_number = 4000;
/// Here Forchheimer's term, with Ward's constant 0.55, adds a twentieth to the loss of head.
constexpr double darcy_limit = 0.1;
constexpr double notable_inertia = 0.1;
/// The wiggles of a polynomial round the logarithm give a straight river up to 2.
constexpr double notable_turbulent_inertia = 3;
/// The stress on an ordinary bed, over rho U^2.
constexpr double bed_friction = 0.005;

/// The basis is orthonormal in the mean.
double mean_squared_speed(const Solution &solution, Id simplex) {
  const auto modes =
      row(solution.velocity, simplex, Index{solution.dim()} * solution.velocity_size());
  return std::inner_product(modes.begin(), modes.end(), modes.begin(), 0.0);
}

}  // namespace

ReynoldsNumbers ReynoldsCheck::review(const Solution &solution, const Reporter &reporter) {
  if (problem_.settings(Slot::density).empty()) return {};
  ReynoldsNumbers numbers;
  numbers.free_flow = find_free_flow_number(solution);
  find_pore_numbers(solution, numbers);
  if (spaces_.cells.communicator.any(reporter.log_callback != nullptr))
    warn(numbers, solution, reporter);
  return numbers;
}

double ReynoldsCheck::find_free_flow_number(const Solution &solution) {
  const Cells &cells = spaces_.cells;
  enum Sum : int { volume, squared_rate, wetted_area, rim_area, sum_count };
  Table<double> &sums = body_sums_;
  sums.assign(spaces_.bodies.count, sum_count);
  // A model with no free flow can have a density only as a constant on SDHDG_ALL.
  const Setting &latest = problem_.settings(Slot::density).back();
  density_ = latest.form == Setting::Form::constant ? latest.values[0] : 0;
  for (const Id simplex : cells.simplices[stokes]) {
    const double density = data_.density[simplex].scalar();
    const double fluidity = density / data_.viscosity[simplex].scalar();
    double *sum = sums[spaces_.bodies.of_simplex[simplex]];
    sum[volume] += cells.geometry[simplex].volume;
    sum[squared_rate] += cells.geometry[simplex].volume * fluidity * fluidity *
                         mean_squared_speed(solution, simplex);
    density_ = std::max(density_, density);
  }
  for (const RimFacet &facet : spaces_.rim) {
    if (facet.simplex[stokes] == none) continue;
    const RimKind &kind = *facet.kind;
    const bool holds_back = kind.held == Held::everything || kind.is_interface() ||
                            kind.resistance != none || kind.quantity == SDHDG_ROUGHNESS;
    sums[spaces_.body_of(facet)][wetted_area] += holds_back ? facet.geometry.area : 0;
    sums[spaces_.body_of(facet)][rim_area] += facet.geometry.area;
  }
  cells.communicator.reduce(sums.flat(), Reduction::sum);
  density_ = cells.communicator.reduce(density_, Reduction::max);
  double greatest = 0;
  for (Id body = 0; body < spaces_.bodies.count; ++body) {
    const double *sum = sums[body];
    const double diameter = 4 * sum[volume] / sum[sum[wetted_area] > 0 ? wetted_area : rim_area];
    const double number = std::sqrt(sum[squared_rate] / sum[volume]) * diameter;
    if (!(number > greatest)) continue;
    body_ = body;
    diameter_ = diameter;
    greatest = number;
  }
  return greatest;
}

/// It takes the mean of K along the axes. Cells with a mobility and no viscosity are left out.
void ReynoldsCheck::find_pore_numbers(const Solution &solution, ReynoldsNumbers &numbers) const {
  const Cells &cells = spaces_.cells;
  const int dim = spaces_.element.dim;
  // Of the dissipation, of that times the number, and of that where Darcy's law stands alone.
  std::array<double, 3> sums{};
  for (const Id simplex : cells.simplices[darcy]) {
    const double viscosity = data_.viscosity[simplex].scalar();
    const Sample given = data_.conductivity[simplex];
    const Mat3 tensor = given.tensor(0, dim);
    const double permeability = (tensor[0][0] + tensor[1][1] + tensor[2][2]) / dim *
                                (given.quantity->id == SDHDG_MOBILITY ? viscosity : 1);
    if (permeability == 0) continue;
    const double squared_speed = mean_squared_speed(solution, simplex);
    const double dissipation =
        cells.geometry[simplex].volume * viscosity / permeability * squared_speed;
    sums[0] += dissipation;
    const double term =
        dissipation * density_ * std::sqrt(squared_speed * permeability) / viscosity;
    sums[1] += term;
    if (data_.forchheimer[simplex].scalar() == 0) sums[2] += term;
  }
  cells.communicator.reduce(sums, Reduction::sum);
  if (!(sums[0] > 0)) return;
  numbers.pores = sums[1] / sums[0];
  numbers.linear_pores = sums[2] / sums[0];
}

/// The viscous force is taken as mu |grad u|^2 / |u|, which is right for a single wave. A straight
/// channel has no inertial force at any speed. Turbulence adds the bed's friction.
double ReynoldsCheck::find_inertia_share(const Solution &solution) const {
  const Cells &cells = spaces_.cells;
  const ReferenceElement &e = spaces_.element;
  const Quadrature rule = quadrature(e.dim, 2);
  Table<double> values(rule.size(), e.scalar_size);
  Table<Vec3> gradients(rule.size(), e.scalar_size);
  for (int q = 0; q < rule.size(); ++q) {
    e.basis.evaluate(rule.points[q], values[q]);
    e.basis.differentiate(rule.points[q], gradients[q]);
  }
  const Fields fields(solution);
  enum Sum : int { speed, shear, inertia, drag, sum_count };
  std::array<double, sum_count> sums{};
  for (const Id simplex : cells.simplices[stokes]) {
    if (spaces_.bodies.of_simplex[simplex] != body_) continue;
    for (int q = 0; q < rule.size(); ++q) {
      const double weight = rule.weights[q] * cells.geometry[simplex].volume;
      const Vec3 u = fields.velocity(simplex, values[q]);
      const Mat3 gradient =
          fields.velocity_gradient(simplex, cells.geometry[simplex], gradients[q]);
      const Vec3 force = data_.density[simplex].scalar() * (gradient * u);
      sums[speed] += weight * dot(u, u);
      sums[inertia] += weight * dot(force, force);
      sums[drag] += weight * data_.brinkman_drag[simplex].scalar() * dot(u, u);
      if (spaces_.conditions.physics.turbulence)
        sums[drag] += weight * bed_friction * density_ * std::pow(norm(u), 3) * 4 / diameter_;
      for (const Vec3 &slopes : gradient)
        sums[shear] += weight * data_.viscosity[simplex].scalar() * dot(slopes, slopes);
    }
  }
  cells.communicator.reduce(sums, Reduction::sum);
  return sums[inertia] > 0 ? std::sqrt(sums[inertia] * sums[speed]) / (sums[shear] + sums[drag])
                           : 0;
}

void ReynoldsCheck::warn(const ReynoldsNumbers &numbers, const Solution &solution,
                         const Reporter &reporter) {
  const Physics &physics = spaces_.conditions.physics;
  const auto free_flow_text = [&] {
    return text("the Reynolds number of the free flow is ", two_digits(numbers.free_flow));
  };
  if (!physics.turbulence && numbers.free_flow > turbulent_number &&
      !std::exchange(has_told_of_turbulence_, true)) {
    reporter.warn(
        text(free_flow_text(),
             ", and water is turbulent above about 2000, so this laminar flow meets far too little "
             "friction; set the option turbulence to mixing_length",
             physics.convection ? "" : ", and convection to on"));
  } else if (!physics.convection && !has_told_of_turbulence_ &&
             numbers.free_flow > std::max(1.0, 1.5 * inertia_tried_at_)) {
    const double share = find_inertia_share(solution);
    const bool is_notable =
        share > (physics.turbulence ? notable_turbulent_inertia : notable_inertia);
    inertia_tried_at_ = is_notable ? HUGE_VAL : numbers.free_flow;
    if (is_notable) {
      reporter.warn(text(free_flow_text(), ", and the inertia that is left out is about ",
                         two_digits(share),
                         " times the friction; set the option convection to on"));
    }
  }
  if (numbers.linear_pores > darcy_limit && !std::exchange(has_told_of_pores_, true)) {
    reporter.warn(text("the Reynolds number in the pores, rho u sqrt(K) / mu, is ",
                       two_digits(numbers.linear_pores), ", and above ", darcy_limit,
                       " Darcy's law loses too little head; set SDHDG_FORCHHEIMER"));
  }
}

}  // namespace sdhdg
