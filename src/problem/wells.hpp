// Wells as the host gave them, and the simplices that their paths run through.
//
// In a layered grid, paths lie among the flat cells that the host stated, so that a screen is in
// the layers that its elevations say.
#pragma once

#include <optional>

#include "core/function_ref.hpp"
#include "problem/domain.hpp"

namespace sdhdg {

struct Well {
  std::vector<Vec3> path;
  Index serial = 0;  // the revision that placed it
  double rate = 0;
  double radius = 0;  // of its bore; 0 if it has none
  double skin = 0;
  std::optional<double> pressure;  // if that is what controls it

  [[nodiscard]] bool has_bore() const { return radius > 0; }
};

/// The part of a segment in one simplex, as fractions of its length. A point is all of one.
struct WellPiece {
  Id simplex = none;
  double begin = 0;
  double end = 0;
  /// Below 1 on a facet or an edge. The cells that meet there share equally, and so do each cell's
  /// simplices, so that numbering does not matter.
  double share = 0;
};

/// Collective. `gap` gets the middle of a stretch that no crossing holds, if there is one.
std::vector<WellPiece> share_crossings(const Communicator &communicator,
                                       std::span<const Crossing> crossings,
                                       FunctionRef<Index(Id simplex)> cell_of,
                                       std::optional<double> &gap);

/// The pieces of a segment, or of a point, in the simplices that `is_porous` accepts. Collective.
std::vector<WellPiece> cut_segment(const MeshPart &part, const Vec3 &from, const Vec3 &to,
                                   FunctionRef<bool(Id simplex)> is_porous,
                                   std::optional<double> &gap);

/// Likewise for one leg of a well, which is refused if it leaves those simplices. Leg i ends at
/// point i + 1, or is the only point.
std::vector<WellPiece> cut_leg(const MeshPart &part, int number, std::span<const Vec3> path,
                               int leg, FunctionRef<bool(Id simplex)> is_porous);
inline int leg_count(std::span<const Vec3> path) { return std::max(1, count_of(path) - 1); }
inline const Vec3 &leg_end(std::span<const Vec3> path, int leg) {
  return path[path.size() == 1 ? 0 : leg + 1];
}

/// A share of a well's rate, injected at one point.
struct WellPoint {
  Location location;
  double share = 0;
};

/// Spreads a well evenly along its path. The shares of all ranks add up to 1. Collective.
std::vector<WellPoint> spread_well(const MeshPart &part, int number, std::span<const Vec3> path,
                                   FunctionRef<bool(Id simplex)> is_porous);

}  // namespace sdhdg
