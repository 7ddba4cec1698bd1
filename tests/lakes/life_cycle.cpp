// Lakes with snapshots, rejected steps and the response, several at once, and their refusals.
#include <doctest/doctest.h>

#include "lakes/pond.hpp"

using namespace lakes;

namespace {

std::vector<unsigned char> save(const Handle &handle) {
  sdhdg_index size = 0;
  handle.ok(sdhdg_get_snapshot_size(handle, &size));
  std::vector<unsigned char> bytes(size);
  handle.ok(sdhdg_save_snapshot(handle, size, bytes.data()));
  return bytes;
}

/// With rain that varies in time, storage in the bed, and a well.
void set_up(Handle &handle) {
  handle.set_option("time_scheme", "bdf2");
  Pond{}.set_on(handle);
  handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-7);
  handle.set_scalar_field(SDHDG_INITIAL_PRESSURE, SDHDG_ALL,
                          [](const Point &p) { return water_weight * (350 - p[1]); });
  handle.set_field(SDHDG_RAIN, lid, 1, [](const Point &, sdhdg_index, double time, double *rain) {
    *rain = 1e-14 * time;
  });
  const std::array well = {70.0, 347.2};
  handle.ok(sdhdg_set_well(handle, 3, 1, well.data()));
  handle.ok(sdhdg_set_well_bore(handle, 3, 0.05, 1));
  handle.ok(sdhdg_set_well_pressure(handle, 3, 1e4));
}

/// Ponds over x < 40 and x > 60, on an aquifer that is closed but for them.
void set_two_ponds(Handle &handle) {
  const std::array x = {0.0, 20.0, 40.0, 60.0, 100.0};
  const std::array y = {-10.0, -1.0, 0.0};
  const std::array tags = {2, 2, 2, 2, 1, 1, 2, 1};
  handle.ok(sdhdg_set_grid(handle, 5, x.data(), 3, y.data(), 0, nullptr, 8, tags.data()));
  handle.set_regions();
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-11);
}

}  // namespace

TEST_CASE("a lake and a bore restart from a snapshot bit for bit, and outlive a rejected step") {
  const TestMesh mesh = Pond::place(box(Cells::quadrilaterals, 2));
  Handle run(mesh);
  Handle restarted(mesh);
  Handle stored(mesh);
  for (Handle *handle : {&run, &restarted, &stored}) set_up(*handle);
  for (const double size : {1e6, 2e6}) step(run, size);
  const auto bytes = save(run);
  CHECK(bytes[8] == 3);
  restarted.ok(sdhdg_load_snapshot(restarted, std::ssize(bytes), bytes.data()));
  stored.ok(sdhdg_read_snapshot(stored, data_path("format_3_2d.snapshot").c_str()));
  CHECK(save(restarted) == bytes);
  for (const int term : {SDHDG_BUDGET_RAIN, SDHDG_BUDGET_LAKE_STORAGE, SDHDG_BUDGET_WELLS})
    CHECK(budget(restarted, term) == budget(run, term));
  CHECK(budget(stored, SDHDG_BUDGET_RAIN) == doctest::Approx(3e-8 * 200).scale(0));

  restarted.ok(sdhdg_begin_step(restarted, 7e6));
  restarted.solve();
  CHECK(stage_of(restarted) != stage_of(run));
  restarted.ok(sdhdg_reject_step(restarted));
  CHECK(stage_of(restarted) == stage_of(run));
  for (Handle *handle : {&run, &restarted, &stored}) step(*handle, 1.5e6);
  CHECK(save(restarted) == save(run));
  // The fixture has the round-off of another build.
  CHECK(std::abs(stage_of(stored) - stage_of(run)) < 1e-9);
}

TEST_CASE("a lake starts from the head that its lid had under another condition") {
  Handle handle(Pond::place(box(Cells::quadrilaterals, 4)));
  const Pond pond;
  pond.set_on(handle);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, lid, 0.5 * water_weight);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "SDHDG_INITIAL_STAGE is set on tag 13");
  handle.ok(sdhdg_unset(handle, SDHDG_INITIAL_STAGE, lid));
  handle.solve();
  handle.set(SDHDG_BC_FREE_SURFACE, lid, water_weight);
  step(handle, pond.time_constant());
  CHECK(std::abs(stage_of(handle) - (350.5 + Pond::head_below) / 2) < 1e-11);
}

TEST_CASE("an exchange with the host's aquifer moves the stage as a solve does") {
  for (const bool is_steady : {true, false}) {
    Handle handle(only(Pond::place(box(Cells::hexahedra, 2)), tag::stokes));
    constexpr double resistance = 1e10;
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set_constant(SDHDG_BC_POROUS, tag::interface, {0, resistance, 1});
    handle.set(SDHDG_BC_FREE_SURFACE, lid, water_weight);
    handle.set(SDHDG_INITIAL_STAGE, lid, 2);
    handle.set(SDHDG_RAIN, lid, 1e-7);
    const double time_constant = resistance / water_weight;
    if (!is_steady) handle.ok(sdhdg_begin_step(handle, time_constant));
    handle.solve();
    handle.ok(sdhdg_get_response(handle, tag::interface, 4, nullptr));
    const std::array pressure = {0.0, water_weight, 0.0, water_weight};
    std::array<double, 4> flux{};
    handle.ok(sdhdg_exchange(handle, tag::interface, 4, pressure.data(), flux.data()));
    CHECK(handle.statistic("solves") == 1);
    const double balanced = 0.5 + 1e-7 * time_constant;
    CHECK(std::abs(stage_of(handle) - (is_steady ? balanced : (2 + balanced) / 2)) < 1e-9);
    CHECK(std::abs(budget(handle, SDHDG_BUDGET_IMBALANCE)) < 1e-12 * std::abs(flux[0]));
  }
}

TEST_CASE("two lakes level out through a closed aquifer, and keep their water") {
  Handle handle;
  set_two_ponds(handle);
  const std::array<sdhdg_index, 6> lids = {10, 11, 11, 12, 13, 14};
  const std::array tags = {20, 20, 21};
  handle.ok(sdhdg_tag_facets(handle, 3, lids.data(), tags.data()));
  for (const int lake : {20, 21}) handle.set(SDHDG_BC_FREE_SURFACE, lake, water_weight);
  handle.solve();
  CHECK(stage_of(handle, 20) == 0);
  handle.set(SDHDG_INITIAL_STAGE, 20, 0.3);
  handle.set(SDHDG_INITIAL_STAGE, 21, -0.1);
  double difference = 0.4;
  for (const double size : {1e5, 1e6, 1e9, 1e13, 1e13}) {
    step(handle, size);
    INFO(size);
    CHECK(std::abs(stage_of(handle, 20) + stage_of(handle, 21) - 0.2) < 1e-13);
    CHECK(std::abs(stage_of(handle, 20) - stage_of(handle, 21)) < difference);
    difference = std::abs(stage_of(handle, 20) - stage_of(handle, 21)) + 1e-14;
  }
  CHECK(difference < 1e-12);
  handle.ok(sdhdg_begin_step(handle, 1e16));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ACCURACY, "take a shorter step");
  double stage = 0;
  handle.expect(sdhdg_get_lake_stage(handle, SDHDG_ALL, &stage), SDHDG_ERROR_ARGUMENT,
                "the tags 20, 21");
}

TEST_CASE("a surface or its data in the wrong place are refused") {
  Handle handle;
  set_two_ponds(handle);
  const double value = -1;
  for (const int quantity : std::array<int, 2>{SDHDG_BC_FREE_SURFACE, SDHDG_RAIN})
    CHECK(sdhdg_set_constant(handle, quantity, SDHDG_SIDE_Y_MAX, 1, &value) == SDHDG_ERROR_DATA);
  handle.set(SDHDG_BC_FREE_SURFACE, SDHDG_SIDE_Y_MAX, water_weight);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "covers waters that do not meet");
  handle.set(SDHDG_BC_FREE_SURFACE, SDHDG_ALL, water_weight);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "turns by more than 30 degrees");

  Handle pond(Pond::place(box(Cells::quadrilaterals, 2)));
  Pond{}.set_on(pond);
  pond.set(SDHDG_LAKE_INFLOW, tag::stokes_left, 1);
  pond.expect(sdhdg_solve(pond), SDHDG_ERROR_DATA, "tag 11, which has no free surface");
}
