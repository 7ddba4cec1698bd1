// Carries fluxes and pressures between the solver's tagged facets and the host's faces.
#pragma once

#include "coupling/overlaps.hpp"

namespace sdhdg {

/// A direction is SDHDG_TO_HOST or SDHDG_FROM_HOST. `from` and `to` may be one array.
class Transfer {
 public:
  Transfer(const Surface &facets, const Surface &host_faces, int index_base);

  [[nodiscard]] Id giver_count(int direction) const;
  [[nodiscard]] Id receiver_count(int direction) const { return count_of(uncovered(direction)); }
  /// [receiving face]
  [[nodiscard]] std::span<const double> uncovered(int direction) const;

  /// Shares out each total in proportion to its face's overlaps.
  void share(int direction, std::span<const double> from, std::span<double> to) const;
  /// Gives each face that has overlaps the mean over them.
  void average(int direction, std::span<const double> from, std::span<double> to) const;

 private:
  std::vector<Overlap> overlaps_;
  std::array<std::vector<double>, 2> covered_;  // [the facets, the host's faces][face]: an area
  std::array<std::vector<double>, 2> uncovered_;
  int index_base_;
};

}  // namespace sdhdg
