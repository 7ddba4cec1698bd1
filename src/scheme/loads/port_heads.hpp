// How the pressure varies over a port, which is at one head.
#pragma once

#include "scheme/data/sampled_data.hpp"
#include "scheme/loads/force_ranges.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// As in still water, under the force in the port's own cells. Where that varies, the water at each
/// height has the mean weight of the port's facets there, which is exact for level layers.
class PortHeads {
 public:
  PortHeads(const Spaces &spaces, const SampledData &data) : spaces_(spaces), data_(data) {}

  /// Collective.
  void update();
  /// The pressure less that of the force `taken_out`, at a point from the mesh's origin.
  [[nodiscard]] double pressure(Id port, const Vec3 &point, const Vec3 &taken_out) const;

 private:
  /// From this height to the next, what the layers add to the pressure of the middle force.
  struct Layer {
    double height;
    double pressure;
    double slope;
  };
  struct Profile {
    Vec3 axis{};
    std::vector<Layer> layers;  // none under a uniform force
  };

  [[nodiscard]] Profile find_profile(Id port) const;

  const Spaces &spaces_;
  const SampledData &data_;
  ForceRanges forces_;
  std::vector<Profile> profiles_;  // [port]
};

}  // namespace sdhdg
