// The lakes' surfaces, and the host's data on them.
#pragma once

#include <map>

#include "scheme/data/sampled_data.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

/// The facets where one setting of SDHDG_BC_FREE_SURFACE wins. Sums are over all ranks.
struct LakeSurface {
  const Setting *setting = nullptr;
  std::vector<Id> rims;             // on this rank
  std::vector<FacetGeometry> lids;  // of those, with the outward normal
  double area = 0;
  Vec3 projection{};  // the sum of area times normal

  [[nodiscard]] int tag() const { return setting->tag; }
  [[nodiscard]] double weight() const { return setting->values[0]; }
  /// The area as seen from above, over which rain falls and water is stored.
  [[nodiscard]] double plan_area() const { return norm(projection); }
};

/// Every call is collective.
class LakeSurfaces {
 public:
  /// Refuses a surface that is not nearly flat.
  LakeSurfaces(const Problem &problem, const Cells &cells, const SampledData &data);

  /// By ascending tag, as their ports are.
  std::vector<LakeSurface> all;

  /// The mean of f . x less that of `taken_out` . (x - the mesh's origin). A stage is the mean
  /// pressure less the first, over the weight.
  [[nodiscard]] double potential(const LakeSurface &lake, const Vec3 &taken_out = {}) const;
  /// The stage at which the lid has no pressure, if the body force is the lake's weight. Otherwise
  /// stages need not be elevations, and it is minus infinity.
  [[nodiscard]] double elevation(const LakeSurface &lake) const;
  /// The stage at which a solution's normal stress holds the lid.
  [[nodiscard]] double stage_in(const Solution &solution, const LakeSurface &lake) const;
  /// The mean of samples at the facets' points.
  [[nodiscard]] double mean_of(const Samples &samples, const LakeSurface &lake) const;
  /// The sum of the settings of SDHDG_LAKE_INFLOW that reach a lake.
  [[nodiscard]] double inflow(const LakeSurface &lake) const;
  /// Refuses rain, evaporation, an inflow or an initial stage on a tag that has no free surface.
  void require_data_on_lakes() const;

  /// The stages that a step starts from, by tag. Returns whether any is an initial value, one set
  /// after the revision `used`. `start` may be null.
  bool find_starting_stages(const Solution *start, Index used, double time,
                            std::map<int, double> &stages) const;

 private:
  template <class Value>
  [[nodiscard]] double mean(const LakeSurface &lake, const Value &value) const;
  [[nodiscard]] bool reaches(const Setting &setting, const LakeSurface &lake) const;
  [[nodiscard]] Vec3 force_under(Id rim) const;
  void measure(LakeSurface &lake) const;

  const Problem &problem_;
  const Cells &cells_;
  const SampledData &data_;
};

}  // namespace sdhdg
