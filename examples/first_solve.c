/* A pond 2 m wide seeps through 1 m of sand, under an excess pressure of 1 kPa. */
#include <sdhdg.h>
#include <stdio.h>

int main(void) {
  const double x[] = {0, 1, 2}, y[] = {-1, 0, 1};
  const int tags[] = {2, 2, 1, 1}; /* two cells of sand below two of water */
  const double viscosity = 1e-3, permeability = 1e-12, top = 1000, zero = 0;
  double seepage = 0;
  sdhdg_solver *solver = NULL;

  const int failed =
      sdhdg_create(&solver) || sdhdg_set_grid(solver, 3, x, 3, y, 0, NULL, 4, tags) ||
      sdhdg_set_region(solver, 1, SDHDG_STOKES) || sdhdg_set_region(solver, 2, SDHDG_DARCY) ||
      sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, 1, &viscosity) ||
      sdhdg_set_constant(solver, SDHDG_PERMEABILITY, SDHDG_ALL, 1, &permeability) ||
      sdhdg_set_constant(solver, SDHDG_BC_SLIP, SDHDG_ALL, 1, &zero) ||
      sdhdg_set_constant(solver, SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_Y_MAX, 1, &top) ||
      sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MIN, 1, &zero) ||
      sdhdg_solve(solver) || sdhdg_get_total_flux(solver, SDHDG_SIDE_Y_MIN, &seepage);

  if (failed) {
    fprintf(stderr, "%s\n", sdhdg_last_error(solver));
  } else {
    printf("seepage: %.3E m2/s\n", seepage);
  }
  sdhdg_destroy(&solver);
  return failed;
}
