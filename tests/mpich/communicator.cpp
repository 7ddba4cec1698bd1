// MPICH ends the process on a bad handle, unless it is told not to.
#include "core/communicator.hpp"

#include <doctest/doctest.h>
#include <mpi.h>

#ifndef MPICH_VERSION
#error "This test needs the header of MPICH"
#endif

namespace {

int status_of(int handle) {
  try {
    const sdhdg::Communicator communicator(handle);
    return SDHDG_OK;
  } catch (const sdhdg::Error &error) {
    return error.status();
  }
}

bool errors_are_fatal(MPI_Comm comm) {
  MPI_Errhandler handler{};
  MPI_Comm_get_errhandler(comm, &handler);
  const bool is_fatal = handler == MPI_ERRORS_ARE_FATAL;
  MPI_Errhandler_free(&handler);
  return is_fatal;
}

}  // namespace

TEST_CASE("a handle that is no communicator is refused, and the host keeps its error handlers") {
  MPI_Comm freed = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &freed);
  const int stale = MPI_Comm_c2f(freed);
  CHECK(status_of(stale) == SDHDG_OK);
  MPI_Comm_free(&freed);

  // 0 and 1 are the world and the process in Open MPI; -987654 is MUMPS's word for the world.
  for (const int handle :
       {0, 1, -1, 12345, -987654, MPI_Comm_c2f(MPI_COMM_NULL), MPI_Type_c2f(MPI_DOUBLE), stale}) {
    CAPTURE(handle);
    CHECK(status_of(handle) == SDHDG_ERROR_ARGUMENT);
  }
  CHECK(status_of(MPI_Comm_c2f(MPI_COMM_WORLD)) == SDHDG_OK);
  CHECK(errors_are_fatal(MPI_COMM_WORLD));
  CHECK(errors_are_fatal(MPI_COMM_SELF));
}

TEST_CASE("for a host that has errors returned, running out of communicators is a status") {
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
  std::vector<MPI_Comm> taken;
  MPI_Comm next = MPI_COMM_NULL;
  while (MPI_Comm_dup(MPI_COMM_WORLD, &next) == MPI_SUCCESS) taken.push_back(next);
  CHECK(status_of(MPI_Comm_c2f(MPI_COMM_WORLD)) == SDHDG_ERROR_LIMIT);
  for (MPI_Comm &comm : taken) MPI_Comm_free(&comm);
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_ARE_FATAL);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const int failed = doctest::Context(argc, argv).run();
  MPI_Finalize();
  return failed;
}
