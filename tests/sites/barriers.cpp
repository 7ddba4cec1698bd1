// Resistances on faces inside the Darcy region.
#include "sites/ground.hpp"

using namespace support;

namespace {

constexpr int wall = 30;
constexpr int second_wall = 31;

/// Three blocks of 200 m, with tagged faces between them.
void set_blocks(Handle &handle, const Ground &ground) {
  ground.set_on(handle, [](double x, double) { return 10 + static_cast<int>(x / 200); });
  handle.ok(sdhdg_tag_between(handle, 10, 11, wall));
  handle.ok(sdhdg_tag_between(handle, 11, 12, second_wall));
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 3e5);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 1e5);
}

}  // namespace

TEST_CASE("barriers in series pass their exact flux, from a smear to a steel wall") {
  Ground::for_each([](const Ground &ground) {
    Handle handle;
    set_blocks(handle, ground);
    for (const double resistance : {0.0, 1e-9, 1e3, 1e9, 1e11, 1e14, 1e18, 1e21}) {
      INFO("resistance ", resistance);
      handle.set(SDHDG_INTERFACE_RESISTANCE, wall, resistance);
      handle.set(SDHDG_INTERFACE_RESISTANCE, second_wall, 3 * resistance);
      handle.solve();
      const double speed = 2e5 / (600 / Ground::sand_mobility + 4 * resistance);
      for (const int tag : {int{SDHDG_SIDE_X_MAX}, wall, second_wall})
        CHECK(relative_error(handle.total_flux(tag), 12 * speed) < 1e-11);
      std::vector<double> on_wall(4);
      handle.ok(sdhdg_get_facet_pressure(handle, wall, SDHDG_ALL, 4, on_wall.data()));
      CHECK(relative_error(on_wall[1],
                           3e5 - speed * (200 / Ground::sand_mobility + resistance / 2)) < 1e-11);
    }
    // Only the step from none to some changes the unknowns. A fallback would count too.
    if (std::getenv("SDHDG_TEST_SOLVER") == nullptr) CHECK(handle.statistic("analyses") == 2);
    handle.ok(sdhdg_unset(handle, SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL));
    handle.solve();
    CHECK(relative_error(handle.total_flux(wall), 12 * 2e5 / 600 * Ground::sand_mobility) < 1e-12);
  });
}

TEST_CASE("the trickle through an aquitard is exact beside a strong flow along it") {
  Ground::for_each([](const Ground &ground) {
    Handle handle;
    ground.set_on(handle, [](double, double height) { return height < -6 ? 10 : 11; });
    handle.ok(sdhdg_tag_between(handle, 10, 11, wall));
    const double resistance = 1e20;
    const double rise = 1e-16;
    const auto pressure = [&](const Point &p) {
      const double height = p[ground.dim - 1];
      return 1e6 - 100 * p[0] - water_weight * height -
             rise * (height / Ground::sand_mobility + (height > -6 ? resistance : 0));
    };
    handle.set(SDHDG_INTERFACE_RESISTANCE, wall, resistance);
    handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, ground.upward(0, -water_weight));
    handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL, pressure);
    handle.solve();
    for (const double flux : handle.facet_flux(wall))
      CHECK(relative_error(flux, 100 * rise) < 1e-11);
    for (const double height : {-6.1, -5.9})
      CHECK(relative_error(handle.pressure(ground.at(210, height)),
                           pressure(ground.at(210, height))) < 1e-13);
  });
}

TEST_CASE("a barrier takes an array or a callback, and may have a window") {
  Ground::for_each([](const Ground &ground) {
    Handle handle;
    set_blocks(handle, ground);
    handle.set_array(SDHDG_INTERFACE_RESISTANCE, wall, {1e20, 0, 1e20, 1e20});
    handle.solve();
    const std::vector<double> by_array = handle.facet_flux(wall);
    CHECK(relative_error(by_array[1], handle.total_flux(SDHDG_SIDE_X_MAX)) < 1e-9);
    handle.set_scalar_field(SDHDG_INTERFACE_RESISTANCE, wall, [&](const Point &p) {
      return std::abs(p[ground.dim - 1] + 7.5) < 1.5 ? 0 : 1e20;
    });
    handle.solve();
    CHECK(handle.facet_flux(wall) == by_array);
    CHECK(handle.statistic("factorizations") == 1);
  });
}

TEST_CASE("a compartment between barriers fills in time steps, and has a response") {
  Ground::for_each([](const Ground &ground) {
    Handle handle;
    set_blocks(handle, ground);
    const double resistance = 1e19;
    for (const int tag : {wall, second_wall})
      handle.set(SDHDG_INTERFACE_RESISTANCE, tag, resistance);
    handle.set(SDHDG_STORAGE, 11, 1e-9);
    handle.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, 0);
    handle.ok(sdhdg_begin_step(handle, 1e12));
    handle.solve();
    // S L p / dt = (3e5 - p + 1e5 - p) / R, but for the sand's own resistance.
    CHECK(relative_error(handle.pressure(ground.at(300, -5)), 1e5) < 1e-8);
    const double before = handle.total_flux(SDHDG_SIDE_X_MAX);
    std::vector<double> change(4);
    handle.ok(sdhdg_apply_response(handle, SDHDG_SIDE_X_MAX, 4, std::vector(4, 5e4).data(),
                                   change.data()));
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 1.5e5);
    handle.solve();
    CHECK(relative_error(before + change[0] + change[1] + change[2] + change[3],
                         handle.total_flux(SDHDG_SIDE_X_MAX)) < 1e-10);
  });
}

TEST_CASE(
    "a resistance on SDHDG_ALL, or on a tag with interface facets, is the interface's alone") {
  const Ground ground{2, 2, "polynomial"};
  Handle handle;
  Warnings warnings(handle);
  ground.set_on(
      handle, [](double, double height) { return height < -6 ? 10 : 11; }, 1);
  handle.ok(sdhdg_tag_between(handle, 10, 11, wall));
  handle.ok(sdhdg_tag_between(handle, tag::stokes, 11, wall));
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, lid_tag(2), 1e4);
  handle.set(SDHDG_BC_PRESSURE, floor_tag(2), 0);
  for (const int tag : {int{SDHDG_ALL}, wall}) {
    handle.set(SDHDG_INTERFACE_RESISTANCE, tag, 1e9);
    handle.solve();
    CHECK(relative_error(handle.total_flux(floor_tag(2)),
                         6e6 / (12 / Ground::sand_mobility + 1e9)) < 1e-12);
    CHECK(warnings.mention("a tag of their own") == (tag == wall));
  }
  const double resistance = 1;
  handle.expect(
      sdhdg_set_constant(handle, SDHDG_INTERFACE_RESISTANCE, floor_tag(2), 1, &resistance),
      SDHDG_ERROR_ARGUMENT, "or to faces between Darcy cells");
}

TEST_CASE("a window that is smaller than a barrier's faces is warned of") {
  Handle handle;
  const Warnings warnings(handle);
  set_blocks(handle, {3, 1, "polynomial"});
  for (const double sill : {-3.0, -4.3}) {
    CHECK(warnings.text.empty());
    handle.set_scalar_field(SDHDG_INTERFACE_RESISTANCE, wall,
                            [=](const Point &p) { return p[2] > sill ? 0 : 1e15; });
    handle.solve();
  }
  CHECK(warnings.mention("varies from 0 to 1e+15 within the face"));
}
