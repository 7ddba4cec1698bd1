/* The convergence table of Cesmelioglu, Rhebergen and Wells, "An embedded-hybridized
 * discontinuous Galerkin method for the coupled Stokes-Darcy system" (section 6.1, Table 1).
 *
 *   y > 1/2:  -div(2 mu eps(u) - p I) = f,  div u = 0
 *   y < 1/2:  u / kappa + grad p = 0,       div u = q
 *
 * On the unit square, with s = sin(pi x) exp(y/2) and c = cos(pi x) exp(y/2), the solution is
 *
 *   y > 1/2:  u = (-s / (2 pi^2), c / pi),  p = (mu - 2 / kappa) c / pi
 *   y < 1/2:  u = (-2 s, c / pi),           p = -2 c / (kappa pi)
 *
 * with slip friction gamma = mu (1 + 4 pi^2) / 2. The velocity is given on the Stokes boundary and
 * the pressure on the bottom. The program fails if an error is over 1.5 times the paper's.
 *
 *   cmake -S . -B build && cmake --build build
 *   build/examples/convergence tests/data
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/example.h"

enum { REGIONS = 2, CASES = 4, MESHES = 4 };

typedef struct {
  double mu, kappa;
} Parameters;

typedef struct {
  double velocity, pressure, divergence; /* L2 norms over one region */
} Errors;

typedef struct {
  Errors errors[REGIONS][CASES][MESHES];
  double normal_jump; /* the largest */
} Table;

static const int regions[REGIONS] = {SDHDG_STOKES, SDHDG_DARCY};
static const Parameters cases[CASES] = {{1, 1}, {1e-6, 1}, {1, 1e3}, {1e-6, 1e3}};
static const int cells[MESHES] = {170, 624, 2430, 9550};

/* The figures that the paper's authors give, on their own meshes. */
static const int paper_cells[MESHES] = {152, 578, 2416, 9580};
static const Errors paper[REGIONS][CASES][MESHES] = {
    {
        {{1.7e-6, 2.9e-4, 2.3e-14},
         {8.4e-8, 3.6e-5, 4.8e-14},
         {4.4e-9, 4.5e-6, 9.3e-14},
         {2.3e-10, 5.6e-7, 1.9e-13}},
        {{9.0e-6, 5.1e-5, 7.5e-12},
         {1.2e-7, 6.1e-6, 7.0e-12},
         {4.5e-9, 7.4e-7, 7.0e-12},
         {2.3e-10, 9.0e-8, 6.9e-12}},
        {{1.7e-6, 2.9e-4, 2.3e-14},
         {8.4e-8, 3.6e-5, 4.8e-14},
         {4.4e-9, 4.5e-6, 9.3e-14},
         {2.3e-10, 5.6e-7, 1.9e-13}},
        {{1.6e-6, 5.1e-8, 1.3e-14},
         {8.3e-8, 6.1e-9, 1.4e-14},
         {4.4e-9, 7.4e-10, 5.6e-14},
         {2.3e-10, 9.0e-11, 4.9e-14}},
    },
    {
        {{3.1e-6, 3.5e-5, 1.2e-12},
         {2.0e-7, 4.7e-6, 3.7e-12},
         {1.2e-8, 5.8e-7, 1.5e-11},
         {7.5e-10, 7.3e-8, 6.0e-11}},
        {{3.0e-6, 3.5e-5, 9.4e-13},
         {2.0e-7, 4.7e-6, 3.6e-12},
         {1.2e-8, 5.8e-7, 1.5e-11},
         {7.5e-10, 7.3e-8, 5.9e-11}},
        {{3.1e-6, 3.5e-8, 2.1e-12},
         {2.0e-7, 4.7e-9, 3.6e-12},
         {1.2e-8, 5.8e-10, 1.0e-10},
         {7.5e-10, 7.3e-11, 6.2e-11}},
        {{3.1e-6, 3.5e-8, 1.9e-12},
         {2.0e-7, 4.7e-9, 3.6e-12},
         {1.2e-8, 5.8e-10, 1.4e-10},
         {7.5e-10, 7.3e-11, 6.3e-11}},
    },
};

typedef enum {
  STOKES_VELOCITY,
  DARCY_VELOCITY,
  FORCE,
  STOKES_PRESSURE,
  DARCY_PRESSURE,
  SOURCE,
  FORMULAS
} Formula;

/* Every formula is a multiple of c, or a vector of multiples of s and c. */
typedef struct {
  int components;
  double s_factor, c_factor;
} Wave;

static int wave_values(void *user, sdhdg_index n, const double *points, const sdhdg_index *entity,
                       double time, double *values) {
  (void)entity, (void)time;
  const Wave *wave = user;
  for (sdhdg_index i = 0; i < n; ++i) {
    const double x = points[2 * i], growth = exp(points[2 * i + 1] / 2);
    if (wave->components == 2) *values++ = wave->s_factor * sin(PI * x) * growth;
    *values++ = wave->c_factor * cos(PI * x) * growth;
  }
  return 0;
}

static void make_waves(Parameters parameters, Wave waves[FORMULAS]) {
  const double mu = parameters.mu, kappa = parameters.kappa;
  const double pressure = (mu - 2 / kappa) / PI;
  const double laplacian = 0.25 - PI * PI;
  waves[STOKES_VELOCITY] = (Wave){2, -1 / (2 * PI * PI), 1 / PI};
  waves[DARCY_VELOCITY] = (Wave){2, -2, 1 / PI};
  waves[FORCE] = (Wave){2, mu * laplacian / (2 * PI * PI) - PI * pressure,
                        -mu * laplacian / PI + pressure / 2};
  waves[STOKES_PRESSURE] = (Wave){1, 0, pressure};
  waves[DARCY_PRESSURE] = (Wave){1, 0, -2 / (kappa * PI)};
  waves[SOURCE] = (Wave){1, 0, 1 / (2 * PI) - 2 * PI};
}

static void set_wave(sdhdg_solver *solver, int quantity, int tag, Wave *wave) {
  check(solver, sdhdg_set_callback(solver, quantity, tag, wave->components, wave_values, wave));
}

/* The Darcy sides need no condition: the exact flux there is zero, which is the default. */
static void set_data(sdhdg_solver *solver, Parameters parameters, Wave waves[FORMULAS]) {
  set_scalar(solver, SDHDG_VISCOSITY, SDHDG_ALL, parameters.mu);
  set_scalar(solver, SDHDG_MOBILITY, SDHDG_ALL, parameters.kappa);
  set_scalar(solver, SDHDG_SLIP_FRICTION, SDHDG_ALL, parameters.mu * (1 + 4 * PI * PI) / 2);
  set_wave(solver, SDHDG_BODY_FORCE, cell_tag(solver, "stokes"), &waves[FORCE]);
  set_wave(solver, SDHDG_SOURCE, SDHDG_ALL, &waves[SOURCE]);
  set_wave(solver, SDHDG_BC_VELOCITY, SDHDG_ALL, &waves[STOKES_VELOCITY]);
  set_wave(solver, SDHDG_BC_PRESSURE, facet_tag(solver, "darcy_bottom"), &waves[DARCY_PRESSURE]);
}

static Errors measure(const sdhdg_solver *solver, int region, Wave waves[FORMULAS]) {
  Wave *velocity = &waves[region == SDHDG_STOKES ? STOKES_VELOCITY : DARCY_VELOCITY];
  Wave *pressure = &waves[region == SDHDG_STOKES ? STOKES_PRESSURE : DARCY_PRESSURE];
  Errors errors;
  check(solver, sdhdg_get_l2_error(solver, SDHDG_FIELD_VELOCITY, region, wave_values, velocity,
                                   &errors.velocity));
  check(solver, sdhdg_get_l2_error(solver, SDHDG_FIELD_PRESSURE, region, wave_values, pressure,
                                   &errors.pressure));
  check(solver, sdhdg_get_divergence_defect(solver, region, &errors.divergence));
  return errors;
}

/* One solver serves all four cases, so that they share the analysis of the mesh. */
static void run_mesh(const char *folder, int mesh, Table *table) {
  char name[32], label[96];
  snprintf(name, sizeof name, "square_%d", cells[mesh]);
  sdhdg_solver *solver = open_mesh(folder, name);
  check(solver, sdhdg_set_option(solver, "order", "3"));
  Wave waves[FORMULAS];
  for (int i = 0; i < CASES; ++i) {
    make_waves(cases[i], waves);
    set_data(solver, cases[i], waves);
    snprintf(label, sizeof label, "%s, mu = %g, kappa = %g", name, cases[i].mu, cases[i].kappa);
    solve_with_progress(solver, label);
    for (int r = 0; r < REGIONS; ++r)
      table->errors[r][i][mesh] = measure(solver, regions[r], waves);
    double jump = 0;
    check(solver, sdhdg_get_normal_jump(solver, SDHDG_ALL, &jump));
    table->normal_jump = fmax(table->normal_jump, jump);
  }
  sdhdg_destroy(&solver);
}

/* Prints an error, its rate and the paper's. Returns 1 if it is over 1.5 times the paper's. */
static int print_error(int mesh, double error, double coarser_error, double paper_error) {
  printf("  %8.1e", error);
  if (mesh == 0) {
    printf("     ");
  } else {
    printf(" %4.1f", 2 * log(coarser_error / error) / log((double)cells[mesh] / cells[mesh - 1]));
  }
  const int misses = !(error <= 1.5 * paper_error);
  printf(" (%7.1e)%c", paper_error, misses ? '!' : ' ');
  return misses;
}

static int print_region(const Table *table, int r) {
  int misses = 0;
  printf("\n%s region\n%12s  %8s rate %11s %8s rate %11s %10s\n",
         regions[r] == SDHDG_STOKES ? "Stokes" : "Darcy", "cells       ", "velocity", "",
         "pressure", "", "div u - q");
  for (int i = 0; i < CASES; ++i) {
    printf("mu = %g, kappa = %g\n", cases[i].mu, cases[i].kappa);
    for (int mesh = 0; mesh < MESHES; ++mesh) {
      const Errors own = table->errors[r][i][mesh], theirs = paper[r][i][mesh];
      const Errors coarser = table->errors[r][i][mesh > 0 ? mesh - 1 : 0];
      printf("%5d (%4d)", cells[mesh], paper_cells[mesh]);
      misses += print_error(mesh, own.velocity, coarser.velocity, theirs.velocity);
      misses += print_error(mesh, own.pressure, coarser.pressure, theirs.pressure);
      printf("  %9.1e (%7.1e)\n", own.divergence, theirs.divergence);
    }
  }
  return misses;
}

int main(int argc, char **argv) {
  Table table = {0};
  for (int mesh = 0; mesh < MESHES; ++mesh) run_mesh(mesh_folder(argc, argv), mesh, &table);

  printf("L2 errors at degree 3. In brackets: Table 1 of Cesmelioglu, Rhebergen and Wells.\n");
  int misses = 0;
  for (int r = 0; r < REGIONS; ++r) misses += print_region(&table, r);
  printf("\nThe jump in normal velocity is at most %.1e.\n", table.normal_jump);
  if (misses > 0) {
    printf("%d errors, marked '!', are over 1.5 times the paper's.\n", misses);
    return EXIT_FAILURE;
  }
  printf("Every error is at most 1.5 times the paper's.\n");
  return EXIT_SUCCESS;
}
