/* A pond on a sand aquifer, in a vertical section. docs/tutorial.md explains each step.
 *
 *   pond:     -div(2 mu eps(u) - p I) = 0,  div u = 0
 *   aquifer:  u = -kappa grad p,            div u = q
 *
 * Here p is rho g times the head. Groundwater flows in through one end of the pond's bed and out
 * through the other. A drain then draws the pond down.
 *
 *   cmake -S . -B build && cmake --build build
 *   build/examples/tutorial
 */
#include <sdhdg.h>
#include <stdio.h>
#include <stdlib.h>

static const double weight = 9810; /* rho g, in Pa for each metre of head */
static const double day = 86400;   /* s */
enum { POND = 1, SAND = 2, INACTIVE = -1 };

static sdhdg_solver *solver = NULL;

static void check(int status) {
  if (status == SDHDG_OK) return;
  fprintf(stderr, "%s\n", sdhdg_last_error(solver));
  exit(EXIT_FAILURE);
}

static void warn(void *user, int level, const char *message) {
  (void)user;
  if (level == SDHDG_LOG_WARNING) fprintf(stderr, "warning: %s\n", message);
}

static void set(int quantity, int tag, double value) {
  check(sdhdg_set_constant(solver, quantity, tag, 1, &value));
}

static void make_mesh(void) {
  enum { COLUMNS = 50, LAYERS = 22, CELLS = COLUMNS * LAYERS };
  double x[COLUMNS + 1], y[LAYERS + 1];
  int tags[CELLS];
  for (int i = 0; i <= COLUMNS; ++i) x[i] = 2.0 * i;
  for (int j = 0; j <= LAYERS; ++j) y[j] = j;
  for (int j = 0; j < LAYERS; ++j) {
    for (int i = 0; i < COLUMNS; ++i) {
      const int in_pond = x[i] >= 30 && x[i] < 70;
      tags[j * COLUMNS + i] = y[j] < 20 ? SAND : in_pond ? POND : INACTIVE;
    }
  }
  check(sdhdg_set_grid(solver, COLUMNS + 1, x, LAYERS + 1, y, 0, NULL, CELLS, tags));
  check(sdhdg_set_region(solver, POND, SDHDG_STOKES));
  check(sdhdg_set_region(solver, SAND, SDHDG_DARCY));
}

static void set_materials(void) {
  const double sand = 10 / day, silt = 0.2 / day; /* hydraulic conductivities, in m/s */
  const double silt_thickness = 0.1;              /* m */
  set(SDHDG_VISCOSITY, SDHDG_ALL, 1e-3);
  set(SDHDG_MOBILITY, SAND, sand / weight);
  set(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, weight * silt_thickness / silt);
}

static void set_boundaries(void) {
  const double recharge = 0.001 / day; /* m/s */
  set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, weight * 22.2);
  set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, weight * 21.8);
  set(SDHDG_BC_FLUX, SDHDG_SIDE_INACTIVE, -recharge);
  set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
}

/* A term of the aquifer's budget, in m3/day for each metre across the section. */
static double budget(int term) {
  double rate = 0;
  check(sdhdg_get_budget(solver, SDHDG_DARCY, SDHDG_ALL, term, &rate));
  return rate * day;
}

static void report(const char *title) {
  const double in_pond[2] = {50, 21};
  double pressure = 0;
  check(sdhdg_evaluate(solver, SDHDG_STOKES, 1, in_pond, NULL, &pressure));
  printf("%s: the pond stands at %.2f m\n", title, pressure / weight);
  printf("  %-10s %6s %6s\n", "m2/day", "in", "out");
  printf("  %-10s %6.2f %6.2f\n", "boundaries", budget(SDHDG_BUDGET_BOUNDARY_IN),
         budget(SDHDG_BUDGET_BOUNDARY_OUT));
  printf("  %-10s %6.2f %6.2f\n", "pond", budget(SDHDG_BUDGET_EXCHANGE_IN),
         budget(SDHDG_BUDGET_EXCHANGE_OUT));
  printf("  %-10s %6.2f\n", "drain", budget(SDHDG_BUDGET_WELLS));
}

static void pump(void) {
  const double drain[2] = {81, 8.3};
  check(sdhdg_set_well(solver, 1, 1, drain));
  check(sdhdg_set_well_rate(solver, 1, -1 / day));
}

int main(void) {
  check(sdhdg_create(&solver));
  check(sdhdg_set_log_callback(solver, warn, NULL));
  make_mesh();
  set_materials();
  set_boundaries();
  check(sdhdg_solve(solver));
  report("Undisturbed");

  pump();
  check(sdhdg_solve(solver));
  report("Pumped");

  check(sdhdg_write_vtu(solver, "tutorial.vtu"));
  sdhdg_destroy(&solver);
  return EXIT_SUCCESS;
}
