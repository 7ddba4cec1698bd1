// The sum N of the nonlinear terms of the Stokes cells, in the cells' own unknowns.
#pragma once

#include "nonlinear/local_flow.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// A batch's "flow" is the solenoidal part z of its velocity, and then its facet velocity. Its
/// "force" acts on the whole velocity, and then on the facet velocity.
class StokesTerms {
 public:
  StokesTerms(const Spaces &spaces, const SampledData &data, const CellOperators &operators)
      : spaces_(spaces), data_(data), operators_(operators), tables_(spaces.element) {}

  /// Takes in new coefficients. Collective.
  void update();

  [[nodiscard]] Index scratch_size() const;
  /// Writes N(flow) and, unless it is null, the tangent: [force][flow].
  void evaluate(Id batch, const Linearization &how, bool with_rim, const Pack *flow, Pack *force,
                Pack *tangent, Pack *scratch) const;

 private:
  /// [batch][cell point]
  template <class Value>
  Table<Pack> tabulate(const Value &value) const;
  void add_forms(Id batch, bool with_rim, const LocalFlow &flow, Pack *scratch) const;

  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &operators_;
  PointTables tables_;
  Table<Pack> density_, mixing_, canopy_;  // [batch][cell point]
  std::vector<double> wall_layers_;        // [rim]
  double squared_extent_ = 0;              // of the Stokes region
};

}  // namespace sdhdg
