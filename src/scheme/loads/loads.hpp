// The right-hand side, cell by cell and facet by facet.
#pragma once

#include "problem/level_states.hpp"
#include "scheme/loads/reference_pressure.hpp"

namespace sdhdg {

struct Loads {
  ReferencePressure reference;

  // [batch][], as in CellInput. An empty table is zero.
  std::array<Table<Pack>, 2> force;
  Table<Pack> source;
  Table<Pack> history;
  std::vector<double> well_rate;  // [simplex]

  std::vector<double> well_turnover;  // [piece]: the sum of the sizes of this rank's rates

  std::vector<Vec3> node_velocity;    // [node]: where it is given
  std::vector<Vec3> node_force;       // [node], in its axes: this rank's part
  Table<double> rim_flux;             // [rim][mode]: moments of the given u.n, or of its jump
  Table<double> rim_pressure;         // [rim][mode]: a Darcy boundary's given pressure
  std::vector<double> level_flux;     // [level]: a port's rate, or the sum of a body's given fluxes
  std::vector<double> port_pressure;  // [port]: a lake's history, or a bore's given pressure
  std::vector<double> bore_columns;   // [connection]: what a varying weight adds to that, or empty
  std::vector<LakeState> lakes;       // their supplies, and the stages that they are counted from

  /// [piece]: the sum of its given fluxes and sources, if it is closed. It is 0 if they balance to
  /// round-off.
  std::vector<double> net_inflow;

  /// Makes all loads zero. Those that are then added are relative to the reference, if one is
  /// given.
  void clear(const Spaces &spaces, const ReferencePressure *relative_to = nullptr);
};

}  // namespace sdhdg
