/* A stream over a heterogeneous bed: section 6.2 of Cesmelioglu, Rhebergen and Wells, "An
 * embedded-hybridized discontinuous Galerkin method for the coupled Stokes-Darcy system".
 *
 *   y > 1/2:  -div(2 mu eps(u) - p I) = 0,  div u = 0,  mu = 0.1
 *   y < 1/2:  u / kappa + grad p = 0,       div u = 0,  kappa(x, y) from 100 to 1500
 *   y = 1/2:  slip with friction gamma = 0.5 / sqrt(kappa)
 *
 * On the unit square the stream enters on the left with u = (y (3/2 - y) / 5, 0), slips along the
 * top, and is free of traction on the right. The bed has closed sides, and p = -0.05 at its bottom.
 *
 *   cmake -S . -B build && cmake --build build
 *   build/examples/stream_bed tests/data
 *   paraview stream_bed.vtu
 *
 * scripts/plot runs it too, and draws docs/stream_bed.png from the result.
 */
#include <math.h>
#include <stdio.h>

#include "common/example.h"
#include "common/paper_stream.h"

static void print_flux(const sdhdg_solver *solver, const char *label, int tag) {
  double flux = 0;
  check(solver, sdhdg_get_total_flux(solver, tag, &flux));
  printf("%-28s %14.7e\n", label, flux);
}

int main(int argc, char **argv) {
  sdhdg_solver *solver = open_mesh(mesh_folder(argc, argv), "square_5856");
  const int inlet = facet_tag(solver, "stokes_left"), outlet = facet_tag(solver, "stokes_right");
  const int bottom = facet_tag(solver, "darcy_bottom");
  const double mu = 0.1, no_traction[2] = {0, 0};

  check(solver, sdhdg_set_option(solver, "order", "3"));
  set_scalar(solver, SDHDG_VISCOSITY, SDHDG_ALL, mu);
  check(solver, sdhdg_set_callback(solver, SDHDG_MOBILITY, SDHDG_ALL, 1, bed_mobility, NULL));
  /* gamma = alpha mu / sqrt(K), and K = kappa mu. */
  set_scalar(solver, SDHDG_SLIP_COEFFICIENT, SDHDG_ALL, 0.5 / sqrt(mu));
  check(solver, sdhdg_set_callback(solver, SDHDG_BC_VELOCITY, inlet, 2, stream_inflow, NULL));
  check(solver, sdhdg_set_constant(solver, SDHDG_BC_TRACTION, outlet, 2, no_traction));
  set_scalar(solver, SDHDG_BC_SLIP, facet_tag(solver, "stokes_top"), 0);
  set_scalar(solver, SDHDG_BC_PRESSURE, bottom, -0.05);
  solve_with_progress(solver, "the stream over a bed");

  print_flux(solver, "Out through the left side", inlet);
  print_flux(solver, "Out through the right side", outlet);
  print_flux(solver, "From the stream into the bed", facet_tag(solver, "interface"));
  print_flux(solver, "Out through the bottom", bottom);
  print_flux(solver, "Out of the whole domain", SDHDG_ALL);

  check(solver, sdhdg_write_vtu(solver, "stream_bed.vtu"));
  check(solver, sdhdg_write_interface_vtu(solver, "stream_bed_interface.vtu"));
  printf("Wrote stream_bed.vtu and stream_bed_interface.vtu.\n");
  sdhdg_destroy(&solver);
  return 0;
}
