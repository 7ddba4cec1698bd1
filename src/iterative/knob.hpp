#pragma once
#include <chrono>
#include <cmath>
#include <cstdio>
#define KNOB(name, value)                                                \
  ([] {                                                                  \
    static const double v = getenv(name) ? atof(getenv(name)) : (value); \
    return v;                                                            \
  }())
#define TRACE(...)                                                                                 \
  if (getenv("TRACE")) {                                                                           \
    fprintf(stderr, "[%.3f] ",                                                                     \
            std::fmod(                                                                             \
                std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()) \
                    .count(),                                                                      \
                100.0));                                                                           \
    fprintf(stderr, __VA_ARGS__);                                                                  \
  }
