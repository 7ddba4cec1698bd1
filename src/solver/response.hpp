// The fluxes of a tag's faces as a linear function of the host's pressures on them.
#pragma once

#include "solver/engine.hpp"

namespace sdhdg {

/// The most faces whose response is formed as a matrix, which then takes 512 MiB.
inline constexpr Index max_response_size = 8192;

/// The condition on the faces of a tag, one of whose components is the host's pressure.
struct CoupledFaces {
  /// Refuses faces that do not all have one such condition. Collective.
  CoupledFaces(const Problem &problem, int facet_tag, const Reporter &reporter);

  int tag;
  const Quantity *quantity = nullptr;
  int components = 1;
  Lists<Id> rims;              // [face]: its rim facets
  std::vector<double> values;  // [face][components], the pressure first
  bool has_callback = false;

  [[nodiscard]] std::vector<RimPressure> on_rim(std::span<const double> pressures) const;
  /// flux: [face], signed as in the C API.
  void read_flux(const Solution &solution, std::span<double> flux) const;
};

struct KeptResponse {
  Table<double> matrix;
  double largest = 0;  // of its entries

  /// y += matrix x.
  void add_product(std::span<const double> x, std::span<double> y) const;
};

/// An exchange whose fields have not been computed yet.
struct PendingExchange {
  CoupledFaces faces;          // as in the solution that it changes
  std::vector<double> flux;    // likewise
  std::vector<double> change;  // of the pressure
  std::vector<double> values;  // as now set
  std::vector<double> next_change;
  std::vector<double> next_flux;
};

}  // namespace sdhdg
