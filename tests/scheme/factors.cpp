// The factors of the facet system.
#include <doctest/doctest.h>

#include "support/cases.hpp"

using namespace support;

namespace {

/// Refinement would hide a fault in the factors.
void solve_at_once(Handle &handle) {
  handle.solve();
  CHECK(handle.statistic("linear_solves") == 1);
  CHECK(handle.statistic("residual") < 4e-12);
}

}  // namespace

TEST_CASE("the factors are exact for fronts of every width") {
  for (const char *split : {"off", "on"}) {
    for (const auto &[mesh, order] : {std::pair{"square_624.msh", 1},
                                      {"square_624.msh", 4},
                                      {"cube_468.msh", 1},
                                      {"cube_468.msh", 3}}) {
      const std::string name = mesh + (" at order " + std::to_string(order)) + ", split " + split;
      CAPTURE(name);
      Handle handle(mesh, order);
      handle.set_option("keep_stokes_factors", split);
      manufactured(handle.dim()).set_on(handle);
      solve_at_once(handle);
    }
  }
}

TEST_CASE("large factors outlast the scratch memory that is given back") {
  Handle handle("square_9550.msh", 5);
  handle.set_option("keep_stokes_factors", "on");
  manufactured(2).set_on(handle);
  solve_at_once(handle);
  REQUIRE(handle.statistic("factor_entries") > 2.5e7);  // enough to be given back
  const std::vector<double> flux = handle.face_flux();
  solve_at_once(handle);
  CHECK(handle.face_flux() == flux);
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 2);
  solve_at_once(handle);
  CHECK(handle.statistic("stokes_factorizations") == 1);
}

TEST_CASE("a leaky boundary with no resistance fits single precision") {
  const auto flux_with = [](const char *precision, int quantity, const std::vector<double> &value) {
    Handle handle(box(Cells::triangles, 8));
    handle.set_option("factor_precision", precision);
    set_stirred(handle);
    handle.set_constant(quantity, tag::darcy_bottom, value);
    handle.solve();
    return handle.total_flux(tag::darcy_bottom);
  };
  CHECK(flux_with("single", SDHDG_BC_LEAKY, {-3, 0}) ==
        doctest::Approx(flux_with("double", SDHDG_BC_PRESSURE, {-3})).epsilon(1e-10));
}
