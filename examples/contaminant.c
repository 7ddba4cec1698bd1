/* A contaminant that a stream carries into its bed, which it clogs. The library solves the flow of
 * stream_bed.c, in the paper's units. This program owns the transport:
 *
 *   phi dc/dt + div(u c) = -ds/dt     c is dissolved; phi is the porosity, and 1 in the stream
 *   ds/dt = lambda phi c              s is deposited, in the bed only
 *   kappa = kappa_0 / (1 + s / s_0)^3
 *
 * c starts at 0 and is 1 at the inlet. Each step solves the flow, then carries c on its face fluxes
 * by explicit upwind finite volumes, then updates kappa. Since the fluxes balance in every cell, c
 * stays between 0 and 1. Since only kappa changes, the Stokes side is factored once.
 *
 *   cmake -S . -B build && cmake --build build
 *   build/examples/contaminant tests/data
 *   paraview contaminant.pvd
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/example.h"
#include "common/paper_stream.h"

static const double bed_porosity = 0.4;
static const double deposition_rate = 1;     /* lambda */
static const double clogging_deposit = 0.05; /* s_0 */
static const double step_size = 2;
static const int step_count = 10;

typedef struct {
  double volume, porosity, deposition_rate, clean_mobility;
  double concentration, deposit;
  double gain; /* the net inflow, of water or of contaminant, while it is being summed */
} Cell;

typedef struct {
  sdhdg_index cell_count, face_count;
  Cell *cells;
  double *mobility;        /* [cell] */
  sdhdg_index *face_cells; /* [face][2]; the second is SDHDG_NONE on the boundary */
  double *flux;            /* [face]: out of its first cell */
  double *outside;         /* [face]: the concentration of water that enters the mesh there */
  double entered, left;    /* contaminant through the boundary so far */
} Transport;

static void *zeros(sdhdg_index count, size_t size) {
  void *array = calloc(count, size);
  if (array) return array;
  fputs("Out of memory.\n", stderr);
  exit(EXIT_FAILURE);
}

static void set_flow_data(sdhdg_solver *solver) {
  const int inlet = facet_tag(solver, "stokes_left"), outlet = facet_tag(solver, "stokes_right");
  const double mu = 0.1, no_traction[2] = {0, 0};
  /* The default, "auto", decides by the sizes of the Stokes region and the interface. */
  check(solver, sdhdg_set_option(solver, "keep_stokes_factors", "on"));
  set_scalar(solver, SDHDG_VISCOSITY, SDHDG_ALL, mu);
  set_scalar(solver, SDHDG_SLIP_COEFFICIENT, SDHDG_ALL, 0.5 / sqrt(mu));
  check(solver, sdhdg_set_callback(solver, SDHDG_BC_VELOCITY, inlet, 2, stream_inflow, NULL));
  check(solver, sdhdg_set_constant(solver, SDHDG_BC_TRACTION, outlet, 2, no_traction));
  set_scalar(solver, SDHDG_BC_SLIP, facet_tag(solver, "stokes_top"), 0);
  set_scalar(solver, SDHDG_BC_PRESSURE, facet_tag(solver, "darcy_bottom"), -0.05);
}

static void read_cells(const sdhdg_solver *solver, Transport *t) {
  const sdhdg_index n = t->cell_count;
  const int bed = cell_tag(solver, "darcy");
  int *tags = zeros(n, sizeof *tags);
  double *volumes = zeros(n, sizeof *volumes), *centroids = zeros(2 * n, sizeof *centroids);
  check(solver, sdhdg_get_cells(solver, n, tags, volumes, centroids));
  t->cells = zeros(n, sizeof *t->cells);
  t->mobility = zeros(n, sizeof *t->mobility);
  bed_mobility(NULL, n, centroids, NULL, 0, t->mobility);
  for (sdhdg_index i = 0; i < n; ++i) {
    t->cells[i] = (Cell){.volume = volumes[i],
                         .porosity = tags[i] == bed ? bed_porosity : 1,
                         .deposition_rate = tags[i] == bed ? deposition_rate : 0,
                         .clean_mobility = t->mobility[i]};
  }
  free(tags), free(volumes), free(centroids);
}

static void read_faces(const sdhdg_solver *solver, Transport *t) {
  t->face_cells = zeros(2 * t->face_count, sizeof *t->face_cells);
  t->flux = zeros(t->face_count, sizeof *t->flux);
  t->outside = zeros(t->face_count, sizeof *t->outside);
  check(solver, sdhdg_get_faces(solver, t->face_count, NULL, t->face_cells));

  const int inlet = facet_tag(solver, "stokes_left");
  sdhdg_index count = 0;
  check(solver, sdhdg_get_facet_count(solver, inlet, &count));
  sdhdg_index *faces = zeros(count, sizeof *faces);
  check(solver, sdhdg_get_facet_faces(solver, inlet, count, faces));
  for (sdhdg_index i = 0; i < count; ++i) t->outside[faces[i]] = 1;
  free(faces);
}

static void solve_flow(sdhdg_solver *solver, Transport *t) {
  for (sdhdg_index i = 0; i < t->cell_count; ++i) {
    const Cell *cell = &t->cells[i];
    t->mobility[i] = cell->clean_mobility / pow(1 + cell->deposit / clogging_deposit, 3);
  }
  /* The entries of the stream's cells are ignored. */
  check(solver, sdhdg_set_array(solver, SDHDG_MOBILITY, SDHDG_ALL, 1, t->cell_count, t->mobility));
  check(solver, sdhdg_solve(solver));
  check(solver, sdhdg_get_face_flux(solver, t->face_count, t->flux));
}

/* The longest explicit step in which no cell loses more than it holds. */
static double stable_step(Transport *t) {
  for (sdhdg_index i = 0; i < t->cell_count; ++i) t->cells[i].gain = 0;
  for (sdhdg_index f = 0; f < t->face_count; ++f) {
    const sdhdg_index upwind = t->face_cells[2 * f + (t->flux[f] < 0)];
    if (upwind != SDHDG_NONE) t->cells[upwind].gain -= fabs(t->flux[f]);
  }
  double fastest = 0;
  for (const Cell *cell = t->cells; cell < t->cells + t->cell_count; ++cell) {
    fastest = fmax(fastest, cell->deposition_rate - cell->gain / (cell->porosity * cell->volume));
  }
  return 1 / fastest;
}

static void upwind_step(Transport *t, double dt) {
  for (sdhdg_index i = 0; i < t->cell_count; ++i) t->cells[i].gain = 0;
  for (sdhdg_index f = 0; f < t->face_count; ++f) {
    const sdhdg_index from = t->face_cells[2 * f + (t->flux[f] < 0)];
    const sdhdg_index to = t->face_cells[2 * f + (t->flux[f] >= 0)];
    const double upwind = from == SDHDG_NONE ? t->outside[f] : t->cells[from].concentration;
    const double carried = fabs(t->flux[f]) * upwind;
    if (from == SDHDG_NONE) t->entered += dt * carried;
    if (from != SDHDG_NONE) t->cells[from].gain -= carried;
    if (to == SDHDG_NONE) t->left += dt * carried;
    if (to != SDHDG_NONE) t->cells[to].gain += carried;
  }
  for (Cell *cell = t->cells; cell < t->cells + t->cell_count; ++cell) {
    const double settled = dt * cell->deposition_rate * cell->porosity * cell->concentration;
    cell->concentration += (dt * cell->gain / cell->volume - settled) / cell->porosity;
    cell->deposit += settled;
  }
}

/* Prints the contaminant's budget. Returns whether it closes, with c between 0 and 1. */
static int report(const sdhdg_solver *solver, const Transport *t, double time) {
  double dissolved = 0, deposited = 0, seepage = 0;
  int is_bounded = 1;
  for (const Cell *cell = t->cells; cell < t->cells + t->cell_count; ++cell) {
    dissolved += cell->volume * cell->porosity * cell->concentration;
    deposited += cell->volume * cell->deposit;
    is_bounded &= cell->concentration >= -1e-10 && cell->concentration <= 1 + 1e-10;
  }
  const double imbalance = t->entered - t->left - dissolved - deposited;
  check(solver, sdhdg_get_total_flux(solver, facet_tag(solver, "interface"), &seepage));
  printf("%5.1f %10.5f %10.5f %10.5f %10.5f %10.5f %10.1e\n", time, seepage, t->entered, t->left,
         dissolved, deposited, imbalance);
  fflush(stdout);
  return is_bounded && fabs(imbalance) <= 1e-10 * t->entered;
}

int main(int argc, char **argv) {
  sdhdg_solver *solver = open_mesh(mesh_folder(argc, argv), "square_2430");
  set_flow_data(solver);
  Transport t = {0};
  check(solver, sdhdg_get_mesh_size(solver, NULL, NULL, &t.cell_count, &t.face_count));
  read_cells(solver, &t);
  read_faces(solver, &t);

  printf("%5s %10s %10s %10s %10s %10s %10s\n", "time", "seepage", "entered", "left", "dissolved",
         "deposited", "imbalance");
  int is_sound = 1;
  for (int step = 0; step < step_count; ++step) {
    /* The flow is steady at each moment, so it needs a clock for the series but no time step. */
    check(solver, sdhdg_set_time(solver, step * step_size));
    solve_flow(solver, &t);
    check(solver, sdhdg_write_series(solver, "contaminant.pvd"));
    const int substeps = (int)ceil(step_size / stable_step(&t));
    for (int i = 0; i < substeps; ++i) upwind_step(&t, step_size / substeps);
    is_sound &= report(solver, &t, (step + 1) * step_size);
  }

  double all = 0, stokes = 0;
  check(solver, sdhdg_get_statistic(solver, "factorizations", &all));
  check(solver, sdhdg_get_statistic(solver, "stokes_factorizations", &stokes));
  printf("Factorizations: %.0f, of which the Stokes side took part in %.0f.\n", all, stokes);
  printf("Wrote the flow and the mobility to contaminant.pvd.\n");
  free(t.cells), free(t.mobility), free(t.face_cells), free(t.flux), free(t.outside);
  sdhdg_destroy(&solver);
  if (!is_sound) fprintf(stderr, "The contaminant's budget does not close, or c left [0, 1].\n");
  return is_sound ? EXIT_SUCCESS : EXIT_FAILURE;
}
