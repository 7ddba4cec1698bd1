// The Darcy simplices that wells' bores feed.
//
// A connection's rate is q = index (P - m . p), with P the bore's level and m the moments of the
// source that q makes. It is eliminated with the simplex's velocity, and so leaves a symmetric term
// in the simplex's facet pressures and P.
#pragma once

#include "scheme/loads/loads.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

/// All that one bore has in one simplex.
struct Connection {
  Id simplex = none;
  int well = 0;
  double index = 0;
  double along = 0;  // the distance along the path to its anchor
  // From the simplex's origin.
  Vec3 anchor{};  // on the path
  Vec3 point{};   // where its pressure is taken
  std::array<double, max_basis_size> moments{};
};

/// Sorts them by simplex and well, and makes one of those that have both in common.
void merge_connections(std::vector<Connection> &connections);

class BoreCells {
 public:
  /// Refuses a simplex with too many bores.
  BoreCells(const Spaces &spaces, const CellOperators &operators);

  std::vector<Connection> connections;  // as Conditions::bore_links

  /// What the bores add to a simplex's condensed matrix, in the rows of LocalMap::add_cell. It is
  /// empty if there are none.
  [[nodiscard]] Table<double> matrix_at(Id position) const;

  /// Adds the bores' answer to an input of a batch of cells, whose pressures are less `constant`.
  /// x holds the levels; without loads it is a correction. rates: [connection].
  void feed(Id batch, const CellInput &input, const Pack &constant, std::span<const double> x,
            const Loads *loads, std::span<double> rates, Pack *velocity, Pack *pressure) const;

 private:
  struct Responses {
    Table<double> flux;         // [connection][facet mode], of a unit rate
    Table<double> conductance;  // [connection][connection], with the facet pressures held
  };

  [[nodiscard]] Responses responses_at(Id position) const;
  [[nodiscard]] std::span<const Connection> connections_at(Id position) const;
  void add_source(Id position, const Connection &connection, double rate, Pack *velocity,
                  Pack *pressure) const;
  [[nodiscard]] double pressure_at(const Connection &connection, const Pack *pressure,
                                   int lane) const;

  const Spaces &spaces_;
  const CellOperators &operators_;
};

}  // namespace sdhdg
