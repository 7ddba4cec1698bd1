// The velocities that the nonlinear terms depend on, as one vector, and its measures.
#pragma once

#include "scheme/system/facet_equations.hpp"

namespace sdhdg {

/// The cells' velocity coefficients in each region that has nonlinear terms, batch by batch, and
/// then the facet velocity. The pressures are not in it, since they enter linearly.
using Flow = std::vector<double>;

class FlowSpace {
 public:
  explicit FlowSpace(const Spaces &spaces);

  [[nodiscard]] Index size() const { return size_; }
  /// The batches that a region has in a flow.
  [[nodiscard]] Id batches(Region region) const { return batches_[region]; }

  void read(const State &state, Flow &flow) const;
  /// A batch's flow as in StokesTerms, or its Darcy velocity.
  void gather(const Flow &flow, Region region, Id batch, Pack *out) const;

  /// Makes a unit of length() the size of this flow, in each region. Collective.
  void set_units(const Flow &flow);
  /// [entry]: the size at which it adds 1 to length().
  [[nodiscard]] std::span<const double> units() const { return units_; }
  /// The L2 norm of a - b. Collective.
  [[nodiscard]] double length(const Flow &a, const Flow &b) const;
  /// The same over the norm of a, in the body of water or the aquifer where that is greatest.
  /// Collective.
  [[nodiscard]] double worst_change(const Flow &a, const Flow &b) const;

 private:
  /// Calls visit(region, simplex, first entry), whose others follow `lanes` apart.
  template <class Visit>
  void for_each_cell(const Visit &visit) const;

  const Spaces &spaces_;
  std::array<Id, 2> batches_{};
  std::array<Index, 2> first_{};  // [region]
  std::array<int, 2> width_{};    // [region]: the packs of a batch
  Index first_node_ = 0;
  Index size_ = 0;
  std::vector<double> weights_;  // [simplex]: of its squared coefficients in the norm
  std::vector<double> units_;
};

}  // namespace sdhdg
