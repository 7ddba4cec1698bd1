// Fast flow between periodic sides.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "common.hpp"
#include "support/layers.hpp"

using namespace support;

namespace {

constexpr double wave = 2 * std::numbers::pi;

/// A rough channel 2 m deep, with a sill that begins `offset` cells along its period.
double discharge_over_sill(int offset) {
  Handle handle(layers({planes(0, 8, 16), planes(-1, 2, 9)},
                       [=](const Point &p) {
                         const bool is_sill =
                             (static_cast<int>(2 * p[0]) + offset) % 16 < 2 && p[1] < 0.6;
                         return p[1] < 0 || is_sill ? tag::darcy : tag::stokes;
                       }),
                3);
  set_water(handle);
  handle.set_option("turbulence", "mixing_length");
  handle.set_option("convection", "on");
  handle.ok(sdhdg_set_periodic(handle, SDHDG_SIDE_X_MIN, SDHDG_SIDE_X_MAX));
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-10);
  handle.set(SDHDG_ROUGHNESS, SDHDG_ALL, 0.02);
  handle.set(SDHDG_BC_SLIP, lid_tag(2), 0);
  handle.set(SDHDG_PRESSURE_DROP, SDHDG_SIDE_X_MIN, 8);
  handle.solve();
  return handle.total_flux(SDHDG_SIDE_X_MAX);
}

}  // namespace

TEST_CASE("a current carries eddies across a periodic side at the full rate") {
  constexpr double viscosity = 0.02;
  const auto eddies = [](const Point &p) {
    return Point{std::sin(wave * p[0] + 1) * std::cos(wave * p[1]),
                 -std::cos(wave * p[0] + 1) * std::sin(wave * p[1])};
  };
  const auto velocity = [=](const Point &p) { return Point{2 + eddies(p)[0], eddies(p)[1]}; };
  std::array<double, 2> errors{};
  for (const int finer : {0, 1}) {
    Handle handle(renumbered(water_box(Cells::triangles, 8 << finer, 8 << finer, {1, 1, 0}), 1));
    handle.set_option("convection", "on");
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
    handle.set(SDHDG_DENSITY, SDHDG_ALL, 1);
    handle.ok(sdhdg_set_periodic(handle, tag::stokes_left, tag::stokes_right));
    handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, velocity);
    // The eddies' own convection is a gradient.
    handle.set_vector_field(SDHDG_BODY_FORCE, SDHDG_ALL, [=](const Point &p) {
      const Point ahead = eddies({p[0] + 0.25, p[1]});
      const double drag = 2 * viscosity * wave * wave;
      return Point{drag * eddies(p)[0] + 2 * wave * ahead[0],
                   drag * eddies(p)[1] + 2 * wave * ahead[1]};
    });
    handle.solve();
    errors[finer] = handle.velocity_error(velocity);
  }
  CHECK(std::log2(errors[0] / errors[1]) > 2.8);
}

TEST_CASE("a turbulent channel carries the same water wherever its period is cut") {
  const double far_from_cut = discharge_over_sill(8);
  for (const int offset : {3, 15}) {
    INFO("offset ", offset);
    CHECK(std::abs(discharge_over_sill(offset) / far_from_cut - 1) < 1e-3);
  }
}
