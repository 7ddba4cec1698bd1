// A pond over a clay liner, in SI units, whose stage follows an exponential.
#pragma once

#include <cmath>

#include "support/sites.hpp"

namespace lakes {

using namespace support;

inline constexpr int lid = tag::stokes_top;

inline double stage_of(const Handle &handle, int facet_tag = lid) {
  double stage = 0;
  handle.ok(sdhdg_get_lake_stage(handle, facet_tag, &stage));
  return stage;
}

inline double budget(const Handle &handle, int term, int region = SDHDG_ALL,
                     int cell_tag = SDHDG_ALL) {
  double rate = 0;
  handle.ok(sdhdg_get_budget(handle, region, cell_tag, term, &rate));
  return rate;
}

inline void step(Handle &handle, double size) {
  handle.ok(sdhdg_begin_step(handle, size));
  handle.solve();
  handle.ok(sdhdg_accept_step(handle));
}

/// 200 m wide and 2 m deep at an elevation of 350 m, over 2 m of bed with a given head below it.
struct Pond {
  static constexpr double width = 200;
  static constexpr double thickness = 2;
  static constexpr double floor = 346;
  static constexpr double head_below = 349;
  static constexpr double first_stage = 350.2;

  double permeability = 1e-14;
  bool has_gravity = true;

  [[nodiscard]] double conductivity() const {
    return permeability * water_weight / water_viscosity;
  }
  [[nodiscard]] double time_constant() const { return thickness / conductivity(); }
  [[nodiscard]] double stage_at(double time) const {
    return head_below + (first_stage - head_below) * std::exp(-time / time_constant());
  }
  static double area(int dim) { return std::pow(width, dim - 1); }

  static TestMesh place(const TestMesh &box) {
    return mapped(box, box.dim == 2 ? scaling({width, 2 * thickness, 1}, {0, floor, 0})
                                    : scaling({width, width, 2 * thickness}, {0, 0, floor}));
  }
  void set_on(Handle &handle) const {
    Point weight{};
    weight[handle.dim() - 1] = -water_weight;
    if (has_gravity) handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, weight);
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
    handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
    handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom,
               water_weight * (head_below - (has_gravity ? floor : 0)));
    handle.set(SDHDG_BC_FREE_SURFACE, lid, water_weight);
    handle.set(SDHDG_INITIAL_STAGE, lid, first_stage);
  }
};

}  // namespace lakes
