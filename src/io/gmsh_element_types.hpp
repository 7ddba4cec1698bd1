// Gmsh's element types up to the fifth order. Each lists its corners first.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

namespace sdhdg {

struct GmshElementType {
  int dim;
  int corners;
  int nodes;
};

inline std::optional<GmshElementType> gmsh_element_type(int type) {
  struct Shape {
    int dim;
    std::array<int, 9> types;  // the first order first; zeros pad
    std::array<int, 9> nodes;
  };
  static constexpr std::array<Shape, 8> shapes{{
      {2, {2, 9, 20, 21, 22, 23, 24, 25}, {3, 6, 9, 10, 12, 15, 15, 21}},
      {3, {4, 11, 29, 30, 31, 32, 33, 137}, {4, 10, 20, 35, 56, 22, 28, 16}},
      {2, {3, 10, 16, 36, 37, 38, 39, 40, 41}, {4, 9, 8, 16, 25, 36, 12, 16, 20}},
      {3, {5, 12, 17, 92, 93, 94, 99, 100, 101}, {8, 27, 20, 64, 125, 216, 32, 44, 56}},
      {3, {6, 13, 18, 90, 91, 106, 111, 112, 113}, {6, 18, 15, 40, 75, 126, 24, 33, 42}},
      {3, {7, 14, 19, 118, 119, 120, 125, 126, 127}, {5, 14, 13, 30, 55, 91, 21, 29, 37}},
      {1, {1, 8, 26, 27, 28}, {2, 3, 4, 5, 6}},
      {0, {15}, {1}},
  }};
  for (const Shape &shape : shapes) {
    const auto found = std::ranges::find(shape.types, type);
    if (type == 0 || found == shape.types.end()) continue;
    return GmshElementType{shape.dim, shape.nodes[0], shape.nodes[found - shape.types.begin()]};
  }
  return std::nullopt;
}

}  // namespace sdhdg
