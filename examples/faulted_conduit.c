/* A karst conduit that crosses a fault, in a corner-point grid.
 *
 *   conduit:    -div(2 mu eps(u) - p I) = 0,  div u = 0
 *   limestone:  u = -(K / mu) grad p,         div u = 0
 *
 * Here p is rho g times the head. Rain recharges a block 100 m long and 40 m wide, and a conduit
 * of 0.5 by 0.5 m drains it to a spring in the east. Halfway, a dipping fault drops the beds by
 * 1.2 to 3.2 m. The conduit goes on in a higher bed, and its two parts overlap by 0.3 m.
 *
 *   cmake -S . -B build && cmake --build build
 *   build/examples/faulted_conduit
 *
 * scripts/plot runs it too, and draws docs/faulted_conduit.png from the result.
 */
#include <stdio.h>
#include <stdlib.h>

#include "common/example.h"

enum { NX = 8, NY = 6, NZ = 7 };
enum { CONDUIT = 1, LIMESTONE = 2 };

static const double x[NX + 1] = {0, 25, 42, 48, 50, 52, 58, 75, 100};
static const double y[NY + 1] = {-20, -3, -0.25, 0, 0.25, 3, 20};
static const double bed_top[NZ + 1] = {0, -1.5, -1.75, -2, -3.5, -3.75, -4, -6};
static const double litres_a_day = 1000 * 86400.0; /* in 1 m3/s */

static int is_east(int i) { return i >= NX / 2; }

static int tag_of(int i, int j, int k) {
  const int first_bed = is_east(i) ? 1 : 4;
  return (j == 2 || j == 3) && (k == first_bed || k == first_bed + 1) ? CONDUIT : LIMESTONE;
}

static void set_grid(sdhdg_solver *solver) {
  static double coord[NY + 1][NX + 1][6], zcorn[2 * NZ][2 * NY][2 * NX];
  static int tags[NZ][NY][NX];
  for (int j = 0; j <= NY; ++j) {
    for (int i = 0; i <= NX; ++i) {
      const double lean = i == 0 || i == NX ? 0 : 5; /* the fault dips at 63 degrees */
      const double ends[6] = {x[i], y[j], 0, x[i] + lean, y[j], -10};
      for (int n = 0; n < 6; ++n) coord[j][i][n] = ends[n];
    }
  }
  /* Each cell has its own eight corners, so these indices count half cells. */
  for (int k = 0; k < 2 * NZ; ++k) {
    for (int j = 0; j < 2 * NY; ++j) {
      for (int i = 0; i < 2 * NX; ++i) {
        const double drop = is_east(i / 2) ? 2.2 + 0.05 * y[(j + 1) / 2] : 0;
        zcorn[k][j][i] = bed_top[(k + 1) / 2] - drop;
        tags[k / 2][j / 2][i / 2] = tag_of(i / 2, j / 2, k / 2);
      }
    }
  }
  check(solver, sdhdg_set_corner_point_grid(solver, NX, NY, NZ, &coord[0][0][0], &zcorn[0][0][0],
                                            &tags[0][0][0]));
}

/* All cells are active, so a cell's number is its place in the grid. */
static int tag_of_cell(sdhdg_index cell) {
  return tag_of((int)(cell % NX), (int)(cell / NX % NY), (int)(cell / NX / NY));
}

/* Prints the flux between each pair of conduit cells on the fault, and the sum over all others. */
static void print_fault_fluxes(const sdhdg_solver *solver) {
  sdhdg_index count = 0;
  check(solver, sdhdg_get_mesh_size(solver, NULL, NULL, NULL, &count));
  sdhdg_index *cells = malloc(2 * count * sizeof *cells);
  double *flux = malloc(count * sizeof *flux);
  if (cells == NULL || flux == NULL) exit(EXIT_FAILURE);
  check(solver, sdhdg_get_face_numbers(solver, count, NULL, cells));
  check(solver, sdhdg_get_face_flux(solver, count, flux));

  double elsewhere = 0;
  printf("Eastward across the fault, in litres a day:\n");
  for (sdhdg_index face = 0; face < count; ++face) {
    const sdhdg_index *pair = cells + 2 * face;
    if (pair[1] == SDHDG_NONE) continue;
    const int sign = is_east((int)(pair[1] % NX)) - is_east((int)(pair[0] % NX));
    if (sign == 0) continue;
    const int west = (int)pair[sign < 0], east = (int)pair[sign > 0];
    const double eastward = sign * flux[face] * litres_a_day;
    if (tag_of_cell(west) == CONDUIT && tag_of_cell(east) == CONDUIT) {
      printf("  conduit, row %d, bed %d to bed %d %8.1f\n", west / NX % NY, west / NX / NY,
             east / NX / NY, eastward);
    } else {
      elsewhere += eastward;
    }
  }
  printf("  all other pairs of cells       %8.1f\n", elsewhere);
  free(cells);
  free(flux);
}

int main(void) {
  const double recharge = 1 / litres_a_day; /* 1 mm a day */
  sdhdg_solver *solver = NULL;
  check(solver, sdhdg_create(&solver));
  set_grid(solver);
  check(solver, sdhdg_set_region(solver, CONDUIT, SDHDG_STOKES));
  check(solver, sdhdg_set_region(solver, LIMESTONE, SDHDG_DARCY));
  set_scalar(solver, SDHDG_VISCOSITY, SDHDG_ALL, 1e-3);
  set_scalar(solver, SDHDG_PERMEABILITY, LIMESTONE, 1e-13);
  /* Z_MIN is the side at the first k: here the ground. */
  set_scalar(solver, SDHDG_BC_FLUX, SDHDG_SIDE_Z_MIN, -recharge);
  set_scalar(solver, SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, 0);
  solve_with_progress(solver, "the conduit");

  double rain = 0, spring = 0;
  print_fault_fluxes(solver);
  check(solver, sdhdg_get_total_flux(solver, SDHDG_SIDE_Z_MIN, &rain));
  check(solver, sdhdg_get_total_flux(solver, SDHDG_SIDE_X_MAX, &spring));
  printf("Recharge %.1f, spring %.1f\n", -rain * litres_a_day, spring * litres_a_day);
  check(solver, sdhdg_write_vtu(solver, "faulted_conduit.vtu"));
  printf("Wrote faulted_conduit.vtu.\n");
  sdhdg_destroy(&solver);
  return 0;
}
