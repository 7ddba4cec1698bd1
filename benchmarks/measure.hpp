// What the solve benchmarks share: their problem, their arguments and their counters.
#pragma once

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <chrono>
#include <fstream>

#include "support/cases.hpp"

namespace measure {

/// A mesh with the tags of the test meshes, and the options to solve it with.
struct Subject {
  std::string mesh;  // a Gmsh file, or "square:N" or "cube:N" for a grid of simplices
  std::vector<std::pair<std::string, std::string>> options;

  /// From arguments such as `mesh=cube:8 order=2 threads=1`.
  static Subject from_arguments(int argc, char **argv) {
    Subject subject;
    for (int i = 1; i < argc; ++i) {
      const std::string argument = argv[i];
      const std::size_t equals = argument.find('=');
      const std::string key = argument.substr(0, equals), value = argument.substr(equals + 1);
      key == "mesh" ? (void)(subject.mesh = value) : (void)subject.options.emplace_back(key, value);
    }
    return subject;
  }

  [[nodiscard]] support::TestMesh load() const {
    const std::size_t colon = mesh.find(':');
    if (colon == std::string::npos) return support::read_simplex_mesh(mesh);
    return support::box(
        mesh.starts_with("cube") ? support::Cells::tetrahedra : support::Cells::triangles,
        std::stoi(mesh.substr(colon + 1)));
  }

  [[nodiscard]] std::string name() const {
    std::string joined = mesh.substr(mesh.rfind('/') + 1);
    for (const auto &[key, value] : options)
      joined.append("/").append(key).append(":").append(value);
    return joined;
  }
};

template <class Job>
double seconds_of(const Job &job) {
  const auto start = std::chrono::steady_clock::now();
  job();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

inline void reset_peak_memory() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;
}

/// The process's peak resident memory since reset_peak_memory().
inline double peak_mib() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kib = 0; word == "VmHWM:" && status >> kib) return kib / 1024;
  }
  return 0;
}

/// The stages of the last solve, and its size.
inline void add_counters(const support::Handle &handle, benchmark::State &state) {
  for (const char *stage : {"topology", "ordering", "analysis", "data", "kernels", "assembly",
                            "factorization", "solve", "recovery"}) {
    state.counters[stage] = handle.statistic(std::string("seconds_") + stage);
  }
  for (const char *key :
       {"unknowns", "flops", "factor_entries", "linear_solves", "mass_balance", "split"})
    state.counters[key] = handle.statistic(key);
}

}  // namespace measure
