// Meshes for tests and benchmarks.
#pragma once

#include <array>
#include <functional>
#include <random>
#include <vector>

#include "sdhdg.h"

namespace support {

/// In 2D the third component is zero.
using Point = std::array<double, 3>;
using Indices = std::vector<sdhdg_index>;

/// The tags of box() and of the square and cube files in tests/data. The last axis points up, left
/// and right are the ends of x, and the sides are the ends of y in 3D.
namespace tag {
inline constexpr int stokes = 1, darcy = 2;
inline constexpr int interface = 10;
inline constexpr int stokes_left = 11, stokes_right = 12, stokes_top = 13, stokes_sides = 14;
inline constexpr int darcy_left = 21, darcy_right = 22, darcy_bottom = 23, darcy_sides = 24;
}  // namespace tag

/// Vertices are numbered from 0.
struct TestMesh {
  int dim = 2;
  std::vector<Point> vertices;
  std::vector<Indices> cells;
  std::vector<int> cell_tags;
  std::vector<Indices> facets;
  std::vector<int> facet_tags;
};

enum class Cells {
  triangles,
  quadrilaterals,
  mixed_2d,  // triangles and quadrilaterals
  tetrahedra,
  hexahedra,
  prisms,
  mixed_3d  // hexahedra, prisms, pyramids and tetrahedra
};
inline constexpr std::array all_cells{Cells::triangles,  Cells::quadrilaterals, Cells::mixed_2d,
                                      Cells::tetrahedra, Cells::hexahedra,      Cells::prisms,
                                      Cells::mixed_3d};
const char *name_of(Cells cells);
inline int dim_of(Cells cells) { return cells < Cells::tetrahedra ? 2 : 3; }

/// The unit square or cube, Darcy below height 0.5, from a grid with `across` divisions along each
/// level axis and an even number `up` (by default `across`) along the last.
TestMesh box(Cells cells, int across, int up = 0);

/// Halves every edge of a mesh of triangles or tetrahedra.
TestMesh refined(const TestMesh &mesh);
/// Moves the vertices of a box by up to `amount` of the distance to the nearest other one, along
/// each axis. The outer planes and the interface stay. Much over 0.15, some cells may tangle.
TestMesh distorted(TestMesh mesh, double amount, unsigned seed);
/// Shuffles the vertices and the cells, and turns and mirrors the cells. Facets keep their order.
TestMesh renumbered(const TestMesh &mesh, unsigned seed);
TestMesh mapped(TestMesh mesh, const std::function<Point(const Point &)> &map);
/// Only the cells with a tag, and their facets. Vertices keep their numbers.
TestMesh only(const TestMesh &mesh, int cell_tag);

/// x -> matrix x + shift.
struct Affine {
  std::array<Point, 3> matrix{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Point shift{};

  /// The image of a vector: without the shift.
  [[nodiscard]] Point turn(const Point &vector) const;
  Point operator()(const Point &point) const;
};
Affine rotation(double angle, const Point &axis = {0, 0, 1});
Affine scaling(const Point &factors, const Point &shift = {});

/// Random numbers that are the same with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  std::size_t below(std::size_t count) { return engine_() % count; }
  Indices permutation(std::size_t count);

 private:
  std::mt19937_64 engine_;
};

/// The arrays of the C API. `padded` is [rows][width], with `base` added and SDHDG_NONE as padding.
std::vector<double> flat(const std::vector<Point> &points, int dim);
int width_of(const std::vector<Indices> &rows, int least);
Indices padded(const std::vector<Indices> &rows, int width, int base = 0);

}  // namespace support
