// Newton's method gives the sequential answer, however the cells are dealt out.
#include <doctest/doctest.h>

#include <cmath>

#include "spread.hpp"

using namespace support;

TEST_CASE("a turbulent stream over gravel, steady and then in steps") {
  const auto run = [](Handle &handle) {
    handle.set_option("convection", "on");
    handle.set_option("turbulence", "mixing_length");
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_DENSITY, SDHDG_ALL, 1000);
    handle.set(SDHDG_ROUGHNESS, SDHDG_ALL, 0.02);
    handle.set(SDHDG_BRINKMAN_DRAG, SDHDG_ALL, 1);
    handle.set(SDHDG_CANOPY_DRAG, SDHDG_ALL, 5);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-7);
    handle.set(SDHDG_FORCHHEIMER, SDHDG_ALL, 2e6);
    handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
    handle.set_vector(SDHDG_BC_VELOCITY, tag::stokes_left, {0.3, 0, 0});
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -100);
    handle.solve();
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -120);
    take_step(handle, 1);
  };
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    const TestMesh mesh = distorted(box(cells, dim_of(cells) == 2 ? 4 : 2), 0.1, 5);
    Handle sequential(mesh, 2);
    run(sequential);
    for (const Dealing dealing : all_dealings) {
      INFO(std::string(name_of(cells)), " dealing ", static_cast<int>(dealing));
      Spread spread(mesh, 2, dealing);
      run(spread);
      CHECK(spread.difference(sequential) < 1e-8);
    }
  }
}
