#include "example.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void check(const sdhdg_solver *solver, int status) {
  if (status == SDHDG_OK) return;
  fprintf(stderr, "error %d: %s\n", status, sdhdg_last_error(solver));
  exit(EXIT_FAILURE);
}

const char *mesh_folder(int argc, char **argv) { return argc > 1 ? argv[1] : "tests/data"; }

sdhdg_solver *open_mesh(const char *folder, const char *name) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%s.msh", folder, name);
  sdhdg_solver *solver = NULL;
  check(NULL, sdhdg_create(&solver));
  check(solver, sdhdg_read_gmsh(solver, path));
  check(solver, sdhdg_set_region(solver, cell_tag(solver, "stokes"), SDHDG_STOKES));
  check(solver, sdhdg_set_region(solver, cell_tag(solver, "darcy"), SDHDG_DARCY));
  return solver;
}

int cell_tag(const sdhdg_solver *solver, const char *name) {
  int tag = 0;
  check(solver, sdhdg_find_cell_tag(solver, name, &tag));
  return tag;
}

int facet_tag(const sdhdg_solver *solver, const char *name) {
  int tag = 0;
  check(solver, sdhdg_find_facet_tag(solver, name, &tag));
  return tag;
}

void set_scalar(sdhdg_solver *solver, int quantity, int tag, double value) {
  check(solver, sdhdg_set_constant(solver, quantity, tag, 1, &value));
}

#define CLEAR_LINE "\r\033[K"

static int show_progress(void *label, const char *stage, double fraction) {
  fprintf(stderr, CLEAR_LINE "Solving %s: %s, %.0f%%", *(const char **)label, stage,
          100 * fraction);
  return 0; /* nonzero would cancel the solve */
}

void solve_with_progress(sdhdg_solver *solver, const char *label) {
  const int on_terminal = isatty(STDERR_FILENO);
  if (on_terminal) {
    check(solver, sdhdg_set_progress_callback(solver, show_progress, (void *)&label));
  } else {
    fprintf(stderr, "Solving %s\n", label);
  }
  const int status = sdhdg_solve(solver);
  if (on_terminal) fputs(CLEAR_LINE, stderr);
  check(solver, status);
  check(solver, sdhdg_set_progress_callback(solver, NULL, NULL));
}
