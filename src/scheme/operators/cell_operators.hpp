// The factored matrices of all cells.
#pragma once

#include "core/memory.hpp"
#include "core/thread_pool.hpp"
#include "scheme/data/sampled_data.hpp"
#include "scheme/local/cell_kernels.hpp"

namespace sdhdg {

/// What a region's matrices depend on, besides the coefficients.
struct CellParameters {
  double rate = 0;  // d/dt is rate * (new - history); 0 if the region has no time term
  double penalty = 0;
  bool penalty_by_diameter = false;

  bool operator==(const CellParameters &) const = default;
};

class CellOperators {
 public:
  CellOperators(const Cells &cells, const SampledData &data) : cells_(cells), data_(data) {}

  void build(Region region, const CellParameters &parameters, ThreadPool &pool);

  [[nodiscard]] const CellParameters &parameters(Region region) const {
    return parameters_[region];
  }
  [[nodiscard]] const CellShape &shape(Region region) const { return shapes_[region]; }
  [[nodiscard]] CellOperator at(Region region, Id batch) const {
    return {shapes_[region],
            static_cast<Pack *>(memory_[region].data()) + Index{batch} * shapes_[region].storage()};
  }
  [[nodiscard]] double bytes() const;

  /// [simplex]: the least and the greatest mobility along an axis, or 1 / viscosity.
  std::vector<std::array<double, 2>> mobility_range;
  /// As in Solution.
  std::shared_ptr<const std::vector<double>> permeability;

 private:
  void build_stokes(Id batch, Pack *scratch);
  void build_darcy(Id batch, Pack *scratch, std::vector<double> &mean_permeability);
  void add_storage(Id simplex, int lane, const CellOperator &cell) const;
  void keep(Region region, Id batch, const Pack *matrix) const;
  void factor(Region region, Id batch) const;
  void require_coercive(Id batch, Pack *scratch) const;
  [[noreturn]] void refuse(Region region, Id batch, unsigned failed_lanes) const;
  [[nodiscard]] bool has_default_penalty() const;

  const Cells &cells_;
  const SampledData &data_;
  std::array<CellParameters, 2> parameters_;
  std::array<CellShape, 2> shapes_;
  std::array<Workspace, 2> memory_;
  Table<Pack> scratch_;  // [thread][]
};

}  // namespace sdhdg
