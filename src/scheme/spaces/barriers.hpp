// Where the data stop or hinder the flow in the Darcy region.
//
// A face is sealed where the permeability K of a cell beside it has K n = 0. It then parts the mesh
// like a boundary, so no water leaks through it, and what it encloses is a piece of its own. Cells
// with K = 0 are sealed off from all others, but not from each other. A face between two Darcy
// cells is resistant where the host has given it a resistance.
#pragma once

#include "scheme/data/sampled_data.hpp"
#include "scheme/spaces/rim.hpp"

namespace sdhdg {

class Barriers {
 public:
  Barriers(const Cells &cells, const SampledData &data) : cells_(cells), data_(data) {}

  /// Looks at the coefficients as last read. Collective.
  void update();
  /// Enters what it found, and changes the kinds of sealed rim facets. Collective.
  void mark(Conditions &conditions) const;

 private:
  void find_sealed();
  void find_resistant();
  [[nodiscard]] bool is_impermeable(Id simplex) const;
  [[nodiscard]] bool is_closed_across(Id simplex, Id facet) const;

  const Cells &cells_;
  const SampledData &data_;
  std::vector<Id> sealed_;
  std::vector<Id> resistant_;
  std::vector<Id> impermeable_;
};

}  // namespace sdhdg
