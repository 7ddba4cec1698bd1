#include "grids/common.hpp"

namespace support {

void set_sand(Handle &handle, int order, const Point &mobility) {
  handle.set_option("order", std::to_string(order));
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
  handle.set_vector(SDHDG_MOBILITY, SDHDG_ALL, mobility);
  handle.ok(sdhdg_unset(handle, SDHDG_BC_PRESSURE, SDHDG_ALL));
}

double flux_across(Handle &handle, int first_side, double pressure) {
  handle.ok(sdhdg_unset(handle, SDHDG_BC_PRESSURE, SDHDG_ALL));
  handle.set(SDHDG_BC_PRESSURE, first_side, pressure);
  handle.set(SDHDG_BC_PRESSURE, first_side + 1, 0);
  handle.solve();
  return handle.total_flux(first_side + 1);
}

double uniform_flow_error(Handle &handle, int order) {
  const Point gradient{-30, 20, 10};
  const Point exact{30 * sand_mobility, -20 * sand_mobility, -sand_mobility};
  const Point origin = handle.vertices()[0];
  set_sand(handle, order);
  handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL, [=](const Point &x) {
    return dot(gradient, {x[0] - origin[0], x[1] - origin[1], x[2] - origin[2]});
  });
  std::vector<double> velocity(3 * handle.cell_count());
  double worst = 0;
  for (const char *flux : {"constant", "polynomial"}) {
    handle.set_option("darcy_face_flux", flux);
    handle.solve();
    handle.ok(sdhdg_get_cell_means(handle, handle.cell_count(), velocity.data(), nullptr));
    for (std::size_t i = 0; i < velocity.size(); ++i)
      worst = std::max(worst, std::abs(velocity[i] - exact[i % 3]));
  }
  return worst / std::sqrt(dot(exact, exact));
}

std::array<double, 2> smooth_flow_errors(Handle &handle, int order) {
  const auto pressure = [](const Point &x) { return std::sin(2 * x[0] + x[1] - 1.5 * x[2]); };
  const auto velocity = [](const Point &x) {
    const double wave = std::cos(2 * x[0] + x[1] - 1.5 * x[2]);
    return Point{-2 * wave, -wave, 1.5 * wave};
  };
  set_sand(handle, order, {1, 1, 1});
  handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL, pressure);
  handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL,
                          [=](const Point &x) { return 7.25 * pressure(x); });
  handle.solve();
  return {handle.velocity_error(velocity), handle.pressure_error(pressure)};
}

void check_convergence(const std::function<void(Handle &, int across)> &set_mesh) {
  for (const int order : {1, 2}) {
    Handle coarse;
    Handle fine;
    set_mesh(coarse, 3);
    set_mesh(fine, 6);
    const auto before = smooth_flow_errors(coarse, order);
    const auto after = smooth_flow_errors(fine, order);
    INFO("order ", order);
    CHECK(std::log2(before[0] / after[0]) > order + 0.8);
    CHECK(std::log2(before[1] / after[1]) > order - 0.2);
  }
  // The boundary keeps its polynomial fluxes, which flatters a mesh of three cells across.
  std::array<std::array<double, 2>, 2> errors{};
  for (const int finer : {0, 1}) {
    Handle handle;
    set_mesh(handle, 6 << finer);
    handle.set_option("darcy_face_flux", "constant");
    errors[finer] = smooth_flow_errors(handle, 1);
  }
  for (const int field : {0, 1}) CHECK(std::log2(errors[0][field] / errors[1][field]) > 0.8);
}

}  // namespace support
