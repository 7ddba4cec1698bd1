// The part of the pressure that is known in advance, and is taken out before the solve.
//
// The scheme solves for a reduced pressure: the true one less, in each piece, a datum and the
// hydrostatic pressure of a constant force. Both are exact solutions, and their round-off would
// otherwise drive more flow in a lake than seeps through clay.
#pragma once

#include "scheme/loads/force_ranges.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// The time derivative of a step is rate * (new - history). The arrays are as in Solution.
struct TimeTerms {
  double rate = 0;  // 0 in a steady solve
  std::vector<double> velocity;
  std::vector<double> pressure;
  std::map<int, double> stages;  // of the lakes, by tag
};

struct ReferencePressure {
  std::vector<Vec3> force;          // [piece]
  std::vector<double> datum;        // [piece]
  std::vector<double> body_offset;  // [body]: its own datum, less its piece's
  /// [rim][facet point]: a given pressure less all that. Empty if the reference is zero.
  Table<double> given;

  void set_zero(const Spaces &spaces);
  /// The hydrostatic pressure at `offset` from a point.
  [[nodiscard]] double hydrostatic(const Spaces &spaces, Id piece, const Vec3 &point,
                                   const Vec3 &offset = {}) const {
    return dot(force[piece], (point - spaces.cells.domain.part->origin) + offset);
  }
  /// Adds `sign` times the piece's reference to the coefficients of a simplex's pressure.
  void add_to(const Spaces &spaces, Id simplex, double sign, double *pressure) const;
};

/// A piece's datum is its least given pressure or, if it has none, the least that holds a
/// bore, or else its least stored one.
class ReferenceChooser {
 public:
  ReferenceChooser(const Spaces &spaces, const SampledData &data, const CellOperators &operators)
      : spaces_(spaces), data_(data), operators_(operators) {}

  /// Collective.
  const ReferencePressure &choose(const Problem &problem, const TimeTerms &time);

 private:
  void choose_force();
  void reduce_given_pressures();
  void choose_datum(const Problem &problem, const TimeTerms &time);
  void choose_bore_datum(const Problem &problem);
  void choose_stored_datum(const TimeTerms &time);
  void take_least_where_unset();
  void level_given_pressures();
  [[nodiscard]] Id range_of(const RimFacet &facet) const;
  [[nodiscard]] double body_datum(Id body) const;

  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &operators_;
  ReferencePressure reference_;
  ForceRanges forces_;
  Table<double> noise_;  // [rim][facet point]: the round-off in a reduced pressure
  /// The greatest and minus the least reduced pressure: on each piece's Darcy boundary, on each
  /// body's tractions and outlets, and on each body's porous boundary.
  Table<double> ranges_;
  std::vector<double> least_;  // [piece]
};

}  // namespace sdhdg
