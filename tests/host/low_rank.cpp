// Low-rank factors, for which MUMPS regroups the unknowns with whatever partitioner it has.
#include <cstdlib>

#include "host/pond.hpp"

using namespace support;

TEST_CASE("low-rank factors of a pond need few corrections, and leave rand() where it was") {
  Handle handle;
  handle.set_option("order", "3");
  handle.set_option("low_rank_tolerance", "1e-5");
  set_pond(handle, box(Cells::hexahedra, 6));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1e-3);
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-7);
  set_top_pressure(handle, 1e7);
  std::srand(7);
  const int draw = std::rand();
  std::srand(7);
  handle.solve();
  CHECK(std::rand() == draw);
  CHECK(seeps(handle, 2));
  CHECK(handle.statistic("linear_solves") > 1);  // or nothing was compressed
  CHECK(handle.statistic("linear_solves") <= 7);
  CHECK(handle.statistic("flops") > 1e9);
}
