// The water balance of each well's bore.
//
// A bore is a port, whose level is its pressure at the path's first point. Under a given rate that
// is an unknown, and the rates of its connections add up to the well's. Under a given pressure the
// level is held at zero, and the pressure is a load.
#pragma once

#include "scheme/system/level_terms.hpp"
#include "wells/indices.hpp"

namespace sdhdg {

class Bores : public LevelTerms {
 public:
  Bores(const Problem &problem, const Spaces &spaces, const SampledData &data,
        const CellOperators &operators, const WellIndices &indices, BoreCells &cells);

  bool update(double rate) override;
  void hold_levels(std::span<double> anchored, std::vector<Id> &pins) const override;
  void add_loads(const TimeTerms &terms, Loads &loads) override;
  void add_residual(State &state) const override;
  void recover(const Loads &loads, const State &state, std::span<const double> shifts,
               Solution &solution) const override;

 private:
  struct Bore {
    int well = 0;
    Id port = none;
    Id piece = none;
    Id unknown = none;
    Vec3 top{};  // the first point of its path
    bool is_held = false;
  };

  void add_columns(Loads &loads) const;
  /// The body force in a simplex, less that which the reference pressure takes out.
  [[nodiscard]] Vec3 excess_force(Id simplex, const Loads &loads) const;

  const Problem &problem_;
  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &operators_;
  const WellIndices &indices_;
  BoreCells &cells_;
  std::vector<Bore> bores_;  // their ports are the last
};

}  // namespace sdhdg
