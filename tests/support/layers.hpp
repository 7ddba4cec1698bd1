// Sites on rectilinear grids, in SI units.
#pragma once

#include "support/sites.hpp"

namespace support {

using Planes = std::vector<double>;

/// The planes that cut an interval into equal parts.
Planes planes(double from, double to, int parts);

/// Quadrilaterals or, with three sets of planes, hexahedra. The last axis points up, and cells
/// are Stokes above height 0. The boundary has the SDHDG_SIDE tags. `tag_of`, if given, tags each
/// cell by its centre, and leaves it out with a negative tag.
TestMesh layers(const std::vector<Planes> &axes,
                const std::function<int(const Point &)> &tag_of = {});

/// The lowest and the highest side.
inline int floor_tag(int dim) { return 2 * dim - 1; }
inline int lid_tag(int dim) { return 2 * dim; }

/// Keeps the warnings of a handle, which it must outlive or be detached from.
struct Warnings {
  explicit Warnings(Handle &handle);
  Warnings(const Warnings &) = delete;
  Warnings &operator=(const Warnings &) = delete;

  [[nodiscard]] bool mention(const std::string &fragment) const {
    return text.find(fragment) != std::string::npos;
  }

  std::string text;
};

/// A river 1000 m long and 1 m deep, whose bed of sand undulates, between outlets at 1 and 0 Pa.
struct River {
  static constexpr int columns = 50;
  static constexpr double permeability = 1e-11;

  static double bed(double x);
  /// The bed is at height 0, and the lid at 1.
  static TestMesh flat_mesh();
  static Point bend(const Point &p);
  static void set_on(Handle &handle);
};

}  // namespace support
