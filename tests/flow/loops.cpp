// Newton's method in a host's loops: time steps, snapshots, the exchange, and failures.
#include <doctest/doctest.h>

#include <cmath>

#include "common.hpp"

using namespace support;

namespace {

/// A stream over gravel, with every nonlinear term.
void set_stream(Handle &handle) {
  set_water(handle);
  handle.set_option("convection", "on");
  handle.set_option("turbulence", "mixing_length");
  handle.set(SDHDG_ROUGHNESS, SDHDG_ALL, 0.02);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-7);
  handle.set(SDHDG_FORCHHEIMER, SDHDG_ALL, 2e6);
  handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-6);
  handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
  handle.set_field(SDHDG_BC_VELOCITY, tag::stokes_left, 2,
                   [](const Point &, sdhdg_index, double time, double *values) {
                     values[0] = 0.3 + 0.05 * std::sin(time);
                     values[1] = 0;
                   });
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -100);
}

std::vector<char> snapshot_of(const Handle &handle) {
  sdhdg_index bytes = 0;
  handle.ok(sdhdg_get_snapshot_size(handle, &bytes));
  std::vector<char> snapshot(bytes);
  handle.ok(sdhdg_save_snapshot(handle, bytes, snapshot.data()));
  return snapshot;
}

}  // namespace

TEST_CASE("time steps with convection converge at their order") {
  // Any polynomial flow is exact in space; this one's convection is no gradient.
  const auto size = [](double time) { return 1 + std::sin(2 * time); };
  const auto velocity = [=](const Point &x, double time) {
    return Point{size(time) * x[1] * x[1], size(time) * x[0], 0};
  };
  for (const int order : {1, 2}) {
    const auto error = [&](int steps) {
      Handle handle(water_box(Cells::triangles, 2, 2, {1, 1, 0}));
      handle.set_option("convection", "on");
      handle.set_option("time_scheme", order == 1 ? "euler" : "bdf2");
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 0.1);
      handle.set(SDHDG_DENSITY, SDHDG_ALL, 1);
      const Field field = [=](const Point &x, sdhdg_index, double time, double *values) {
        std::copy_n(velocity(x, time).begin(), 2, values);
      };
      handle.set_field(SDHDG_BC_VELOCITY, SDHDG_ALL, 2, field);
      handle.set_field(SDHDG_INITIAL_VELOCITY, SDHDG_ALL, 2, field);
      handle.set_field(SDHDG_BODY_FORCE, SDHDG_ALL, 2,
                       [=](const Point &x, sdhdg_index, double time, double *values) {
                         const double a = size(time);
                         const double rise = 2 * std::cos(2 * time);
                         values[0] = rise * x[1] * x[1] + 2 * a * a * x[0] * x[1] - 0.2 * a;
                         values[1] = rise * x[0] + a * a * x[1] * x[1];
                       });
      for (int step = 0; step < steps; ++step) take_step(handle, 1.0 / steps);
      CHECK(handle.statistic("factorizations") <= steps / 4);
      return handle.velocity_error([&](const Point &x) { return velocity(x, 1); });
    };
    CHECK(std::log2(error(80) / error(160)) == doctest::Approx(order).epsilon(0.05));
  }
}

TEST_CASE("a run goes on from a snapshot with the same bits") {
  for (const char *reuse : {"on", "off"}) {
    INFO(std::string(reuse));
    Handle first(box(Cells::triangles, 4));
    Handle second(box(Cells::triangles, 4));
    for (Handle *handle : {&first, &second}) {
      set_stream(*handle);
      handle->set_option("time_scheme", "bdf2");
      handle->set_option("newton_reuse", reuse);
    }
    for (int step = 0; step < 3; ++step) take_step(first, 0.5);
    const std::vector<char> snapshot = snapshot_of(first);
    second.solve();
    second.ok(sdhdg_load_snapshot(second, std::ssize(snapshot), snapshot.data()));
    for (int step = 0; step < 3; ++step) {
      take_step(first, 0.5);
      take_step(second, 0.5);
    }
    CHECK(Probes(first).difference(Probes(second)) == 0);
  }
}

TEST_CASE("a repeated solve reuses the factors, and agrees with one from rest") {
  Handle handle(box(Cells::triangles, 4));
  Handle fresh(box(Cells::triangles, 4));
  set_stream(handle);
  set_stream(fresh);
  handle.solve();
  const double factorizations = handle.statistic("factorizations");
  set_stream(handle);
  handle.solve();
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -102);
  handle.solve();
  CHECK(handle.statistic("factorizations") == factorizations);
  fresh.set_option("threads", "3");
  fresh.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -102);
  fresh.solve();
  CHECK(Probes(handle).difference(Probes(fresh)) < 1e-9);

  for (Handle *either : {&handle, &fresh}) either->set(SDHDG_ROUGHNESS, SDHDG_ALL, 0.05);
  fresh.set_option("newton_reuse", "off");
  const Probes before(handle);
  handle.solve();
  fresh.solve();
  CHECK(Probes(handle).difference(Probes(fresh)) < 1e-9);
  CHECK(Probes(handle).difference(before) > 1e-3);
}

TEST_CASE("switching the terms off gives the bits of a linear solve") {
  Handle handle(cavity_mesh(4));
  Handle linear(cavity_mesh(4));
  set_cavity(handle, 100);
  set_cavity(linear, 100);
  handle.solve();
  for (Handle *either : {&handle, &linear}) {
    either->set_option("convection", "off");
    either->solve();
  }
  CHECK(Probes(handle).difference(Probes(linear)) == 0);
}

TEST_CASE("the response is the tangent at the last solution, and the exchange solves") {
  constexpr int count = 4;
  constexpr double change = 0.01;
  Handle handle(box(Cells::triangles, count));
  set_stream(handle);
  for (const double level : {-100.0, -400.0}) {
    std::vector<double> pressure(count, level);
    std::vector<double> flux(count);
    const auto exchange = [&](double added) {
      pressure[1] = level + added;
      handle.ok(sdhdg_exchange(handle, tag::darcy_bottom, count, pressure.data(), flux.data()));
      return flux;
    };
    const std::vector<double> base = exchange(0);
    std::vector<double> product(count);
    const std::vector<double> unit = {0, 1, 0, 0};
    handle.ok(sdhdg_apply_response(handle, tag::darcy_bottom, count, unit.data(), product.data()));
    std::vector<double> matrix(std::size_t{count} * count);
    handle.ok(sdhdg_get_response(handle, tag::darcy_bottom, count, matrix.data()));
    const std::vector<double> above = exchange(change);
    const std::vector<double> below = exchange(-change);
    std::vector<double> slope(count);
    std::vector<double> column(count);
    for (int i = 0; i < count; ++i) {
      slope[i] = (above[i] - below[i]) / (2 * change);
      column[i] = matrix[i * count + 1];
    }
    CHECK(relative_difference(product, slope) < 1e-6);
    CHECK(relative_difference(column, product) < 1e-10);
    CHECK(relative_difference(exchange(0), base) < 1e-10);
  }
}

TEST_CASE("a solve that is cancelled at any report, or does not converge, loses nothing") {
  struct Watch {
    int left = 0;
    double fraction = 0;
    bool rises = true;
    bool saw_newton = false;
  };
  const auto report = [](void *user, const char *stage, double fraction) {
    Watch &watch = *static_cast<Watch *>(user);
    watch.rises = watch.rises && fraction >= watch.fraction && fraction <= 1;
    watch.fraction = fraction;
    watch.saw_newton = watch.saw_newton || std::string(stage) == "newton";
    return watch.left-- == 0 ? 1 : 0;
  };
  Handle expected(box(Cells::triangles, 2));
  set_stream(expected);
  expected.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -3000);
  expected.solve();
  Handle handle(box(Cells::triangles, 2));
  for (int reports = 0;; ++reports) {
    INFO("report ", reports);
    set_stream(handle);
    handle.solve();
    const Probes before(handle);
    Watch watch{reports};
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -3000);
    handle.ok(sdhdg_set_progress_callback(handle, report, &watch));
    const int status = sdhdg_solve(handle);
    handle.ok(sdhdg_set_progress_callback(handle, nullptr, nullptr));
    CHECK(watch.rises);
    if (status == SDHDG_OK) {
      CHECK(watch.saw_newton);
      break;
    }
    REQUIRE(status == SDHDG_ERROR_CANCELLED);
    CHECK(Probes(handle).difference(before) == 0);
    handle.solve();
    CHECK(Probes(handle).difference(Probes(expected)) < 1e-9);
  }

  const Probes before(handle);
  handle.set_option("newton_steps", "2");
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 1e5);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ACCURACY, "did not converge in 2 steps");
  CHECK(Probes(handle).difference(before) == 0);
}
