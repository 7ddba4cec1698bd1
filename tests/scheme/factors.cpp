// Refinement would hide a fault in the factors, so these tests allow none.
#include <doctest/doctest.h>

#include "support/cases.hpp"

using namespace support;

namespace {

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
