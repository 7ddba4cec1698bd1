// The loads on the boundary and the interface.
#pragma once

#include "scheme/loads/loads.hpp"
#include "scheme/loads/port_heads.hpp"

namespace sdhdg {

class RimLoads {
 public:
  RimLoads(const Spaces &spaces, const SampledData &data)
      : spaces_(spaces), data_(data), port_heads_(spaces, data) {}

  ///  Collective.
  void add(const Problem &problem, Loads &loads);

 private:
  void add_velocity(Id rim, Loads &loads);
  void add_pressure(Id rim, Loads &loads) const;
  void add_interface(Id rim, Loads &loads) const;

  void add_ports(const Problem &problem, Loads &loads);
  void average_node_velocities(Loads &loads);

  const Spaces &spaces_;
  const SampledData &data_;
  Table<double> node_sums_;  // [node]: the sum of the given velocities, and their count
  PortHeads port_heads_;
};

}  // namespace sdhdg
