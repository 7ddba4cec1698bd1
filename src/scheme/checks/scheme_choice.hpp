// Chooses between the paper's scheme and the robust one; docs/method.md describes both.
#pragma once

#include "scheme/data/sampled_data.hpp"
#include "scheme/spaces/rim_shape.hpp"

namespace sdhdg {

/// The choice follows from the mesh, the kinds of boundary and the coefficients on the interface.
/// No load and no earlier solve has a say, so a restarted run makes the same one.
class SchemeChooser {
 public:
  SchemeChooser(const Cells &cells, const SampledData &data) : cells_(cells), data_(data) {}

  /// Turns conditions for the paper's scheme into those for the robust one, where that is asked
  /// for or needed. Collective.
  void choose(Conditions &conditions);

 private:
  void update_geometry(const Conditions &conditions);
  [[nodiscard]] bool geometry_needs_robust() const;
  [[nodiscard]] bool bed_needs_robust() const;
  [[nodiscard]] double tightness(Id rim, double length) const;
  [[nodiscard]] bool curves_need_mean_flux() const;

  const Cells &cells_;
  const SampledData &data_;
  // What the geometry below was found for.
  std::vector<const RimKind *> kinds_;
  std::vector<char> is_wall_;
  double corner_angle_ = none;

  std::vector<RimFacet> rim_;
  std::vector<RimShape> shapes_;
  std::vector<char> is_flat_;  // [rim]
  double interface_extent_ = 0;
  bool geometry_needs_robust_ = false;
};

}  // namespace sdhdg
