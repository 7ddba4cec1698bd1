#pragma once
#include <cstdio>
#include <ctime>
#define KNOB(name, value)                                                \
  ([] {                                                                  \
    static const double v = getenv(name) ? atof(getenv(name)) : (value); \
    return v;                                                            \
  }())
#define TRACE(...)                              \
  if (getenv("TRACE")) {                        \
    fprintf(stderr, "[%.3f] ", clock() * 1e-6); \
    fprintf(stderr, __VA_ARGS__);               \
  }
