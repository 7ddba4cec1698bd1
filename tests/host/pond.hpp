// Uniform infiltration through a box, whose total flux equals the pressure on top.
#pragma once

#include <doctest/doctest.h>

#include "support/handle.hpp"

namespace support {

inline void set_top_pressure(Handle &handle, double pressure) {
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, pressure);
}

inline void set_pond(Handle &handle, const TestMesh &mesh) {
  handle.set_mesh(mesh);
  handle.set_regions();
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 0.5);
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
  set_top_pressure(handle, 1);
}

inline void set_pond(Handle &handle, int across = 4) {
  set_pond(handle, box(Cells::triangles, across));
}

inline bool seeps(const Handle &handle, double expected) {
  return handle.total_flux(tag::darcy_bottom) == doctest::Approx(expected).epsilon(1e-10);
}

}  // namespace support
