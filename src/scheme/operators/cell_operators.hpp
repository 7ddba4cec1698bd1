// The factored matrices of all cells.
#pragma once

#include <optional>

#include "core/memory.hpp"

#include "core/thread_pool.hpp"
#include "scheme/data/sampled_data.hpp"
#include "scheme/forms/darcy_cell.hpp"
#include "scheme/forms/stokes_cell.hpp"
#include "scheme/operators/cell_tangent.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// What a region's matrices depend on, besides the coefficients.
struct CellParameters {
  double rate = 0;     // d/dt is rate * (new - history); 0 if the region has no time term
  double penalty = 0;  // as the option has it
  bool penalty_by_diameter = false;

  bool limits_condition = false;  // see checks/conditioning.hpp

  bool operator==(const CellParameters &) const = default;
};

class CellOperators {
 public:
  CellOperators(const Spaces &spaces, const SampledData &data);

  void build(Region region, const CellParameters &parameters, ThreadPool &pool);

  [[nodiscard]] const CellParameters &parameters(Region region) const {
    return parameters_[region];
  }
  [[nodiscard]] const CellShape &shape(Region region, Id batch) const {
    return region == darcy ? darcy_shape_ : stokes_shapes_[spaces_.batches.layout_of(batch)];
  }
  /// The last batch's shape is the largest.
  [[nodiscard]] const CellShape &largest_shape(Region region) const {
    return shape(region, spaces_.batches.count(region) - 1);
  }
  [[nodiscard]] CellOperator at(Region region, Id batch) const {
    return {shape(region, batch),
            static_cast<Pack *>(memory_[region].data()) + packs_before(region, batch)};
  }
  /// What a_h^s was made from in a simplex.
  [[nodiscard]] StokesCell stokes_cell(Id simplex) const;
  /// kappa at a point of a Darcy simplex, as the host gave it, but for a stand-in for zero.
  [[nodiscard]] Mat3 mobility_at(Id simplex, int point) const;
  /// As open_closed_directions, in the way that the matrices were built.
  Mat3 open_closed(Id simplex, Mat3 &mobility) const;
  /// The greatest condition_of on this rank; infinite if a cell has a closed direction.
  [[nodiscard]] double worst_condition() const { return worst_condition_; }
  /// Whether a Darcy simplex stores water in the present step.
  [[nodiscard]] bool stores(Id simplex) const {
    return parameters_[darcy].rate > 0 &&
           data_.storage[simplex].largest(spaces_.element.cell_rule.size()) > 0;
  }
  /// The height of the Darcy cell at a rim facet, over its greatest mobility.
  [[nodiscard]] double resistance_behind(const RimFacet &facet) const;
  /// The viscosity of the Stokes cell at a rim facet, over its least height. It stands in for the
  /// law of the wall in the linear terms.
  [[nodiscard]] double friction_beside(const RimFacet &facet) const {
    const Id simplex = facet.simplex[stokes];
    return 1 / (mobility_range[simplex][0] * spaces_.cells.least_height(simplex));
  }
  [[nodiscard]] double bytes() const;

  /// Set for Newton's method; else null.
  const CellTangent *stokes_tangent = nullptr;
  const ResistivityTangent *darcy_tangent = nullptr;

  /// [simplex]: the least and the greatest mobility along an axis, or 1 / viscosity.
  std::vector<std::array<double, 2>> mobility_range;
  /// As in Solution.
  std::shared_ptr<const std::vector<double>> permeability;

 private:
  [[nodiscard]] Index packs_before(Region region, Id batch) const;
  void build_stokes(ThreadPool &pool);
  void build_darcy(ThreadPool &pool);
  void build_stokes_batch(Id batch, Pack *scratch);
  /// Returns the worst condition.
  double build_darcy_batch(Id batch, Pack *scratch, std::vector<double> &mean_permeability);
  void keep(Region region, Id batch, const Pack *matrix) const;
  void factor(Region region, Id batch) const;
  void require_coercive(Id batch, Pack *scratch) const;
  [[noreturn]] void refuse(Region region, Id batch, unsigned failed_lanes) const;
  [[nodiscard]] bool penalty_is_safe() const;

  const Spaces &spaces_;
  const SampledData &data_;
  std::array<CellParameters, 2> parameters_;
  std::array<CellShape, 2> stokes_shapes_;                      // [TraceLayout::Nodes]
  std::array<std::optional<StokesTensors>, 2> stokes_tensors_;  // likewise, if it is in use
  CellShape darcy_shape_;
  DarcyTensor darcy_tensor_;
  double worst_condition_ = 0;
  std::array<Workspace, 2> memory_;
  Table<Pack> scratch_;  // [thread][]
};

}  // namespace sdhdg
