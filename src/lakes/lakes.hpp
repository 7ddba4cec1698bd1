// The water balance of each lake.
//
// A lake's lid slips, and moves along its normal at one velocity w, so that no water can take a
// short cut through it. It is a port, whose level P is the mean normal stress on the lid. With the
// capacity C = rate A / (rho g), and the history P*,
//
//     A w - C (P - P*) = evaporation - rain - inflow.
#pragma once

#include "lakes/surface.hpp"
#include "scheme/system/level_terms.hpp"

namespace sdhdg {

class Lakes : public LevelTerms {
 public:
  /// Refuses a surface over waters that do not meet. Collective.
  Lakes(const Problem &problem, const Spaces &spaces, const SampledData &data,
        const CellOperators &operators, const Reporter &reporter);

  void add_cliques(Cliques &cliques) const override;
  bool update(double rate) override;
  void hold_levels(std::span<double> anchored, std::vector<Id> &pins) const override;
  void assemble(MatrixPart &part) const override;
  void add_loads(const TimeTerms &terms, Loads &loads) override;
  void advance(std::span<const double> x, const Loads *loads, State &state) const override;
  void add_residual(State &state) const override;
  void recover(const Loads &loads, const State &state, std::span<const double> shifts,
               Solution &solution) const override;

 private:
  struct Lake {
    Id port = none;
    Id body = none;
    Id piece = none;
    int tag = 0;
    double weight = 0;
    double area = 0;
    double capacity = 0;
    double volume = 0;             // of its pool
    double dry_stage = -HUGE_VAL;  // at which that would be gone, where gravity tells
    mutable bool is_dry = false;
  };

  /// The levels whose sum is P: a port's is relative to its body's.
  [[nodiscard]] std::array<Id, 2> levels_of(const Lake &lake) const {
    return {lake.body, spaces_.bodies.count + lake.port};
  }
  [[nodiscard]] double level_in(std::span<const double> x, const Lake &lake) const;
  [[nodiscard]] double measure_pool(const Lake &lake) const;
  void require_firm_levels() const;
  void warn_if_dry(const Lake &lake, double stage) const;

  const Problem &problem_;
  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &operators_;
  const Reporter &reporter_;
  std::vector<Lake> lakes_;
};

}  // namespace sdhdg
