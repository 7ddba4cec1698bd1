// Sub-communicators, and faults on one rank.
#include <doctest/doctest.h>

#include <cmath>

#include "spread.hpp"

using namespace support;

namespace {

bool is_last() { return rank_in(MPI_COMM_WORLD) == size_of(MPI_COMM_WORLD) - 1; }
bool is_alone() { return size_of(MPI_COMM_WORLD) == 1; }

}  // namespace

TEST_CASE("two sub-communicators solve different problems at once") {
  const int half = rank_in(MPI_COMM_WORLD) % 2;
  MPI_Comm communicator = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, half, 0, &communicator);
  const TestMesh mesh = simplex_mesh(half == 0 ? "cube_468.msh" : "square_624.msh");
  Handle sequential(mesh, 2 + half);
  Spread spread(mesh, 2 + half, Dealing::random, communicator);
  for (Handle *handle : {&sequential, static_cast<Handle *>(&spread)}) {
    half == 0 ? set_stirred(*handle) : set_surface(*handle);
    handle->solve();
  }
  CHECK(spread.difference(sequential) < 1e-9);

  // The solver has a duplicate of its own.
  MPI_Comm_free(&communicator);
  spread.solve();
}

TEST_CASE("a fault on one rank is the same status on all, and the solver goes on") {
  const TestMesh mesh = box(Cells::triangles, 8);
  Handle sequential(mesh);
  Spread handle(mesh, 2, Dealing::random);
  for (Handle *each : {&sequential, static_cast<Handle *>(&handle)}) {
    set_stirred(*each);
    each->solve();
  }
  const auto refuses = [&](int status, int expected, const std::string &fragment) {
    handle.expect(status, expected, fragment);
    CHECK(handle.difference(sequential) < 1e-9);
    set_stirred(handle);
    handle.solve();
    CHECK(handle.difference(sequential) < 1e-9);
  };

  const double value = is_last() ? -1 : 1;
  refuses(sdhdg_set_constant(handle, SDHDG_VISCOSITY, SDHDG_ALL, 1, &value), SDHDG_ERROR_DATA,
          "must be positive");
  refuses(sdhdg_set_constant(handle, SDHDG_SOURCE, SDHDG_ALL, 1, is_last() ? nullptr : &value),
          SDHDG_ERROR_ARGUMENT, "value is null");
  const sdhdg_callback fails_on_last = [](void *, sdhdg_index n, const double *,
                                          const sdhdg_index *, double, double *values) {
    std::fill_n(values, n, 1.0);
    return is_last() ? 5 : 0;
  };
  for (const int quantity : {SDHDG_SOURCE, SDHDG_MOBILITY}) {
    handle.ok(sdhdg_set_callback(handle, quantity, tag::darcy, 1, fails_on_last, nullptr));
    refuses(sdhdg_solve(handle), SDHDG_ERROR_CALLBACK, "returned 5");
  }
  for (int report = 0; report < 6; ++report) {
    int left = report;
    const sdhdg_progress_callback cancel = [](void *user, const char *, double) {
      return (*static_cast<int *>(user))-- == 0 && is_last() ? 1 : 0;
    };
    handle.set(SDHDG_MOBILITY, tag::darcy, 7);
    handle.ok(sdhdg_set_progress_callback(handle, cancel, &left));
    const int status = sdhdg_solve(handle);
    handle.ok(sdhdg_set_progress_callback(handle, nullptr, nullptr));
    refuses(status, SDHDG_ERROR_CANCELLED, "cancelled");
  }
  handle.set_option("memory_limit", "1000");
  const int over_limit = sdhdg_solve(handle);
  handle.set_option("memory_limit", "0");
  refuses(over_limit, SDHDG_ERROR_MEMORY, "the solve needs about");
  if (is_alone()) return;

  refuses(sdhdg_set_option(handle, "order", is_last() ? "3" : "2"), SDHDG_ERROR_ARGUMENT,
          "the ranks differ in their options");
  refuses(sdhdg_begin_step(handle, 2 + value), SDHDG_ERROR_ARGUMENT,
          "the ranks differ in step_size");
  refuses(sdhdg_get_response(handle, tag::interface, 0, nullptr), SDHDG_ERROR_UNSUPPORTED,
          "use sdhdg_apply_response");
}

TEST_CASE("ghost cells, local vertex numbers and an unknown communicator are refused") {
  Handle handle;
  for (const int unknown : {MPI_Comm_c2f(MPI_COMM_NULL), -1, 12345}) {
    handle.expect(sdhdg_set_communicator(handle, unknown), SDHDG_ERROR_ARGUMENT, "null or unknown");
  }
  handle.ok(sdhdg_set_communicator(handle, MPI_Comm_c2f(MPI_COMM_WORLD)));
  if (is_alone()) return;
  const Indices numbers = {0, 1, 2};
  for (const double shift : {0.0, 5.0 * rank_in(MPI_COMM_WORLD)}) {
    const std::array points = {shift, 0.0, shift + 1, 0.0, shift, 1.0};
    handle.expect(sdhdg_set_distributed_mesh(handle, 2, 3, numbers.data(), points.data(), 1, 3,
                                             numbers.data(), nullptr),
                  SDHDG_ERROR_MESH, "rank");
  }
}
