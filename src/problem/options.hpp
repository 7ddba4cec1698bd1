// The options of sdhdg_set_option; docs/options.md describes them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace sdhdg {

enum class Choice { automatic, on, off };

enum class Scheme { automatic, paper, robust };

enum class SolverKind { automatic, direct, iterative };

struct Options {
  int order = 2;
  Scheme scheme = Scheme::automatic;
  double penalty = 0;  // 0 stands for 10 k^2
  bool penalty_by_diameter = false;
  int threads = 1;
  int index_base = 0;
  bool allow_thin_walls = false;
  double corner_angle = 40;  // degrees
  bool smooth_interface = false;
  bool hydrostatic_faces = false;
  bool constant_face_flux = false;
  bool bdf2 = false;
  bool convection = false;
  bool turbulence = false;
  bool free_backflow = false;
  bool newton_reuse = true;
  int newton_steps = 200;
  double balance_tolerance = 1e-7;
  SolverKind solver = SolverKind::automatic;
  Choice keep_stokes_factors = Choice::automatic;
  bool single_precision = false;
  double low_rank_tolerance = 0;
  std::string out_of_core_directory;
  double memory_limit = 0;  // bytes; 0 for none

  /// Refuses an unknown key or a bad value, and then changes nothing.
  void set(std::string_view key, std::string_view value);
  [[nodiscard]] double penalty_factor() const {
    return penalty > 0 ? penalty : 10.0 * order * order;
  }

  /// A hash of the options that all ranks must share.
  [[nodiscard]] std::uint32_t fingerprint() const;

  bool operator==(const Options &) const = default;
};

/// Refuses an order that the dimension does not have.
void check_order(int order, int dim);

}  // namespace sdhdg
