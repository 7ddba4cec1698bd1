// Seeded random sequences of calls, with nulls, wrong lengths, wild values and the wrong order.
#include <cstdlib>
#include <filesystem>
#include <map>
#include <optional>

#include "host/pond.hpp"
#include "host/random_host.hpp"

using namespace support;

namespace {

using Successes = std::map<std::string, int>;

std::optional<double> solution_norm(const Handle &handle) {
  double norm = 0;
  const int status =
      sdhdg_get_l2_error(handle, SDHDG_FIELD_PRESSURE, SDHDG_ALL, nullptr, nullptr, &norm);
  return status == SDHDG_OK ? std::optional(norm) : std::nullopt;
}

void make_calls(Handle &handle, unsigned seed, const std::string &folder, Successes &successes) {
  RandomHost host(seed, handle, folder);
  for (int step = 0; step < 60; ++step) {
    const auto &call = host.prepare();
    const std::string name = call.first;
    const std::optional before = seed % 2 == 0 ? solution_norm(handle) : std::nullopt;
    const int status = call.second();
    INFO("step ", step, ": ", name, " gave ", status, "; ", handle.error());
    successes[name] += status == SDHDG_OK ? 1 : 0;
    if (status == SDHDG_OK) continue;
    CHECK((status > SDHDG_OK && status < SDHDG_ERROR_BUSY));
    CHECK(host.arrays_untouched());
    if (before) CHECK(solution_norm(handle) == before);
  }
}

}  // namespace

TEST_CASE("random calls get statuses, a refused one changes nothing, and the handle recovers") {
  std::string folder = std::filesystem::temp_directory_path() / "sdhdg-XXXXXX";
  REQUIRE(mkdtemp(folder.data()) != nullptr);
  const char *more = std::getenv("SDHDG_RANDOM_SEQUENCES");
  const unsigned sequences = more != nullptr ? std::stoul(more) : 300;
  Successes successes;
  for (unsigned seed = 0; seed < sequences; ++seed) {
    CAPTURE(seed);
    Handle handle;
    if (seed % 10 > 1) set_pond(handle, box(all_cells[seed % all_cells.size()], 2));
    if (seed % 10 == 1) handle.ok(sdhdg_read_gmsh(handle, data_path("square_170.msh").c_str()));
    if (seed % 10 > 2) handle.solve();
    make_calls(handle, seed, folder, successes);

    set_pond(handle, 2);
    handle.solve();
    CHECK(seeps(handle, 1));
  }
  std::filesystem::remove_all(folder);

  // The sequences get far enough for each call to succeed at times.
  successes.erase("sdhdg_set_communicator");
  for (const auto &entry : successes) {
    INFO(entry.first);
    CHECK(entry.second > 0);
  }
}
