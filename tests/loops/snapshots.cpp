// Saving the state, and going on from it.
#include <doctest/doctest.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>

#include "support/cases.hpp"

using namespace support;

namespace {

using Bytes = std::vector<unsigned char>;

struct Run {
  Handle handle;

  explicit Run(Cells cells = Cells::mixed_2d) : handle(box(cells, 2)) {
    handle.set_option("time_scheme", "bdf2");
    PulsingChannel::set_on(handle);
  }
  void advance(int steps) {
    for (int step = 0; step < steps; ++step) take_step(handle, 0.01 * (1 + step % 2));
  }
  [[nodiscard]] Bytes save() const {
    sdhdg_index size = 0;
    handle.ok(sdhdg_get_snapshot_size(handle, &size));
    Bytes bytes(size);
    handle.ok(sdhdg_save_snapshot(handle, size, bytes.data()));
    return bytes;
  }
  [[nodiscard]] int load(const Bytes &bytes) const {
    return sdhdg_load_snapshot(handle, std::ssize(bytes), bytes.data());
  }
};

}  // namespace

TEST_CASE("a run restored in a new process goes on bit for bit") {
  Run run;
  if (const char *path = std::getenv("SDHDG_TEST_SNAPSHOT")) {
    run.handle.ok(sdhdg_read_snapshot(run.handle, path));
    run.advance(4);
    run.handle.ok(sdhdg_write_snapshot(run.handle, path));
    return;
  }
  const std::string path = "restart_" + std::to_string(getpid()) + ".snapshot";
  run.advance(4);
  run.handle.ok(sdhdg_write_snapshot(run.handle, path.c_str()));
  run.advance(4);
  const std::string command = "SDHDG_TEST_SNAPSHOT=" + path + " '" +
                              std::filesystem::read_symlink("/proc/self/exe").string() +
                              "' --test-case='a run restored in a new*' >/dev/null";
  REQUIRE(std::system(command.c_str()) == 0);
  Run other;
  other.handle.ok(sdhdg_read_snapshot(other.handle, path.c_str()));
  std::filesystem::remove(path);
  CHECK(other.save() == run.save());
  CHECK(other.handle.face_flux() == run.handle.face_flux());
}

TEST_CASE("snapshots of format 1 still open whole") {
  for (const Cells cells : {Cells::mixed_2d, Cells::mixed_3d}) {
    const std::string path =
        data_path(dim_of(cells) == 2 ? "format_1_2d.snapshot" : "format_1_3d.snapshot");
    Run fresh(cells);
    fresh.advance(4);
    Run stored(cells);
    stored.handle.ok(sdhdg_read_snapshot(stored.handle, path.c_str()));
    for (int round = 0; round < 2; ++round) {
      CHECK(Probes(stored.handle).difference(Probes(fresh.handle)) < 3e-12);
      CHECK(relative_difference(stored.handle.face_flux(), fresh.handle.face_flux()) < 2e-13);
      CHECK(PulsingChannel::errors(stored.handle)[1] < 1e-4);
      stored.advance(1);
      fresh.advance(1);
    }
  }
}

TEST_CASE("snapshots of format 2 keep the slope of the pressure at order 1") {
  const auto set_up = [](Handle &handle) {
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1);
    handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, -10, 0});
    handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 1);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 10);
  };
  Run fresh, stored;
  for (Run *run : {&fresh, &stored}) {
    run->handle.set_option("order", "1");
    run->handle.set_mesh(box(Cells::mixed_2d, 2));
    run->handle.set_regions();
  }
  set_up(fresh.handle);
  fresh.handle.solve();
  CHECK(fresh.save()[8] == 2);
  stored.handle.ok(sdhdg_read_snapshot(stored.handle, data_path("format_2_2d.snapshot").c_str()));
  // The fixture has the round-off of another build.
  CHECK(Probes(stored.handle).difference(Probes(fresh.handle)) < 1e-12);
  CHECK(stored.handle.pressure({0.3, 0.1, 0}) == doctest::Approx(9.2).epsilon(1e-14));
  stored.handle.ok(stored.load(fresh.save()));
  CHECK(stored.save() == fresh.save());
}

TEST_CASE("a snapshot of the paper's scheme goes on under the robust one") {
  Run stored;
  stored.handle.set_option("scheme", "robust");
  stored.handle.ok(sdhdg_read_snapshot(stored.handle, data_path("format_1_2d.snapshot").c_str()));
  stored.advance(2);
  CHECK(stored.handle.statistic("robust") == 1);
  for (const double error : PulsingChannel::errors(stored.handle)) CHECK(error < 1e-4);
}

TEST_CASE("a snapshot before the first step keeps the initial values") {
  Run run;
  const Bytes start = run.save();
  run.advance(2);
  const Bytes later = run.save();
  run.handle.ok(run.load(start));
  run.advance(2);
  CHECK(run.save() == later);
}

TEST_CASE("a damaged or foreign snapshot is refused and changes nothing") {
  Run run;
  run.advance(2);
  const Bytes good = run.save();
  run.advance(1);
  const Bytes present = run.save();
  for (std::size_t at = 0; at < good.size(); at += at < 96 ? 1 : 37) {
    Bytes flipped = good;
    flipped[at] ^= 0x10U;
    CHECK(run.load(flipped) == SDHDG_ERROR_FORMAT);
    CHECK(sdhdg_load_snapshot(run.handle, static_cast<sdhdg_index>(at), good.data()) ==
          SDHDG_ERROR_FORMAT);
  }
  Bytes newer = good;
  for (const int version : {2, 3}) {
    newer[8] = version;
    run.handle.expect(run.load(newer), SDHDG_ERROR_FORMAT,
                      "format version " + std::to_string(version));
  }
  run.handle.expect(run.load(Run(Cells::triangles).save()), SDHDG_ERROR_FORMAT, "another mesh");
  run.handle.set_option("order", "3");
  run.handle.expect(run.load(good), SDHDG_ERROR_FORMAT, "has order 2, and the option order is 3");
  run.handle.set_option("order", "2");
  run.handle.ok(sdhdg_set_region(run.handle, SDHDG_ALL, SDHDG_DARCY));
  run.handle.expect(run.load(good), SDHDG_ERROR_FORMAT, "other regions");
  run.handle.expect(sdhdg_read_snapshot(run.handle, "no_such.snapshot"), SDHDG_ERROR_FILE,
                    "no_such.snapshot");
  run.handle.expect(sdhdg_save_snapshot(run.handle, 100, newer.data()), SDHDG_ERROR_ARGUMENT,
                    "the snapshot needs");
  CHECK(run.save() == present);
}
