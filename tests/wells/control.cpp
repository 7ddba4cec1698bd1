// Rate and pressure control, gravity, closed pieces, several wells, the response, and refusals.
#include <doctest/doctest.h>

#include "wells/site.hpp"

using namespace wells;

namespace {

constexpr std::array mobilities = {1e-8, 1e-12, 3e-9};

/// Sand, clay and sand, each 5 m thick, below an elevation of 15 m.
void set_sandwich(Handle &handle, const char *face_flux = "polynomial") {
  handle.set_option("darcy_face_flux", face_flux);
  set_layers(handle, planes(3, 20, 0), planes(3, 5, 0));
  for (int layer = 0; layer < 3; ++layer) handle.set(SDHDG_MOBILITY, layer, mobilities[layer]);
}

const std::vector<Point> slanted = {{22, 27, 15}, {31, 29, 6}, {33, 44, 1}};

double budget(const Handle &handle, int term, int cell_tag = SDHDG_ALL) {
  double found = 0;
  handle.ok(sdhdg_get_budget(handle, SDHDG_ALL, cell_tag, term, &found));
  return found;
}

}  // namespace

TEST_CASE("rate and pressure control invert each other, and new values cost no factorization") {
  for (const char *face_flux : {"polynomial", "constant"}) {
    Handle handle;
    set_sandwich(handle, face_flux);
    handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, 0, -water_weight});
    handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN,
                            [](const Point &p) { return 2e7 - water_weight * p[2]; });
    drill(handle, slanted, 2);
    drill(handle, {{23, 28, 15}, {23, 28, 0}}, 0, 2);
    handle.solve();
    const double pressure = bore_pressure(handle);
    const double neighbour = bore_pressure(handle, 2);
    const double in_clay = layer_rate(handle, 1);
    CHECK(error_of(budget(handle, SDHDG_BUDGET_BOUNDARY_IN), -2 * rate) < 1e-11);
    CHECK(error_of(budget(handle, SDHDG_BUDGET_WELLS, 1), in_clay + layer_rate(handle, 1, 2)) <
          1e-12);

    for (const double given : {pressure - 1e5, pressure}) {
      handle.ok(sdhdg_set_well_pressure(handle, 1, given));
      handle.solve();
      CHECK(error_of(bore_pressure(handle), given) < 1e-15);
    }
    CHECK(handle.statistic("factorizations") == 2);
    CHECK(handle.statistic("analyses") == 1);
    CHECK(error_of(bore_rate(handle), rate) < 1e-11);
    CHECK(error_of(layer_rate(handle, 1), in_clay) < 1e-10);
    CHECK(error_of(bore_pressure(handle, 2), neighbour) < 1e-14);
    CHECK(std::abs(budget(handle, SDHDG_BUDGET_IMBALANCE) / rate) < 1e-11);
    handle.ok(sdhdg_set_well_rate(handle, 1, rate));
    handle.solve();
    CHECK(error_of(bore_pressure(handle), pressure) < 1e-14);
  }
}

TEST_CASE("a closed well in still water, fresh over salt, is hydrostatic and moves none") {
  for (const char *order : {"1", "2"}) {
    Handle handle;
    handle.set_option("order", order);
    set_sandwich(handle);
    handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, 0, -water_weight});
    handle.set_vector(SDHDG_BODY_FORCE, 0, {0, 0, -1.2 * water_weight});
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Z_MAX, atmosphere);
    drill(handle, {slanted.rbegin(), slanted.rend()});
    handle.ok(sdhdg_set_well_rate(handle, 1, 0));
    handle.solve();
    INFO("order ", std::string(order));
    CHECK(error_of(bore_pressure(handle), atmosphere + water_weight * (10 + 1.2 * 4)) < 1e-11);
    for (int layer = 0; layer < 3; ++layer) CHECK(std::abs(layer_rate(handle, layer)) < 1e-15);
  }
}

TEST_CASE("a closed well carries water between aquifers through ground with no permeability") {
  for (const char *face_flux : {"polynomial", "constant"}) {
    Handle handle;
    set_sandwich(handle, face_flux);
    handle.set(SDHDG_MOBILITY, 1, 0);
    handle.set(SDHDG_SOURCE, 2, 1e-8);
    handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Z_MIN, 0);
    drill(handle, slanted);
    handle.ok(sdhdg_set_well_rate(handle, 1, 0));
    handle.solve();
    CHECK(error_of(layer_rate(handle, 0), 1e-8 * 60 * 60 * 5) < 1e-11);
    CHECK(error_of(layer_rate(handle, 2), -1e-8 * 60 * 60 * 5) < 1e-11);
    CHECK(layer_rate(handle, 1) == 0);
    drill(handle, {{22, 27, 10}, {22, 27, 5}});
    handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "meets no ground");
  }
}

TEST_CASE("a closed reservoir balances its wells, takes its level from one, or stores the rest") {
  Handle handle;
  set_layers(handle, planes(6, 50, 0), {});
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-8);
  drill(handle, {{80, 90, 0}});
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "do not balance");
  drill(handle, {{220, 210, 0}}, 0, 2);
  handle.ok(sdhdg_set_well_rate(handle, 2, -rate));
  handle.solve();
  const double lift = bore_pressure(handle, 2);
  CHECK(error_of(-bore_pressure(handle), lift) < 1e-9);

  handle.ok(sdhdg_set_well_pressure(handle, 2, 3e7));
  handle.solve();
  CHECK(error_of(bore_rate(handle, 2), -rate) < 1e-11);
  CHECK(error_of(3e7 - bore_pressure(handle), 2 * lift) < 1e-9);

  handle.ok(sdhdg_set_well_rate(handle, 2, -rate));
  handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-10);
  handle.ok(sdhdg_begin_step(handle, 1e12));
  handle.solve();
  CHECK(std::abs(bore_pressure(handle, 2) - 3e7) < 1e-6 * lift);
  handle.ok(sdhdg_reject_step(handle));
  handle.ok(sdhdg_set_well_rate(handle, 2, 0));
  handle.ok(sdhdg_begin_step(handle, 10));
  handle.solve();
  CHECK(error_of(budget(handle, SDHDG_BUDGET_STORAGE), rate) < 1e-10);
  CHECK(std::abs(budget(handle, SDHDG_BUDGET_SOURCES) / rate) < 1e-12);
}

TEST_CASE("an exchange moves a bore's rate and pressure as a solve does, under a lake on clay") {
  for (const char *scheme : {"paper", "robust"}) {
    Handle handle(mapped(box(Cells::quadrilaterals, 4), scaling({40, 20, 1})));
    handle.set_option("scheme", scheme);
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-17);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 1e5);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
    drill(handle, {{13, 8, 0}});
    drill(handle, {{31, 2, 0}}, 0, 2);
    handle.ok(sdhdg_set_well_rate(handle, 1, -1e-9));
    handle.ok(sdhdg_set_well_pressure(handle, 2, -1e4));
    handle.solve();
    handle.ok(sdhdg_get_response(handle, tag::darcy_bottom, 4, nullptr));
    const std::array pressure = {1e4, 3e4, -2e4, 5e4};
    std::array<double, 4> flux{};
    handle.ok(sdhdg_exchange(handle, tag::darcy_bottom, 4, pressure.data(), flux.data()));
    CHECK(handle.statistic("solves") == 1);
    const auto results = [&] {
      return std::array{bore_pressure(handle), bore_rate(handle), bore_pressure(handle, 2),
                        bore_rate(handle, 2), layer_rate(handle, tag::darcy, 2)};
    };
    const auto exchanged = results();
    handle.solve();
    for (std::size_t i = 0; i < exchanged.size(); ++i)
      CHECK(error_of(exchanged[i], results()[i]) < 1e-10);
  }
}

TEST_CASE("a bore's bad input is refused, and loses nothing") {
  Handle handle;
  set_sandwich(handle);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 0);
  handle.expect(sdhdg_set_well_bore(handle, 1, 0.1, 0), SDHDG_ERROR_ARGUMENT, "no well 1");
  handle.ok(sdhdg_set_well(handle, 2, 1, slanted[1].data()));
  handle.expect(sdhdg_set_well_bore(handle, 2, 0.1, 0), SDHDG_ERROR_ARGUMENT, "needs a length");
  handle.expect(sdhdg_set_well_pressure(handle, 2, 0), SDHDG_ERROR_STATE, "has no bore");
  drill(handle, slanted);
  double bytes = 0;
  handle.ok(sdhdg_estimate_memory(handle, &bytes));
  handle.solve();
  CHECK(handle.statistic("analyses") == 1);
  const double before = bore_pressure(handle);
  for (const double bad : {0.0, -0.1, HUGE_VAL, std::nan("")})
    handle.expect(sdhdg_set_well_bore(handle, 1, bad, 0), SDHDG_ERROR_DATA, "the radius of well 1");
  handle.expect(sdhdg_set_well_bore(handle, 1, 0.1, std::nan("")), SDHDG_ERROR_DATA, "the skin");
  handle.expect(sdhdg_set_well_pressure(handle, 1, HUGE_VAL), SDHDG_ERROR_DATA, "the pressure");
  handle.expect(sdhdg_get_well_pressure(handle, 2, &bytes), SDHDG_ERROR_STATE, "has no bore");
  handle.expect(sdhdg_get_well_cell_rates(handle, 1, 1, &bytes), SDHDG_ERROR_ARGUMENT, "27 cells");
  handle.ok(sdhdg_set_well_bore(handle, 1, 0.1, -12));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "check its radius and skin");
  handle.ok(sdhdg_set_well_bore(handle, 1, 0.1, 0));
  handle.set(SDHDG_FORCHHEIMER, 0, 1e8);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_UNSUPPORTED, "SDHDG_FORCHHEIMER");
  handle.ok(sdhdg_unset(handle, SDHDG_FORCHHEIMER, 0));
  handle.solve();
  CHECK(bore_pressure(handle) == before);
}
