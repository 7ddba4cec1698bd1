/* The formulas of the paper's stream over a heterogeneous bed (section 6.2). */
#ifndef PAPER_STREAM_H
#define PAPER_STREAM_H

#include <sdhdg.h>

/* A callback for the bed's mobility kappa(x, y), which runs from 100 to 1500. */
int bed_mobility(void *user, sdhdg_index n, const double *points, const sdhdg_index *entity,
                 double time, double *values);

/* A callback for the velocity at the inlet, (y (3/2 - y) / 5, 0). */
int stream_inflow(void *user, sdhdg_index n, const double *points, const sdhdg_index *entity,
                  double time, double *values);

#endif /* PAPER_STREAM_H */
