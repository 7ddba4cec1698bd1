/* Hyporheic exchange under a rippled stream bed, in SI units.
 *
 *   stream:  -div(2 mu_t eps(u) - p I) = rho g,  div u = 0
 *   sand:    mu u / K + grad p = rho g,          div u = 0
 *
 * x runs down the valley, so gravity is g (slope, -1). The stream has a constant eddy viscosity
 * mu_t and no inertia, a level surface with no friction, and hydrostatic pressure at both ends.
 * It presses water into the upstream face of each ripple and draws it out behind the crest.
 * Groundwater that rises or sinks through the bottom shrinks these cells of exchange. The program
 * tries several rates of it, all with one factorization. The geometry is in hyporheic.geo.
 *
 *   cmake -S . -B build && cmake --build build
 *   build/examples/hyporheic tests/data
 *
 * A second argument, paper, shows what the published scheme makes of such a bed.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/example.h"

static const double density = 1000;       /* kg/m3 */
static const double gravity = 9.81;       /* m/s2 */
static const double viscosity = 1e-3;     /* Pa s */
static const double eddy_viscosity = 1;   /* Pa s */
static const double permeability = 1e-10; /* m2: coarse sand */
static const double slope = 2e-4;
static const double depth = 0.3;         /* m */
static const double atmosphere = 101325; /* Pa */
static const double seconds_a_day = 86400;

static int hydrostatic(void *user, sdhdg_index n, const double *points, const sdhdg_index *entity,
                       double time, double *values) {
  (void)user, (void)entity, (void)time;
  for (sdhdg_index i = 0; i < n; ++i) {
    values[i] = atmosphere + density * gravity * (depth - points[2 * i + 1]);
  }
  return 0;
}

static void set_data(sdhdg_solver *solver) {
  const double weight[2] = {density * gravity * slope, -density * gravity};
  check(solver, sdhdg_set_constant(solver, SDHDG_BODY_FORCE, SDHDG_ALL, 2, weight));
  set_scalar(solver, SDHDG_VISCOSITY, cell_tag(solver, "stokes"), eddy_viscosity);
  set_scalar(solver, SDHDG_VISCOSITY, cell_tag(solver, "darcy"), viscosity);
  set_scalar(solver, SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
  set_scalar(solver, SDHDG_BC_SLIP, facet_tag(solver, "surface"), 0);
  const int ends[2] = {facet_tag(solver, "upstream"), facet_tag(solver, "downstream")};
  for (int i = 0; i < 2; ++i) {
    check(solver,
          sdhdg_set_callback(solver, SDHDG_BC_OUTLET_PRESSURE, ends[i], 1, hydrostatic, NULL));
  }
}

/* A term of the sand's budget, in m2/day: m3/day for each metre of the stream's width. */
static double sand_budget(const sdhdg_solver *solver, int term) {
  double rate = 0;
  check(solver, sdhdg_get_budget(solver, SDHDG_DARCY, SDHDG_ALL, term, &rate));
  return rate * seconds_a_day;
}

/* Solves for groundwater that rises at `upwelling` m/day. Returns whether the budget closes. */
static int run_case(sdhdg_solver *solver, double upwelling) {
  char label[64];
  snprintf(label, sizeof label, "with groundwater rising at %g m/day", upwelling);
  set_scalar(solver, SDHDG_BC_FLUX, facet_tag(solver, "aquifer"), -upwelling / seconds_a_day);
  solve_with_progress(solver, label);

  const double down = sand_budget(solver, SDHDG_BUDGET_EXCHANGE_IN);
  const double up = sand_budget(solver, SDHDG_BUDGET_EXCHANGE_OUT);
  const double imbalance = sand_budget(solver, SDHDG_BUDGET_IMBALANCE);
  /* Hyporheic water both comes from the stream and returns to it. */
  printf("%11.2f %12.5f %12.5f %12.5f %12.1e\n", upwelling, down, up, fmin(down, up), imbalance);
  fflush(stdout);
  return fabs(imbalance) <= 1e-10 * (down + up);
}

int main(int argc, char **argv) {
  sdhdg_solver *solver = open_mesh(mesh_folder(argc, argv), "hyporheic");
  if (argc > 2) check(solver, sdhdg_set_option(solver, "scheme", argv[2]));
  set_data(solver);

  printf("%11s %12s %12s %12s %12s\n", "groundwater", "into bed", "out of bed", "hyporheic",
         "imbalance");
  printf("%11s %12s %12s %12s %12s\n", "m/day, up", "m2/day", "m2/day", "m2/day", "m2/day");
  const double upwelling[] = {0.05, 0.02, 0.01, 0, -0.01};
  int closes = 1;
  for (size_t i = 0; i < sizeof upwelling / sizeof *upwelling; ++i) {
    closes &= run_case(solver, upwelling[i]);
  }

  double discharge = 0, drag[2] = {0, 0}, factorizations = 0;
  check(solver, sdhdg_get_total_flux(solver, facet_tag(solver, "downstream"), &discharge));
  check(solver, sdhdg_get_force(solver, facet_tag(solver, "bed"), 2, drag));
  check(solver, sdhdg_get_statistic(solver, "factorizations", &factorizations));
  printf("Discharge %.4f m2/s, drag on the bed %.3f N/m, factorizations %.0f.\n", discharge,
         drag[0], factorizations);

  check(solver, sdhdg_write_vtu(solver, "hyporheic.vtu"));
  check(solver, sdhdg_write_interface_vtu(solver, "hyporheic_bed.vtu"));
  printf("Wrote the last case to hyporheic.vtu and hyporheic_bed.vtu.\n");
  sdhdg_destroy(&solver);
  if (!closes) fprintf(stderr, "The sand's water budget does not close.\n");
  return closes ? EXIT_SUCCESS : EXIT_FAILURE;
}
