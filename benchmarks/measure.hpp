// What the solve benchmarks share: their problem, their arguments and their counters.
#pragma once

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <chrono>
#include <fstream>

#include "iterative/stream.hpp"

namespace measure {

/// A mesh with the tags of the test meshes, and the options to solve it with.
struct Subject {
  std::string mesh;  // a Gmsh file, or a grid: "square:N", "cube:N", or "cube:NxL" with L layers
  std::vector<std::pair<std::string, std::string>> options;
  std::string problem = "manufactured";  // or "stirred", or "site"
  support::Stream site{};

  /// From arguments such as `mesh=cube:8 case=site contrast=1e6 order=2 threads=1`.
  static Subject from_arguments(int argc, char **argv) {
    Subject subject;
    for (int i = 1; i < argc; ++i) {
      const std::string argument = argv[i];
      const std::size_t equals = argument.find('=');
      subject.set(argument.substr(0, equals), argument.substr(equals + 1));
    }
    return subject;
  }

  void set(const std::string &key, const std::string &value) {
    const std::map<std::string, std::string *> words = {{"mesh", &mesh}, {"case", &problem}};
    const std::map<std::string, double *> numbers = {{"length", &site.length},
                                                     {"permeability", &site.permeability},
                                                     {"hills", &site.hills},
                                                     {"contrast", &site.contrast},
                                                     {"anisotropy", &site.anisotropy}};
    const std::map<std::string, bool *> flags = {
        {"random", &site.is_random}, {"pond", &site.is_pond}, {"sealed", &site.is_sealed}};
    if (words.contains(key)) {
      *words.at(key) = value;
    } else if (numbers.contains(key)) {
      *numbers.at(key) = std::stod(value);
    } else if (flags.contains(key)) {
      *flags.at(key) = value == "on";
    } else {
      options.emplace_back(key, value);
    }
  }

  [[nodiscard]] support::TestMesh load() const {
    const std::size_t colon = mesh.find(':');
    const auto cells =
        mesh.starts_with("cube") ? support::Cells::tetrahedra : support::Cells::triangles;
    const std::size_t times = mesh.find('x', colon);
    const support::TestMesh unit =
        colon == std::string::npos
            ? support::read_simplex_mesh(mesh)
            : support::box(cells, std::stoi(mesh.substr(colon + 1)),
                           times == std::string::npos ? 0 : std::stoi(mesh.substr(times + 1)));
    return problem == "site" ? site.place(unit) : unit;
  }

  /// The options, the mesh and the data.
  void set_on(support::Handle &handle, const support::TestMesh &loaded) const {
    for (const auto &[key, value] : options) handle.set_option(key, value);
    handle.set_mesh(loaded);
    handle.set_regions();
    if (problem == "site") return site.set_on(handle);
    if (problem == "stirred") return support::set_stirred(handle);
    if (problem != "manufactured") throw std::invalid_argument("there is no case " + problem);
    support::manufactured(handle.dim()).set_on(handle);
  }

  /// Multiplies the viscosity, or else the Darcy mobility alone.
  void change(support::Handle &handle, bool viscosity, double factor) const {
    if (problem == "site") {
      if (viscosity)
        return handle.set(SDHDG_VISCOSITY, SDHDG_ALL, factor * support::water_viscosity);
      return site.set_permeability(handle, factor);
    }
    const bool is_stirred = problem == "stirred";
    if (viscosity) handle.set(SDHDG_VISCOSITY, SDHDG_ALL, factor * (is_stirred ? 0.1 : 1));
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, factor * (is_stirred ? 0.01 : 1));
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
  for (const char *key : {"unknowns", "flops", "factor_entries", "linear_solves", "iterations",
                          "iterative", "mass_balance", "split"})
    state.counters[key] = handle.statistic(key);
}

}  // namespace measure
