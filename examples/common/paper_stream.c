#include "paper_stream.h"

#include <math.h>

#include "example.h"

int bed_mobility(void *user, sdhdg_index n, const double *points, const sdhdg_index *entity,
                 double time, double *values) {
  (void)user, (void)entity, (void)time;
  for (sdhdg_index i = 0; i < n; ++i) {
    const double x = points[2 * i], y = points[2 * i + 1];
    const double pattern =
        sin(10 * PI * x) * cos(20 * PI * y * y) + pow(cos(6.4 * PI * x), 2) * sin(9.2 * PI * y);
    values[i] = 700 * (1 + 0.5 * pattern) + 100;
  }
  return 0;
}

int stream_inflow(void *user, sdhdg_index n, const double *points, const sdhdg_index *entity,
                  double time, double *values) {
  (void)user, (void)entity, (void)time;
  for (sdhdg_index i = 0; i < n; ++i) {
    const double y = points[2 * i + 1];
    values[2 * i] = y * (1.5 - y) / 5;
    values[2 * i + 1] = 0;
  }
  return 0;
}
