// A site in SI units that can be made hard in several ways, for tests and benchmarks.
#pragma once

#include <cmath>
#include <numbers>

#include "support/sites.hpp"

namespace support {

/// A stream or a pond on patchy ground that is pumped, made from a unit box.
struct Stream {
  double length = 10;  // and width, in metres
  double height = 5;
  double permeability = 1e-11;
  double contrast = 1e3;   // between the most and the least open ground
  double anisotropy = 1;   // of the level over the upright permeability
  double hills = 0;        // the bed's ups and downs, over the height
  bool is_random = false;  // the ground varies from cell to cell, and not in patches
  bool is_pond = false;
  bool is_sealed = false;  // no pressure is given under the ground, and nothing is pumped

  [[nodiscard]] TestMesh place(const TestMesh &box) const {
    return mapped(box, [this, up = box.dim - 1](Point p) {
      const double wave = std::sin(2 * pi * p[0] + 1) * (up == 2 ? std::sin(2 * pi * p[1] + 1) : 1);
      p[up] += hills * wave * 4 * p[up] * (1 - p[up]);
      for (int i = 0; i <= up; ++i) p[i] *= i == up ? height : length;
      return p;
    });
  }

  void set_permeability(Handle &handle, double factor = 1) const {
    const int up = handle.dim() - 1;
    const CellTable cells = handle.cells();
    std::vector<double> values;
    for (std::size_t cell = 0; cell < cells.tags.size(); ++cell) {
      if (cells.tags[cell] != tag::darcy) continue;
      const Point &p = cells.centroids[cell];
      const double waves = is_random ? 1e4 : 1;
      const double level = std::sin(waves * 9 * p[0] / length) *
                           std::cos(waves * 7 * p[up] / height) *
                           (up == 2 ? std::cos(waves * 8 * p[1] / length) : 1);
      for (int i = 0; i <= up; ++i) {
        values.push_back(factor * permeability * std::pow(contrast, level / 2) /
                         (i == up ? anisotropy : 1));
      }
    }
    handle.set_array(SDHDG_PERMEABILITY, tag::darcy, values, up + 1);
  }

  void set_on(Handle &handle) const {
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    set_permeability(handle);
    // The wind drives the surface layer.
    handle.set_vector_field(SDHDG_BODY_FORCE, tag::stokes,
                            [up = handle.dim() - 1, top = height](const Point &p) {
                              return Point{1e-5 * p[up] / top, 0, 0};
                            });
    handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
    if (!is_pond) {
      for (const int side :
           present_tags(handle, {tag::stokes_left, tag::stokes_right, tag::stokes_sides}))
        handle.set_vector(SDHDG_BC_TRACTION, side, {});
    }
    if (is_sealed) return;
    handle.set(SDHDG_SOURCE, tag::darcy, -1e3 * permeability);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -10);
  }

 private:
  static constexpr double pi = std::numbers::pi;
};

}  // namespace support
