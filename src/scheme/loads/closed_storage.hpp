// The pressure level of a piece of the mesh that only its storage sets.
//
// In a long step the flow is far larger than what is stored, and its round-off would move the level
// by 1e-16 kappa dt / (S h^2) of the pressure's range. So the level is found apart, from the
// piece's whole balance: the sum of rate S (p - p*) is the net inflow that the host gave.
#pragma once

#include "scheme/loads/loads.hpp"

namespace sdhdg {

/// Every call is collective.
class ClosedStorage {
 public:
  /// is_closed: [piece], whether no boundary gives it a pressure.
  ClosedStorage(const Spaces &spaces, const SampledData &data, const CellOperators &operators,
                std::span<const char> is_closed);

  /// Moves the datum of each such piece to its mean pressure after the step.
  void centre_datum(Loads &loads);

  /// Moves those datums by what the solve got wrong. pressure: the Darcy cells', as in State.
  /// Returns [piece]: the rate of storage that this adds, which must be round-off.
  std::span<const double> restore_level(const Table<Pack> &pressure, Loads &loads);

  /// [piece]: what a unit of pressure stores, or 0 for a piece that does not need this.
  [[nodiscard]] std::span<const double> capacity() const { return capacity_; }

 private:
  /// Sets missing_ to the net inflow less the rate of storage at this pressure, or at zero.
  void find_missing(const Table<Pack> *pressure, const Loads &loads);

  const Spaces &spaces_;
  bool any_ = false;
  Table<double> moments_;  // [Darcy position][pressure]: the integrals of rate S times the basis
  std::vector<double> capacity_;
  std::vector<double> missing_;  // [piece]
};

}  // namespace sdhdg
