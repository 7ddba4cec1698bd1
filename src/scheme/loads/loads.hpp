// The right-hand side, cell by cell and facet by facet.
//
// The scheme solves for a reduced pressure: the true one less, in each piece, a datum and the
// hydrostatic pressure of a constant force. Both are exact solutions, and their round-off would
// otherwise drive more flow in a lake than seeps through clay.
#pragma once

#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// The time derivative of a step is rate * (new - history). The arrays are as in Solution.
struct TimeTerms {
  double rate = 0;  // 0 in a steady solve
  std::vector<double> velocity;
  std::vector<double> pressure;
};

struct Loads {
  std::vector<Vec3> hydrostatic_force;  // [piece]
  std::vector<double> datum;            // [piece]
  std::vector<double> body_offset;      // [body]: its own datum, less its piece's

  // [batch][], as in CellInput. An empty table is zero.
  std::array<Table<Pack>, 2> force;
  Table<Pack> source;
  Table<Pack> history;
  std::vector<double> well_rate;  // [simplex]

  std::vector<Vec3> node_velocity;  // [node]: where it is given
  std::vector<Vec3> node_force;     // [node], in its axes: this rank's part
  Table<double> rim_flux;           // [rim][mode]: moments of the given u.n, or of its jump
  Table<double> rim_pressure;       // [rim][mode]: a Darcy boundary's given pressure
  std::vector<double> level_flux;   // [level]: a port's rate, or the sum of a body's given fluxes

  /// Makes all loads zero.
  void clear(const Spaces &spaces);

  /// The hydrostatic pressure at `offset` from a point.
  [[nodiscard]] double hydrostatic(const Spaces &spaces, Id piece, const Vec3 &point,
                                   const Vec3 &offset = {}) const {
    return dot(hydrostatic_force[piece], (point - spaces.cells.domain.part->origin) + offset);
  }
  /// Adds `sign` times what the reduced pressure leaves out to a simplex's coefficients.
  void add_reference_pressure(const Spaces &spaces, Id simplex, double sign,
                              double *pressure) const;
  /// Adds the load of a pressure and a tangential traction, given at a quadrature point of a rim
  /// facet, to the facet velocity.
  void add_traction(const Spaces &spaces, Id rim, int point, double pressure,
                    const Vec3 &tangential);
};

}  // namespace sdhdg
