// The loads on the boundary and the interface, and the datum that they are relative to.
#pragma once

#include "scheme/loads/port_heads.hpp"

namespace sdhdg {

class RimLoads {
 public:
  RimLoads(const Spaces &spaces, const SampledData &data)
      : spaces_(spaces), data_(data), port_heads_(spaces, data) {}

  /// Needs the hydrostatic force. Collective.
  void add(const Problem &problem, Loads &loads);

 private:
  /// A given pressure less the hydrostatic one, and the round-off in that difference.
  struct Reduced {
    double value = 0;
    double noise = 0;
  };

  void reduce_pressures(const Options &options, const Loads &loads);
  [[nodiscard]] double body_datum(Id body) const;
  void choose_datum(Loads &loads);
  [[nodiscard]] Id range_of(const RimFacet &facet) const;
  [[nodiscard]] double level_pressure(Id rim, int point) const;
  void add_velocity(Id rim, Loads &loads);
  void add_open(Id rim, Loads &loads) const;
  void add_interface(Id rim, Loads &loads) const;
  void add_darcy_pressure(Id rim, Loads &loads) const;
  void add_ports(const Problem &problem, Loads &loads);
  void average_node_velocities(Loads &loads);

  const Spaces &spaces_;
  const SampledData &data_;
  Table<Reduced> reduced_;  // [rim][facet point]
  /// The greatest and minus the least reduced pressure: on each piece's Darcy boundary, on each
  /// body's tractions and outlets, and on each body's porous boundary.
  Table<double> ranges_;
  std::vector<double> least_;  // [piece]: of the given pressures
  Table<double> node_sums_;    // [node]: the sum of the given velocities, and their count
  PortHeads port_heads_;
};

}  // namespace sdhdg
