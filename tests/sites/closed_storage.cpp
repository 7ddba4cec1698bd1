// Closed aquifers, whose pressure level only their storage sets.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "support/layers.hpp"

using namespace support;

namespace {

constexpr double year = 3.15e7, storage = 1e-10;

std::vector<double> cell_pressures(const Handle &handle) {
  std::vector<double> pressure(handle.cell_count());
  handle.ok(sdhdg_get_cell_means(handle, handle.cell_count(), nullptr, pressure.data()));
  return pressure;
}

/// The mean pressure less `expected`, over the range of the pressure. All cells are of one size.
double level_error(const Handle &handle, double expected) {
  const std::vector<double> pressure = cell_pressures(handle);
  double mean = 0;
  for (const double value : pressure) mean += (value - expected) / pressure.size();
  return std::abs(mean) / (std::ranges::max(pressure) - std::ranges::min(pressure));
}

void add_well(Handle &handle, int number, const Point &at, double rate) {
  handle.ok(sdhdg_set_well(handle, number, 1, at.data()));
  handle.ok(sdhdg_set_well_rate(handle, number, rate));
}

}  // namespace

TEST_CASE("balanced wells leave the mean pressure of a closed aquifer where it is") {
  for (const auto &[length, height, permeability, step] : {std::array{2.0, 2.0, 1e-8, 10 * year},
                                                           {20, 10, 1e-10, year},
                                                           {1000, 20, 1e-11, year},
                                                           {2, 2, 1e-8, 1e6 * year}}) {
    for (const char *precision : {"double", "single"}) {
      INFO(std::string(precision));
      Handle handle(layers({planes(0, length, 8), planes(-height, 0, 8)}));
      handle.set_option("factor_precision", precision);
      handle.set(SDHDG_MOBILITY, SDHDG_ALL, permeability / water_viscosity);
      handle.set(SDHDG_STORAGE, SDHDG_ALL, storage);
      add_well(handle, 1, {0.3 * length, -0.4 * height, 0}, 1e-4);
      add_well(handle, 2, {0.75 * length, -0.5 * height, 0}, -1e-4);
      for (int steps = 0; steps < 2; ++steps) {
        take_step(handle, step);
        CHECK(level_error(handle, 0) < 1e-14);
      }
    }
  }
}

TEST_CASE("a closed aquifer stores exactly what is pumped into it") {
  Handle handle(layers({planes(0, 2, 8), planes(-2, 0, 8)}));
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-5);
  handle.set(SDHDG_STORAGE, SDHDG_ALL, storage);
  // Powers of two, so that the rates' difference is exact.
  add_well(handle, 1, {0.6, -0.8, 0}, 0x1p-13 + 0x1p-53);
  add_well(handle, 2, {1.4, -1.1, 0}, -0x1p-13);
  take_step(handle, 10 * year);
  CHECK(level_error(handle, 0x1p-53 * 10 * year / (4 * storage)) < 1e-14);
}

TEST_CASE("wells that balance inside one cell are no mismatch") {
  Handle handle(layers({planes(0, 2, 2), planes(-2, 0, 2)}));
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-5);
  for (const int well : {1, 2, 3})
    add_well(handle, well, {0.7, -1.9 + 0.1 * well, 0}, std::array{0.1, 0.2, -0.3}[well - 1]);
  handle.solve();
  CHECK(level_error(handle, 0) < 1e-14);
}

TEST_CASE("an exchange over a closed aquifer gives the pressures of a new solve") {
  const auto pressures_after = [](bool by_exchange) {
    Handle handle(layers({planes(0, 2, 8), planes(-2, 1, 6)}));
    handle.ok(sdhdg_tag_between(handle, tag::stokes, tag::darcy, tag::interface));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-8);
    handle.set(SDHDG_STORAGE, SDHDG_ALL, storage);
    std::vector<double> jump = {3, 1, 4, 1, 5, 9, 2, 6}, flux(8);
    handle.set_array(SDHDG_NORMAL_STRESS_JUMP, tag::interface, jump);
    handle.ok(sdhdg_begin_step(handle, year));
    handle.solve();
    std::ranges::reverse(jump);
    if (by_exchange) {
      handle.ok(sdhdg_get_response(handle, tag::interface, 8, nullptr));
      handle.ok(sdhdg_exchange(handle, tag::interface, 8, jump.data(), flux.data()));
      CHECK(handle.statistic("solves") == 1);
    } else {
      handle.set_array(SDHDG_NORMAL_STRESS_JUMP, tag::interface, jump);
      handle.solve();
    }
    return cell_pressures(handle);
  };
  CHECK(relative_difference(pressures_after(true), pressures_after(false)) < 1e-12);
}
