// Makes the given fluxes of a closed piece or body add up.
#pragma once

#include "scheme/data/sampled_data.hpp"
#include "scheme/loads/loads.hpp"

namespace sdhdg {

/// A mismatch is removed by changing each given flux and source by the same fraction of its size,
/// so walls stay tight and cells with no source keep none.
class Balance {
 public:
  Balance(const Spaces &spaces, const SampledData &data) : spaces_(spaces), data_(data) {}

  /// Refuses a piece with no pressure level whose mismatch is more than `tolerance` of its fluxes
  /// and more than the error of quadrature. Completes Loads::level_flux and Loads::net_inflow.
  /// Collective.
  void enforce(std::span<const char> closed, std::span<const char> floating, double tolerance,
               double time, Loads &loads);

 private:
  /// A given flux.
  struct Term {
    double &value;
    double inward;  // its sign as an inflow
    double noise;   // relative
    Id piece;
    Id body;      // `none` unless it feeds a body directly
    bool is_own;  // false on the ranks that only mirror it
  };
  enum Sum : int { net, size, noise, sum_count };

  void for_each_term(Loads &loads, FunctionRef<void(const Term &)> visit) const;
  void add_up(Loads &loads, Id Term::*set, Id count);
  void spread(Loads &loads, Id Term::*set) const;
  void require_quadrature_error(Id piece, double allowed, double time, const Loads &loads) const;

  const Spaces &spaces_;
  const SampledData &data_;
  Table<double> sums_;  // [piece or body][Sum]
};

}  // namespace sdhdg
