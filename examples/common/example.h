/* What the C examples share: error checks, meshes and a progress line. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <sdhdg.h>

#define PI 3.14159265358979323846

/* Ends the program with the solver's message unless `status` is SDHDG_OK. */
void check(const sdhdg_solver *solver, int status);

/* The program's first argument, or else "tests/data". */
const char *mesh_folder(int argc, char **argv);

/* A solver on FOLDER/NAME.msh, whose cells are named "stokes" and "darcy". */
sdhdg_solver *open_mesh(const char *folder, const char *name);

/* The tag with a physical name in the mesh file. */
int cell_tag(const sdhdg_solver *solver, const char *name);
int facet_tag(const sdhdg_solver *solver, const char *name);

/* Sets a quantity with one component to a constant. */
void set_scalar(sdhdg_solver *solver, int quantity, int tag, double value);

/* Solves, with a progress line on stderr that a terminal updates in place. */
void solve_with_progress(sdhdg_solver *solver, const char *label);

#endif /* EXAMPLE_H */
