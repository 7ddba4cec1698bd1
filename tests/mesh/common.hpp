// What the mesh tests share.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "support/handle.hpp"

namespace support {

inline Point minus(const Point &a, const Point &b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline double dot(const Point &a, const Point &b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double distance(const Point &a, const Point &b) {
  return std::sqrt(dot(minus(a, b), minus(a, b)));
}

inline double sum_of(const std::vector<double> &values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return sum;
}

/// A box with warped faces, in no order.
inline TestMesh rough_box(Cells cells, int across, unsigned seed = 1) {
  return renumbered(distorted(box(cells, across), 0.15, seed), seed);
}

/// Sets and solves a flow that enters at the top of a box, unevenly, and leaves at its bottom.
inline void solve_infiltration(Handle &handle) {
  const int up = handle.dim() - 1;
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 0.01);
  handle.set_vector_field(SDHDG_BC_VELOCITY, tag::stokes_top, [up](const Point &x) {
    Point u{};
    u[up] = -x[0] * (1 - x[0]);
    return u;
  });
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
  handle.solve();
}

inline Indices locate(const Handle &handle, const std::vector<Point> &points) {
  Indices cells(points.size());
  handle.ok(sdhdg_locate(handle, SDHDG_ALL, std::ssize(points), flat(points, handle.dim()).data(),
                         cells.data()));
  return cells;
}

}  // namespace support
