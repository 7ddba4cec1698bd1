// The warnings of flow that is too fast for the equations that were solved.
#include "sites/ground.hpp"

using namespace support;

namespace {

constexpr double density = 1000;

void set_water(Handle &handle) {
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_DENSITY, SDHDG_ALL, density);
}

}  // namespace

TEST_CASE("a laminar river is warned of, and a slow straight sheet is not") {
  Handle handle(layers({planes(0, 100, 4), planes(0, 1, 2)}));
  const Warnings warnings(handle);
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.ok(sdhdg_set_periodic(handle, SDHDG_SIDE_X_MIN, SDHDG_SIDE_X_MAX));
  handle.set(SDHDG_BC_SLIP, lid_tag(2), 0);
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0.981, 0});
  handle.solve();
  CHECK(handle.statistic("reynolds") == 0);

  handle.set(SDHDG_DENSITY, SDHDG_ALL, density);
  for (const double force : {1e-6, 0.981}) {
    CHECK(warnings.text.empty());
    handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {force, 0});
    handle.solve();
    const double speed = force / water_viscosity * std::sqrt(2.0 / 15);
    CHECK(relative_error(handle.statistic("reynolds"), 4 * density * speed / water_viscosity) <
          1e-10);
  }
  CHECK(warnings.mention("the Reynolds number of the free flow is 1.4e+09"));
  CHECK(warnings.mention("set the option turbulence"));
  const std::size_t told = warnings.text.size();
  handle.solve();
  CHECK(warnings.text.size() == told);
  CHECK(handle.statistic("factorizations") == 1);
}

TEST_CASE("a stirred tank is warned of once its inertia matters") {
  Handle handle(layers({planes(0, 0.1, 8), planes(0, 0.1, 8)}));
  const Warnings warnings(handle);
  set_water(handle);
  for (const double speed : {3e-5, 1e-3}) {
    CHECK(warnings.text == "");
    handle.set_vector(SDHDG_BC_VELOCITY, lid_tag(2), {speed, 0});
    handle.solve();
  }
  CHECK(warnings.mention("set the option convection to on"));

  Handle with_inertia(layers({planes(0, 0.1, 8), planes(0, 0.1, 8)}));
  const Warnings none(with_inertia);
  set_water(with_inertia);
  with_inertia.set_option("convection", "on");
  with_inertia.set_vector(SDHDG_BC_VELOCITY, lid_tag(2), {1e-3, 0});
  with_inertia.solve();
  CHECK(none.text == "");
}

TEST_CASE("fast flow through gravel is warned of") {
  Handle handle(layers({planes(0, 10, 2), planes(-1, 0, 1)}));
  const Warnings warnings(handle);
  set_water(handle);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-8);
  handle.set(SDHDG_FORCHHEIMER, SDHDG_ALL, 0);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0);
  for (const double speed : {1e-4, 1e-2}) {
    CHECK(warnings.text.empty());
    handle.set(SDHDG_BC_FLUX, SDHDG_SIDE_X_MIN, -speed);
    handle.solve();
    CHECK(relative_error(handle.statistic("pore_reynolds"), 100 * speed) < 1e-12);
  }
  CHECK(warnings.mention(
      "is 1, and above 0.1 Darcy's law loses too little head; set SDHDG_FORCHHEIMER"));
}
