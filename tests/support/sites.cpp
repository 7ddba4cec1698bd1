#include "support/sites.hpp"

#include <cmath>
#include <cstdlib>
#include <filesystem>

namespace support {
namespace {

Point upward(const Affine &turn, int dim, double length) {
  Point up{};
  up[dim - 1] = length;
  return turn.turn(up);
}

}  // namespace

std::string public_data_path(const std::string &name) {
  const char *chosen = std::getenv("SDHDG_PUBLIC_DATA");
  if (chosen == nullptr) return "";
  const std::filesystem::path folder = chosen;
  return std::filesystem::exists(folder / name) ? (folder / name).string() : "";
}

TestMesh disc(int porous, int free) {
  TestMesh mesh{2, {Point{}}, {}, {}, {}, {}};
  const auto vertex = [](sdhdg_index ring, sdhdg_index i) {
    return ring == 0 ? 0 : 1 + 3 * ring * (ring - 1) + i % (6 * ring);
  };
  for (int ring = 1; ring <= porous + free; ++ring) {
    for (int i = 0; i < 6 * ring; ++i) {
      const double angle = std::acos(-1.0) * i / (3 * ring);
      mesh.vertices.push_back(
          {std::cos(angle) * ring / porous, std::sin(angle) * ring / porous, 0});
      const int inner = i - i / ring;
      mesh.cells.push_back({vertex(ring, i), vertex(ring, i + 1), vertex(ring - 1, inner)});
      if (i % ring != 0)
        mesh.cells.push_back(
            {vertex(ring, i), vertex(ring - 1, inner), vertex(ring - 1, inner - 1)});
    }
    mesh.cell_tags.resize(mesh.cells.size(), ring <= porous ? tag::darcy : tag::stokes);
  }
  return mesh;
}

Point Infiltration::velocity(int dim) const {
  return upward(turn, dim, -1e4 * permeability / water_viscosity);
}

void Infiltration::set_on(Handle &handle) const {
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
  handle.set_vector(SDHDG_BC_VELOCITY, SDHDG_ALL, velocity(handle.dim()));
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, datum);
}

double Infiltration::error(const Handle &handle, int region) const {
  const Point exact = velocity(handle.dim());
  const double size = handle.velocity_error([](const Point &) { return Point{}; }, region);
  return handle.velocity_error([&](const Point &) { return exact; }, region) / size;
}

TestMesh Lake::place(const TestMesh &box) const {
  return mapped(mapped(box, scaling({200, box.dim == 2 ? 20.0 : 200.0, 20})), turn);
}

void Lake::set_on(Handle &handle, double deficit) const {
  const int dim = handle.dim();
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
  handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, upward(turn, dim, -water_weight));
  for (const int side : stokes_side_tags(handle)) handle.set(SDHDG_BC_SLIP, side, 0);
  if (top == SDHDG_BC_TRACTION) {
    handle.set_vector(top, tag::stokes_top, upward(turn, dim, -atmosphere));
  } else {
    handle.set(top, tag::stokes_top, atmosphere);
  }
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, atmosphere + 20 * water_weight - deficit);
}

double Lake::error(const Handle &handle, double deficit) const {
  const Point up = upward(turn, handle.dim(), 1);
  const double rate = permeability / water_viscosity / 10;
  const Point velocity = upward(turn, handle.dim(), -rate * deficit);
  const double root_volume = std::sqrt(200 * 10 * (handle.dim() == 2 ? 1 : 200));
  const auto pressure = [&](const Point &x) {
    const double height = up[0] * x[0] + up[1] * x[1] + up[2] * x[2];
    return atmosphere + water_weight * (20 - height) - deficit * std::max(0.0, 1 - height / 10);
  };
  double worst = handle.pressure_error(pressure) / (root_volume * atmosphere);
  for (const int region : {SDHDG_STOKES, SDHDG_DARCY}) {
    const double error = handle.velocity_error([&](const Point &) { return velocity; }, region);
    worst = std::max(worst, error / (root_volume * rate * drawdown));
  }
  return worst;
}

}  // namespace support
