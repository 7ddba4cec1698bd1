// The walls of a turbulent flow, and the way from a point to the nearest.
#pragma once

#include "coupling/surface.hpp"
#include "mesh/box_tree.hpp"
#include "scheme/data/sampled_data.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// It holds those of all ranks, and sees across periodic sides.
class Walls {
 public:
  /// Collective.
  Walls(const Spaces &spaces, const SampledData &data);

  [[nodiscard]] bool empty() const { return walls_.empty(); }
  /// [rim]: delta of wall_law.hpp, or 0 where there is no wall.
  [[nodiscard]] std::vector<double> layers() const;

  struct Distance {
    double raised;  // max(d, delta) + z0, the least over the walls
    bool is_in_layer;
  };
  /// The last point's wall bounds the search, so points should come in runs that lie close.
  Distance at(const Vec3 &point);

 private:
  struct Wall {
    Patch patch;
    int rank;
    Id rim;
    double layer = 0;
    double roughness_length = 0;
  };

  void gather();
  void find_periods();
  /// [wall]: the layer that the cells behind its own ask for.
  std::vector<double> find_outer_layers();
  void search(const Vec3 &move, const Vec3 &point, Distance &best);
  [[nodiscard]] Distance to_wall(Id index, const Vec3 &point) const;

  const Spaces &spaces_;
  std::vector<Wall> walls_;
  std::vector<Vec3> periods_ = {Vec3{}};  // from a point to itself and its nearest images
  BoxTree tree_;
  Id last_ = 0;
  Vec3 last_move_{};
  std::vector<Id> found_;
};

}  // namespace sdhdg
