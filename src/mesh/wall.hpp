// Cuts the strip between two pillars into the overlaps of the cells on its two sides.
#pragma once

#include "core/function_ref.hpp"
#include "mesh/mesh.hpp"

namespace sdhdg {

/// Where the top or the bottom of a wedge meets a wall.
struct WallLine {
  std::array<Id, 2> ends;  // its vertices on the first and the second pillar
  Id inner;                // the third vertex of that top or bottom
  double thickness;        // of the wedge
};

/// The part of a wall that lies between one wedge, or none, on each side.
struct WallPatch {
  std::array<Id, 2> wedges{};
  std::vector<Id> ring;             // down the first pillar, and up the second
  std::vector<Triangle> triangles;  // they turn as the ring does
};

/// The vertices of a pillar are numbered downwards without gaps. Two lines thus cross if their
/// numbers say so, and round-off has no say in which cells are joined.
class Wall {
 public:
  void clear();
  /// The wedges of a side must come from the top down. Returns the indices of the two lines.
  std::array<Id, 2> add_wedge(int side, Id wedge, const WallLine &top, const WallLine &bottom);
  /// Appends a vertex to the mesh wherever two lines cross.
  void cross_lines(Mesh &mesh);

  /// The vertices where a line is crossed, from the first pillar to the second.
  [[nodiscard]] std::span<const Id> crossings(int side, Id line) const {
    return sides_[side].crossings[line];
  }
  void for_each_patch(FunctionRef<void(const WallPatch &)> visit);

 private:
  /// The lines of the other side that one line crosses.
  struct Crossed {
    Id begin = 0;
    Id end = 0;
    bool last_comes_first = false;
  };
  struct Side {
    std::vector<WallLine> lines;
    std::vector<Id> wedges{none};  // [line + 1]: the one above each line, and below the last
    Lists<Id> crossings;           // [line]
  };

  Id add_line(Side &side, const WallLine &line, Id wedge_above);
  [[nodiscard]] Crossed crossed_by(int side, Id line) const;
  [[nodiscard]] Id crossing_of(Id first_line, Id second_line) const;
  [[nodiscard]] Id end_of(int side, Id line, int pillar) const;
  [[nodiscard]] bool is_nowhere_above(int side, Id line, Id other_line) const;
  [[nodiscard]] bool crossings_are_in_order(const Mesh &mesh) const;
  void place_crossings(Mesh &mesh, bool on_both_planes) const;
  void list_edge(std::array<Id, 2> gaps, int pillar, std::vector<Id> &vertices) const;
  void cut_patch(std::array<Id, 2> gaps);

  std::array<Side, 2> sides_;
  std::vector<Crossed> crossed_;  // [line of the first side]
  Id first_vertex_ = 0;           // of the crossings, which go by the first side's lines
  WallPatch patch_;
  std::array<std::vector<Id>, 2> edges_;
};

}  // namespace sdhdg
