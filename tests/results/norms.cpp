#include <algorithm>

#include "results/leaky_channel.hpp"

using namespace support;

TEST_CASE("L2 norms and errors are exact for polynomials") {
  using Flow = LeakyChannel;
  for (const Cells cells : {Cells::mixed_2d, Cells::mixed_3d}) {
    const Flow flow(cells);
    const Handle &handle = flow.handle;
    double norm = 0;
    handle.ok(
        sdhdg_get_l2_error(handle, SDHDG_FIELD_VELOCITY, SDHDG_DARCY, nullptr, nullptr, &norm));
    CHECK(norm ==
          exactly(std::hypot(Flow::mobility * Flow::gradient, Flow::seepage) / std::sqrt(2)));

    const auto off_by_x4 = [&](const Point &x) { return flow.pressure(x) + std::pow(x[0], 4); };
    CHECK(handle.pressure_error(off_by_x4) == exactly(1.0 / 3));
    CHECK(handle.pressure_error(off_by_x4, SDHDG_STOKES) == exactly(1 / std::sqrt(18)));
    const auto velocity = [&](const Point &x) { return flow.velocity(x, flow.region(x)); };
    CHECK(handle.velocity_error(velocity) < 1e-11);
  }
}

TEST_CASE(
    "the exact field is asked for in batches, with the host's cells and the solution's time") {
  LeakyChannel flow(box(Cells::quadrilaterals, 32));
  Handle &handle = flow.handle;
  handle.ok(sdhdg_set_time(handle, 3));
  handle.solve();
  handle.ok(sdhdg_set_time(handle, 4));
  handle.set_option("index_base", "1");
  struct Seen {
    int calls = 0;
    double time = 0;
    std::vector<double> points;
    Indices cells;
  } seen;
  const sdhdg_callback record = [](void *user, sdhdg_index n, const double *points,
                                   const sdhdg_index *entity, double time, double *values) {
    Seen &all = *static_cast<Seen *>(user);
    ++all.calls;
    all.time = time;
    all.points.insert(all.points.end(), points, points + 2 * n);
    all.cells.insert(all.cells.end(), entity, entity + n);
    std::fill_n(values, n, 0);
    return 0;
  };
  double error = 0;
  handle.ok(sdhdg_get_l2_error(handle, SDHDG_FIELD_PRESSURE, SDHDG_ALL, record, &seen, &error));
  CHECK(seen.calls > 1);
  CHECK(seen.calls < 10);
  CHECK(seen.time == 3);
  Indices located(seen.cells.size());
  handle.ok(
      sdhdg_locate(handle, SDHDG_ALL, std::ssize(located), seen.points.data(), located.data()));
  CHECK(located == seen.cells);
}

TEST_CASE("a callback that fails, or leaves a value unset, fails the norm") {
  const LeakyChannel flow(Cells::triangles);
  const Handle &handle = flow.handle;
  const sdhdg_callback idle = [](void *status, sdhdg_index, const double *, const sdhdg_index *,
                                 double, double *) { return *static_cast<int *>(status); };
  double error = -1;
  const auto norm = [&](int field, int status) {
    return sdhdg_get_l2_error(handle, field, SDHDG_ALL, idle, &status, &error);
  };
  handle.expect(norm(SDHDG_FIELD_VELOCITY, 5), SDHDG_ERROR_CALLBACK, "returned 5");
  handle.expect(norm(SDHDG_FIELD_VELOCITY, 0), SDHDG_ERROR_DATA, "nan at (");
  handle.expect(norm(3, 0), SDHDG_ERROR_ARGUMENT, "field is 3");
  CHECK(error == -1);
}
