// Gathers the faces of a grid of columns, and puts them in order.
#pragma once

#include "mesh/facet_tags.hpp"
#include "mesh/topology.hpp"

namespace sdhdg {

/// What lies on the two sides of a face.
struct FaceSides {
  std::array<Id, 2> cells;  // the lower first; `none` for the second of an open face
  int tag;                  // `none` unless it is open

  FaceSides(Id first, Id second, int tag_if_open);
  auto operator<=>(const FaceSides &) const = default;
};

class ColumnFaces {
 public:
  void add(const FaceSides &sides, std::span<const Id> ring, std::span<const Triangle> triangles);
  /// Keeps a triangle of a top or bottom until join_caps.
  void add_cap_triangle(const FaceSides &sides, const Triangle &triangle, bool is_top);
  /// Makes one face of the kept triangles that have the same sides and hang together.
  void join_caps();

  /// The faces by their cells, and the tags of the open ones by tag.
  [[nodiscard]] CutFaces in_order(std::vector<FaceTag> &tags) const;

 private:
  struct CapTriangle {
    FaceSides sides;
    bool is_top;
    Triangle vertices;
  };

  void join(const FaceSides &sides, std::vector<Triangle> &loose);

  CutFaces faces_;
  std::vector<FaceSides> sides_;  // [face]
  std::vector<CapTriangle> caps_;
};

}  // namespace sdhdg
