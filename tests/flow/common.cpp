#include "common.hpp"

#include <cmath>
#include <numbers>

namespace support {

TestMesh water_box(Cells cells, int across, int up, const Point &size) {
  const int last = dim_of(cells) - 1;
  return mapped(only(box(cells, across, 2 * up), tag::stokes), [&](Point x) {
    x[last] = 2 * x[last] - 1;
    return Point{x[0] * size[0], x[1] * size[1], x[2] * size[2]};
  });
}

void set_water(Handle &handle) {
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_DENSITY, SDHDG_ALL, water_density);
}

TestMesh cavity_mesh(int divisions) {
  const auto graded = [](double t) { return t / 2 + (1 - std::cos(std::numbers::pi * t)) / 4; };
  return mapped(water_box(Cells::triangles, divisions, divisions, {1, 1, 0}), [&](const Point &x) {
    return Point{graded(x[0]), x[1] < 0 ? x[1] : graded(x[1]), 0};
  });
}

void set_cavity(Handle &handle, double reynolds) {
  handle.set_option("convection", "on");
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1 / reynolds);
  handle.set(SDHDG_DENSITY, SDHDG_ALL, 1);
  handle.set_vector(SDHDG_BC_VELOCITY, tag::stokes_top, {1, 0, 0});
}

Point force_on(const Handle &handle, int tag) {
  Point force{};
  handle.ok(sdhdg_get_force(handle, tag, handle.dim(), force.data()));
  return force;
}

NewtonLog::NewtonLog(const Handle &handle) {
  const auto read = [](void *user, int level, const char *message) {
    NewtonLog &log = *static_cast<NewtonLog *>(user);
    const std::string line = message;
    if (level == SDHDG_LOG_WARNING) log.warnings += line + "\n";
    if (!line.starts_with("Newton step")) return;
    const auto number_after = [&](const std::string &words) {
      return std::stod(line.substr(line.find(words) + words.size()));
    };
    log.changes.push_back(number_after("change"));
    log.mass_balances.push_back(number_after("mass balance"));
  };
  handle.ok(sdhdg_set_log_callback(handle, read, this));
}

}  // namespace support
