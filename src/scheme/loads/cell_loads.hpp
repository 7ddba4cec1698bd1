// The loads on cells: force, sources, wells and the history of a time step.
#pragma once

#include "scheme/loads/loads.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

class CellLoads {
 public:
  CellLoads(const Spaces &spaces, const SampledData &data, const CellOperators &operators)
      : spaces_(spaces), data_(data), operators_(operators) {}

  /// Collective.
  void add(const Problem &problem, const TimeTerms &time, ThreadPool &pool, Loads &loads);

 private:
  [[nodiscard]] bool has_force(Region region, const Loads &loads) const;
  void add_force(Region region, Id batch, const TimeTerms &time, Loads &loads) const;
  void add_source(Id batch, Loads &loads) const;
  void add_history(Id batch, const TimeTerms &time, Loads &loads) const;
  void add_wells(const Problem &problem, Loads &loads);

  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &operators_;

  std::vector<std::vector<WellPoint>> well_points_;
  Index well_revision_ = none;
};

}  // namespace sdhdg
