// Every rank runs every test; mpiexec fails if any of them does.
#include <doctest/doctest.h>

#include "spread.hpp"

int main(int argc, char **argv) {
  // The library must say that MPI is not running, not abort.
  support::Handle early;
  const int status = sdhdg_set_communicator(early, 0);
  MPI_Init(&argc, &argv);
  doctest::Context context(argc, argv);
  context.setOption("minimal", support::rank_in(MPI_COMM_WORLD) != 0);
  int failed = context.run();

  // So must a solver that outlives MPI.
  support::Spread late(support::box(support::Cells::triangles, 2), 2, support::Dealing::random);
  support::set_stirred(late);
  late.solve();
  MPI_Finalize();
  late.ok(sdhdg_set_log_callback(late, nullptr, nullptr));
  if (status != SDHDG_ERROR_STATE || sdhdg_solve(late) != SDHDG_ERROR_STATE) failed = 1;
  return failed;
}
