// A lake's stage and budget against exact solutions.
#include <doctest/doctest.h>

#include "lakes/pond.hpp"

using namespace lakes;

namespace {

/// The error in the stage after one time constant, over the first difference in head.
double draining_error(Cells cells, int order, const Pond &pond, const char *scheme,
                      const char *time_scheme, int steps) {
  Handle handle(Pond::place(box(cells, dim_of(cells) == 2 ? 4 : 2, 2)), order);
  handle.set_option("scheme", scheme);
  handle.set_option("time_scheme", time_scheme);
  pond.set_on(handle);
  for (int i = 0; i < steps; ++i) {
    step(handle, pond.time_constant() / steps);
    const double seepage = budget(handle, SDHDG_BUDGET_BOUNDARY_OUT);
    CHECK(std::abs(budget(handle, SDHDG_BUDGET_LAKE_STORAGE) + seepage) < 1e-10 * seepage);
    CHECK(std::abs(budget(handle, SDHDG_BUDGET_IMBALANCE, SDHDG_STOKES)) < 1e-10 * seepage);
  }
  return std::abs(stage_of(handle) - pond.stage_at(pond.time_constant())) /
         (Pond::first_stage - Pond::head_below);
}

}  // namespace

TEST_CASE("a lake drains through its bed along the exponential, at the time scheme's order") {
  for (const Cells cells : {Cells::quadrilaterals, Cells::hexahedra}) {
    for (const char *scheme : {"paper", "robust"}) {
      for (const int power : {1, 2}) {
        const char *time_scheme = power == 1 ? "euler" : "bdf2";
        const double coarse = draining_error(cells, 2, {}, scheme, time_scheme, 20);
        const double fine = draining_error(cells, 2, {}, scheme, time_scheme, 40);
        INFO((std::string(name_of(cells)) + " " + scheme + " " + time_scheme), ": ", coarse, " ",
             fine);
        CHECK(std::abs(std::log2(coarse / fine) - power) < 0.06);
        CHECK(fine < (power == 1 ? 5e-3 : 1e-4));
      }
    }
  }
}

TEST_CASE("so does a lake in a bowl, with the time constant of its steady seepage") {
  const auto bowl = [](const Point &p) {
    const double sag = 0.3 * std::sin(3 * p[0]) * std::sin(1 + 2 * p[1]);
    return Point{p[0], p[1], p[2] - sag * (1 - std::abs(2 * p[2] - 1))};
  };
  const TestMesh mesh = Pond::place(mapped(box(Cells::hexahedra, 3, 2), bowl));
  const double difference = Pond::first_stage - Pond::head_below;
  for (const char *time_scheme : {"euler", "bdf2"}) {
    std::vector<double> errors;
    for (const int steps : {16, 32}) {
      Handle handle(mesh);
      handle.set_option("time_scheme", time_scheme);
      Pond{}.set_on(handle);
      handle.set(SDHDG_RAIN, lid, 1e-8);
      handle.solve();
      const double time_constant = (stage_of(handle) - Pond::head_below) / 1e-8;
      handle.set(SDHDG_RAIN, lid, 0);
      double worst = 0;
      for (int i = 0; i < steps; ++i) {
        step(handle, time_constant / steps);
        const double seepage = budget(handle, SDHDG_BUDGET_BOUNDARY_OUT);
        worst = std::max(worst, std::abs(budget(handle, SDHDG_BUDGET_LAKE_STORAGE) / seepage + 1));
      }
      errors.push_back(std::abs((stage_of(handle) - Pond::head_below) / difference - std::exp(-1)));
      MESSAGE(std::string(time_scheme), ", ", steps, " steps: stage ", errors.back(), ", budget ",
              worst);
      CHECK(worst < 1e-10);
    }
    CHECK(std::abs(std::log2(errors[0] / errors[1]) - (time_scheme[0] == 'e' ? 1 : 2)) < 0.08);
  }
}

TEST_CASE("each step is backward Euler's own, from gravel to tight clay, at every order") {
  for (const Cells cells : {Cells::triangles, Cells::prisms}) {
    for (const double permeability : {1e-9, 1e-15, 1e-21}) {
      for (const int order : {1, 2, 3}) {
        const Pond pond{permeability, order != 2};
        const double error = draining_error(cells, order, pond, "auto", "euler", 2);
        INFO(std::string(name_of(cells)), " ", permeability, " order ", order);
        CHECK(std::abs(error - (1 / 2.25 - std::exp(-1))) < 1e-9);
      }
    }
  }
}

TEST_CASE("the budget keeps its digits in steps far shorter and longer than the time constant") {
  for (const double size : {1e-3, 1.0, 1e9, 1e20}) {
    const Pond pond{1e-18};
    Handle handle(Pond::place(box(Cells::mixed_2d, 6)));
    pond.set_on(handle);
    step(handle, size);
    const double seepage =
        Pond::area(2) * (Pond::first_stage - Pond::head_below) / (pond.time_constant() + size);
    INFO(size);
    CHECK(std::abs(budget(handle, SDHDG_BUDGET_LAKE_STORAGE) / seepage + 1) < 1e-10);
    CHECK(std::abs(handle.total_flux(lid) / seepage + 1) < 1e-10);
  }
}

TEST_CASE("a steady lake stands where its bed takes the rain and inflow, less evaporation") {
  for (const Cells cells : {Cells::triangles, Cells::mixed_3d}) {
    const Pond pond;
    const int dim = dim_of(cells);
    const double area = Pond::area(dim);
    Handle handle(Pond::place(box(cells, dim == 2 ? 6 : 2)));
    pond.set_on(handle);
    handle.set_scalar_field(SDHDG_RAIN, lid, [](const Point &p) { return 6e-8 * p[0] / 200; });
    handle.set_array(SDHDG_EVAPORATION, lid, std::vector(handle.facet_count(lid), 2e-8));
    handle.set(SDHDG_LAKE_INFLOW, lid, 4e-8 * area);
    handle.solve();
    CHECK(std::abs(stage_of(handle) - Pond::head_below - 5e-8 * pond.time_constant()) < 1e-11);
    const auto is = [&](int term, double rate) {
      return std::abs(budget(handle, term) / area - rate) < 1e-19;
    };
    CHECK(is(SDHDG_BUDGET_RAIN, 3e-8));
    CHECK(is(SDHDG_BUDGET_EVAPORATION, 2e-8));
    CHECK(is(SDHDG_BUDGET_LAKE_INFLOW, 4e-8));
    CHECK(is(SDHDG_BUDGET_LAKE_STORAGE, 0));
    CHECK(is(SDHDG_BUDGET_BOUNDARY_IN, 0));
    CHECK(is(SDHDG_BUDGET_BOUNDARY_OUT, 5e-8));
    CHECK(is(SDHDG_BUDGET_IMBALANCE, 0));
    CHECK(budget(handle, SDHDG_BUDGET_RAIN, SDHDG_DARCY) == 0);
  }
}

TEST_CASE("a river slips under the lid, and takes no short cut through it") {
  // Half of a plane Poiseuille flow, 2 m deep: the pressure falls by 3 mu q / d^3 in each metre.
  Handle handle(only(Pond::place(box(Cells::quadrilaterals, 8, 2)), tag::stokes));
  constexpr double discharge = 0.01;
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
  handle.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_left, -discharge);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
  handle.set(SDHDG_BC_FREE_SURFACE, lid, water_weight);
  handle.solve();
  CHECK(std::abs(stage_of(handle) * water_weight / (3 * discharge / 8 * 100) - 1) < 1e-3);
  CHECK(std::abs(handle.velocity({90, 350, 0})[0] / (1.5 * discharge / 2) - 1) < 1e-4);
  for (const double flux : handle.facet_flux(lid)) CHECK(std::abs(flux) < 1e-12 * discharge);
}

TEST_CASE("a closed tank fills by its inflow, from its lid's level") {
  Handle handle(only(Pond::place(box(Cells::tetrahedra, 2)), tag::stokes));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_DENSITY, SDHDG_ALL, 1000);
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, 0, -water_weight});
  handle.set(SDHDG_BC_FREE_SURFACE, lid, water_weight);
  handle.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_left, -0.3);
  handle.set(SDHDG_RAIN, lid, 1e-6);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "do not balance");
  for (const double size : {10.0, 3600.0}) step(handle, size);
  CHECK(std::abs(stage_of(handle, SDHDG_ALL) - 350 - 3610 * (1e-6 + 0.3 / Pond::area(3))) < 1e-11);
}
