// A block of ground for the tests of barriers and of zero permeability.
#pragma once

#include <doctest/doctest.h>

#include <cmath>

#include "support/layers.hpp"

namespace support {

/// 600 m long, 12 m thick and 1 m wide, in 6 by 4 cells.
struct Ground {
  static constexpr double sand = 1e-11;
  static constexpr double sand_mobility = sand / water_viscosity;

  int dim;
  int order;
  const char *face_flux;

  /// Runs a check in 2D and 3D, at two orders and with both face fluxes.
  static void for_each(const std::function<void(const Ground &)> &check) {
    for (const Ground ground : {Ground{2, 1, "polynomial"},
                                {2, 3, "polynomial"},
                                {2, 2, "constant"},
                                {3, 2, "polynomial"},
                                {3, 1, "constant"}}) {
      INFO(ground.dim, "D, order ", ground.order, ", ", std::string(ground.face_flux));
      check(ground);
    }
  }

  /// `tag_of` takes x and the height. With `water`, a layer of it that deep lies on top.
  void set_on(Handle &handle, const std::function<int(double, double)> &tag_of,
              double water = 0) const {
    std::vector<Planes> axes = {planes(0, 600, 6), planes(-12, 0, 4)};
    if (water > 0) axes[1].insert(axes[1].end(), {water / 2, water});
    if (dim == 3) axes.insert(axes.begin() + 1, {0, 1});
    handle.set_option("order", std::to_string(order));
    handle.set_option("darcy_face_flux", face_flux);
    handle.set_mesh(layers(axes, [&](const Point &p) {
      return p[dim - 1] > 0 ? tag::stokes : tag_of(p[0], p[dim - 1]);
    }));
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
    if (water > 0) handle.ok(sdhdg_set_region(handle, tag::stokes, SDHDG_STOKES));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, sand);
  }
  [[nodiscard]] Point at(double x, double height) const {
    return dim == 2 ? Point{x, height} : Point{x, 0.4, height};
  }
  [[nodiscard]] Point upward(double along, double up) const {
    return dim == 2 ? Point{along, up} : Point{along, along, up};
  }
};

inline double relative_error(double value, double exact) { return std::abs(value / exact - 1); }

}  // namespace support
