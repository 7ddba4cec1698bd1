// Finds the simplices at a point or along a segment.
#pragma once

#include "mesh/box_frame.hpp"
#include "mesh/box_tree.hpp"
#include "mesh/geometry.hpp"

namespace sdhdg {

struct Location {
  Id simplex = none;
  Vec3 reference_point{};
};

/// The part of a segment inside one simplex, as fractions of its length.
struct Crossing {
  Id simplex = none;
  double begin = 0;
  double end = 0;
};

/// The part of a segment in a simplex; it is empty unless begin < end. A point is all or nothing.
Crossing crossing_of(const Corners &corners, int dim, Id simplex, const Vec3 &from, const Vec3 &to);

/// A simplex holds a point to within the round-off of its coordinates, and at least 1e-10 of its
/// own size. The mesh must outlive the locator.
class Locator {
 public:
  /// With `as_stated` it searches among the simplices of stated_corners().
  explicit Locator(const Mesh &mesh, bool as_stated = false);

  /// Sets `found` to every simplex that holds the point: several on a facet, edge or vertex.
  void find_all(const Vec3 &point, std::vector<Location> &found) const;
  /// An order of points [][dim] that puts neighbours together, so that their searches share the
  /// cache.
  [[nodiscard]] std::vector<Id> search_order(std::span<const double> points) const;
  /// Every simplex that holds a part of the segment with positive length. Parts overlap where the
  /// segment runs along a facet or an edge.
  [[nodiscard]] std::vector<Crossing> cross(const Vec3 &from, const Vec3 &to) const;

 private:
  /// What a walk needs of a simplex, in one cache line.
  struct Links {
    std::array<Id, 4> vertices;
    std::array<Id, 4> neighbours;
  };

  /// Walks from a simplex near the point to one that holds it well inside, or gives up.
  [[nodiscard]] Location walk_to(const Vec3 &point) const;

  [[nodiscard]] Corners corners_of(Id simplex) const;

  const Mesh &mesh_;
  bool as_stated_;
  BoxFrame frame_;
  BoxTree tree_;
  std::vector<Links> links_;
};

}  // namespace sdhdg
