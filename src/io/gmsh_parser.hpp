// The sections of a Gmsh file. The formats are those of the Gmsh reference manual, "MSH file
// format" (4.1) and "Legacy formats" (2.2).
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/types.hpp"

namespace sdhdg {

/// The elements of one dimension, in the file's order.
struct GmshElements {
  struct Membership {
    Index element;
    int group;  // a physical number; negative if the group holds the element reversed

    bool operator==(const Membership &) const = default;
  };

  std::vector<Index> offsets{0};        // [element + 1], into corners
  std::vector<Index> corners;           // positions in GmshFile::points
  std::vector<Membership> memberships;  // by ascending element

  [[nodiscard]] Index count() const { return std::ssize(offsets) - 1; }
  [[nodiscard]] std::span<const Index> corners_of(Index element) const {
    return std::span(corners).subspan(offsets[element], offsets[element + 1] - offsets[element]);
  }
  bool operator==(const GmshElements &) const = default;
};

struct GmshFile {
  std::vector<Vec3> points;                         // by ascending node number
  std::array<GmshElements, 4> elements;             // [dimension]
  std::array<std::map<std::string, int>, 4> names;  // [dimension]
  bool has_high_order = false;
  /// [link][node]: a point, and then its image.
  std::vector<std::vector<std::array<Index, 2>>> periodic_links;
};

/// A mesh that the file repeats counts once. `path` is for messages.
GmshFile parse_gmsh(std::string_view contents, std::string_view path);

}  // namespace sdhdg
