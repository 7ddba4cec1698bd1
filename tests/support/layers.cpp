#include "support/layers.hpp"

#include <cmath>
#include <numbers>

namespace support {
namespace {

using Place = std::array<int, 3>;

/// Calls visit for each place in a box, x fastest.
void for_each_place(const Place &counts, const std::function<void(const Place &)> &visit) {
  for (int i = 0; i < counts[0] * counts[1] * counts[2]; ++i)
    visit({i % counts[0], i / counts[0] % counts[1], i / counts[0] / counts[1]});
}

}  // namespace

Planes planes(double from, double to, int parts) {
  Planes all;
  for (int i = 0; i <= parts; ++i) all.push_back(from + (to - from) * i / parts);
  return all;
}

TestMesh layers(const std::vector<Planes> &axes, const std::function<int(const Point &)> &tag_of) {
  TestMesh mesh;
  mesh.dim = static_cast<int>(axes.size());
  Place points = {1, 1, 1};
  Place cells = points;
  for (int a = 0; a < mesh.dim; ++a) {
    points[a] = static_cast<int>(axes[a].size());
    cells[a] = points[a] - 1;
  }
  for_each_place(points, [&](const Place &at) {
    mesh.vertices.push_back({axes[0][at[0]], axes[1][at[1]], mesh.dim == 3 ? axes[2][at[2]] : 0});
  });
  const auto tag_at = [&](const Place &at) {
    Point centre{};
    for (int a = 0; a < mesh.dim; ++a) {
      if (at[a] < 0 || at[a] == cells[a]) return -1;
      centre[a] = (axes[a][at[a]] + axes[a][at[a] + 1]) / 2;
    }
    if (tag_of) return tag_of(centre);
    return centre[mesh.dim - 1] > 0 ? tag::stokes : tag::darcy;
  };
  const std::array<sdhdg_index, 3> step = {1, points[0], points[0] * points[1]};
  for_each_place(cells, [&](const Place &at) {
    if (tag_at(at) < 0) return;
    const sdhdg_index first = at[0] + at[1] * step[1] + at[2] * step[2];
    Indices cell = {first, first + 1, first + 1 + step[1], first + step[1]};
    for (int i = 0; i < 4 * (mesh.dim - 2); ++i) cell.push_back(cell[i] + step[2]);
    mesh.cells.push_back(cell);
    mesh.cell_tags.push_back(tag_at(at));
    for (int side = 0; side < 2 * mesh.dim; ++side) {
      const int axis = side / 2;
      Place beyond = at;
      beyond[axis] += side % 2 == 0 ? -1 : 1;
      if (tag_at(beyond) >= 0) continue;
      const sdhdg_index corner = first + side % 2 * step[axis];
      const sdhdg_index s = step[(axis + 1) % mesh.dim];
      const sdhdg_index t = step[(axis + 2) % mesh.dim];
      mesh.facets.push_back(mesh.dim == 2
                                ? Indices{corner, corner + s}
                                : Indices{corner, corner + s, corner + s + t, corner + t});
      const bool is_outer = beyond[axis] < 0 || beyond[axis] == cells[axis];
      mesh.facet_tags.push_back(is_outer ? SDHDG_SIDE_X_MIN + side : SDHDG_SIDE_INACTIVE);
    }
  });
  return mesh;
}

Warnings::Warnings(Handle &handle) {
  const sdhdg_log_callback note = [](void *user, int level, const char *message) {
    if (level == SDHDG_LOG_WARNING) static_cast<std::string *>(user)->append(message).append("\n");
  };
  handle.ok(sdhdg_set_log_callback(handle, note, &text));
}

double River::bed(double x) { return -1 + 0.3 * std::sin(2 * std::numbers::pi * x / 250); }

TestMesh River::flat_mesh() {
  return layers({planes(0, 1000, columns), {-1, -0.75, -0.5, -0.25, 0, 1.0 / 3, 2.0 / 3, 1}});
}

Point River::bend(const Point &p) {
  const double height = bed(p[0]);
  return {p[0], p[1] > 0 ? height * (1 - p[1]) : height + p[1] * (10 + height), 0};
}

void River::set_on(Handle &handle) {
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
  handle.set(SDHDG_BC_SLIP, SDHDG_SIDE_Y_MAX, 0);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MIN, 1);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, 0);
}

}  // namespace support
