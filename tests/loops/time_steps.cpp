// Time steps that the host proposes, accepts and rejects.
#include <doctest/doctest.h>

#include <cmath>

#include "support/sites.hpp"

using namespace support;

namespace {

double budget(const Handle &handle, int term) {
  double rate = 0;
  handle.ok(sdhdg_get_budget(handle, SDHDG_ALL, SDHDG_ALL, term, &rate));
  return rate;
}

/// The integral of the pressure less `datum` over the Darcy cells.
double pressure_integral(const Handle &handle, double datum) {
  const CellTable cells = handle.cells();
  std::vector<double> means(cells.tags.size());
  handle.ok(sdhdg_get_cell_means(handle, std::ssize(means), nullptr, means.data()));
  double integral = 0;
  for (std::size_t i = 0; i < means.size(); ++i)
    integral += cells.tags[i] == tag::darcy ? cells.volumes[i] * (means[i] - datum) : 0;
  return integral;
}

}  // namespace

TEST_CASE("backward Euler has order 1, and BDF2 order 2 with steps that vary") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    for (const bool varying : {false, true}) {
      for (const int order : {1, 2}) {
        const auto errors = [&](int pairs) {
          Handle handle(box(cells, 2));
          handle.set_option("time_scheme", order == 1 ? "euler" : "bdf2");
          handle.ok(sdhdg_set_time(handle, 0.25));
          PulsingChannel::set_on(handle, varying);
          for (int step = 0; step < 2 * pairs; ++step)
            take_step(handle, (step % 2 == 0 ? 0.3 : 0.2) / pairs);
          return PulsingChannel::errors(handle);
        };
        const auto coarse = errors(32);
        const auto fine = errors(64);
        INFO(std::string(name_of(cells)), " varying ", varying, " order ", order);
        for (int i = 0; i < 2; ++i) CHECK(std::abs(std::log2(coarse[i] / fine[i]) - order) < 0.15);
      }
    }
  }
}

TEST_CASE("a rejected step leaves no trace") {
  for (const char *split : {"on", "off"}) {
    const auto run = [&](bool with_rejections) {
      Handle handle(box(Cells::triangles, 4));
      handle.set_option("time_scheme", "bdf2");
      handle.set_option("keep_stokes_factors", split);
      PulsingChannel::set_on(handle);
      for (int step = 0; step < 4; ++step) {
        handle.set_field(
            SDHDG_VISCOSITY, SDHDG_ALL, 1,
            [](const Point &, sdhdg_index, double time, double *mu) { *mu = 1 + time; });
        if (with_rejections) {
          const std::vector<double> before = step > 0 ? handle.face_flux() : std::vector<double>();
          handle.ok(sdhdg_begin_step(handle, 0.7));
          handle.set(SDHDG_MOBILITY, SDHDG_ALL, 9);
          handle.solve();
          handle.solve();
          handle.ok(sdhdg_reject_step(handle));
          handle.set(SDHDG_MOBILITY, SDHDG_ALL, 0.2);
          if (step > 0) CHECK(handle.face_flux() == before);
        }
        take_step(handle, 0.1);
      }
      return handle.face_flux();
    };
    CHECK(run(true) == run(false));
  }
}

TEST_CASE("over 1000 steps the budget closes, with one factorization for each step matrix") {
  for (const std::string scheme : {"euler", "bdf2"}) {
    // A closed aquifer at 20 MPa under a stream, with a well that pumps in cycles.
    constexpr double storage = 1e-8, datum = 2e7;
    Handle handle(mapped(box(Cells::triangles, 4), scaling({100, 20, 1})));
    handle.set_option("time_scheme", scheme);
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-14);
    handle.set(SDHDG_DENSITY, SDHDG_ALL, 1000);
    handle.set(SDHDG_STORAGE, SDHDG_ALL, storage);
    handle.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, datum);
    handle.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_left, -1e-4);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, datum);
    handle.ok(sdhdg_set_well(handle, 0, 1, std::array{40.0, 3.0}.data()));

    double entered = 0, pumped = 0, increment = 0, worst = 0, last_size = 0;
    for (int step = 0; step < 1000; ++step) {
      const double size = step < 500 ? 10 : 30;
      const double rate = -1e-5 * (1.2 + std::sin(step / 20.0));
      handle.ok(sdhdg_set_well_rate(handle, 0, rate));
      take_step(handle, size);
      const double net = rate - handle.total_flux(SDHDG_ALL);
      worst = std::max(worst, std::abs((net - budget(handle, SDHDG_BUDGET_STORAGE)) / rate));
      // The volume that a step adds, by the scheme's own formula.
      const double w = scheme == "bdf2" && step > 0 ? size / last_size : 0;
      increment = ((1 + w) * size * net + w * w * increment) / (1 + 2 * w);
      entered += increment;
      pumped -= size * rate;
      last_size = size;
    }
    CHECK(worst < 1e-11);
    CHECK(std::abs(storage * pressure_integral(handle, datum) - entered) < 2e-11 * pumped);
    CHECK(entered < -1e-3 * pumped);
    CHECK(handle.statistic("factorizations") == (scheme == "euler" ? 2 : 4));
    CHECK(handle.statistic("analyses") == 1);
  }
}

TEST_CASE("a step starts from the steady solution, and storage sets the pressure level") {
  Handle handle(box(Cells::triangles, 4));
  set_stirred(handle);
  handle.set(SDHDG_DENSITY, SDHDG_ALL, 3);
  handle.set(SDHDG_STORAGE, SDHDG_ALL, 2);
  handle.solve();
  const Probes steady(handle);
  take_step(handle, 0.1);
  CHECK(Probes(handle).difference(steady) < 2e-13);

  // Closed all round, the aquifer fills: S dp/dt = q.
  handle.ok(sdhdg_unset(handle, SDHDG_BC_TRACTION, SDHDG_ALL));
  handle.ok(sdhdg_unset(handle, SDHDG_BC_PRESSURE, SDHDG_ALL));
  handle.ok(sdhdg_unset(handle, SDHDG_BODY_FORCE, SDHDG_ALL));
  handle.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, 5);
  handle.set_vector(SDHDG_INITIAL_VELOCITY, SDHDG_ALL, {});
  for (int step = 1; step <= 3; ++step) {
    // Sizes from differences of the clock vary by round-off.
    take_step(handle, (0.1 + 0.1 * step) - 0.1 * step);
    CHECK(handle.pressure_error([&](const Point &) { return 5 + 0.005 * step; }) < 1e-12);
  }
  CHECK(handle.statistic("factorizations") == 3);
}

TEST_CASE("steps out of order are refused") {
  Handle handle(box(Cells::triangles, 2));
  set_stirred(handle);
  handle.expect(sdhdg_accept_step(handle), SDHDG_ERROR_STATE, "no step is open");
  handle.expect(sdhdg_reject_step(handle), SDHDG_ERROR_STATE, "no step is open");
  for (const double size : {0.0, -1.0, std::nan("")})
    handle.expect(sdhdg_begin_step(handle, size), SDHDG_ERROR_DATA, "step_size");
  handle.ok(sdhdg_begin_step(handle, 1));
  handle.expect(sdhdg_begin_step(handle, 1), SDHDG_ERROR_STATE, "a step is open");
  handle.expect(sdhdg_set_time(handle, 1), SDHDG_ERROR_STATE, "a step is open");
  handle.expect(sdhdg_accept_step(handle), SDHDG_ERROR_STATE, "has not been solved");
  handle.solve();
  handle.ok(sdhdg_reject_step(handle));
  double flux = 0;
  handle.expect(sdhdg_get_total_flux(handle, SDHDG_ALL, &flux), SDHDG_ERROR_STATE, "no solution");
}

TEST_CASE("a short step stores all of a well's water in clay") {
  const TestMesh mesh = mapped(box(Cells::quadrilaterals, 4), scaling({400, 400, 1}));
  for (const bool varying : {false, true}) {
    for (const double step : {1e3, 1.0, 1e-3}) {
      INFO("varying ", varying, " step ", step);
      Handle handle(only(mesh, tag::darcy));
      handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-17);
      // A callback that differs in its last digits takes the path of a varying coefficient.
      handle.set_scalar_field(SDHDG_STORAGE, SDHDG_ALL, [varying](const Point &x) {
        return 1e-7 * (1 + (varying ? 1e-15 * x[0] : 0));
      });
      const std::array<double, 2> well = {130, 160};
      handle.ok(sdhdg_set_well(handle, 0, 1, well.data()));
      handle.ok(sdhdg_set_well_rate(handle, 0, 2 / step));
      take_step(handle, step);
      CHECK(1e-7 * pressure_integral(handle, 0) == doctest::Approx(2).epsilon(1e-11));
    }
  }
}
