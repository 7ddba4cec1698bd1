// What must not change the solution.
#include <doctest/doctest.h>

#include <cmath>

#include "support/cases.hpp"

using namespace support;

namespace {

Point back(const Affine &motion, const Point &x) {
  Point original{};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) original[i] += motion.matrix[j][i] * (x[j] - motion.shift[j]);
  }
  return original;
}

/// A plug inflow that meets walls, with slip, an outlet, and data that no rule integrates exactly.
Probes solve_moved(const TestMesh &mesh, int order, const Affine &motion) {
  Handle handle(mapped(mesh, motion), order);
  const auto at = [&](const Point &x) { return back(motion, x); };
  handle.set_scalar_field(SDHDG_VISCOSITY, SDHDG_ALL,
                          [&](const Point &x) { return 1 + std::sin(3 * at(x)[0]) / 2; });
  handle.set_scalar_field(SDHDG_PERMEABILITY, tag::darcy,
                          [&](const Point &x) { return 0.01 * std::exp(at(x)[0] - at(x)[1]); });
  handle.set_vector_field(SDHDG_BODY_FORCE, SDHDG_ALL, [&](const Point &x) {
    return motion.turn({std::cos(5 * at(x)[1]), 1, 0});
  });
  handle.set_scalar_field(SDHDG_SOURCE, tag::darcy,
                          [&](const Point &x) { return std::sin(4 * at(x)[0]); });
  handle.set_vector(SDHDG_BC_VELOCITY, tag::stokes_left, motion.turn({1, 0, 0}));
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0.5);
  handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0.3);
  handle.set_constant(SDHDG_BC_LEAKY, tag::darcy_bottom, {-1, 20});
  handle.solve();
  return Probes(handle, motion);
}

}  // namespace

TEST_CASE("renumbering, reorienting, rotating and moving the mesh leave the solution alone") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    for (unsigned seed = 1; seed <= 6; ++seed) {
      INFO(name_of(cells), " seed ", seed);
      const bool is_flat = dim_of(cells) == 2;
      const int order = 1 + static_cast<int>(seed) % (is_flat ? 6 : 3);
      const TestMesh mesh = distorted(box(cells, is_flat ? 4 : 2), 0.25, seed);
      const Probes original = solve_moved(mesh, order, {});
      CHECK(solve_moved(renumbered(mesh, seed), order, {}).difference(original) < 5e-11);

      Random random(seed);
      Affine motion = rotation(
          random.between(0, 6),
          is_flat ? Point{0, 0, 1} : Point{random.between(-1, 1), 1, random.between(-1, 1)});
      motion.shift = {random.between(-50, 50), random.between(-50, 50), is_flat ? 0 : 7.0};
      CHECK(solve_moved(renumbered(mesh, seed + 100), order, motion).difference(original) < 5e-11);
    }
  }
}

TEST_CASE("the number of threads changes no bit") {
  for (const char *name : {"square_624.msh", "cube_468.msh"}) {
    const auto solve_with = [&](const char *threads) {
      Handle handle(name, 2);
      handle.set_option("threads", threads);
      manufactured(handle.dim()).set_on(handle);
      handle.solve();
      return handle.face_flux();
    };
    CHECK(solve_with("3") == solve_with("1"));
  }
}

TEST_CASE("every way to factor gives the same solution") {
  const auto solve_with = [](const std::string &key, const std::string &value) {
    Handle handle("cube_468.msh", 2);
    handle.set_option(key, value);
    set_stirred(handle);
    handle.solve();
    CHECK(handle.statistic("mass_balance") < 1e-11);
    CHECK(handle.statistic("split") == (value == "on" ? 1 : 0));
    return Probes(handle);
  };
  const Probes whole = solve_with("keep_stokes_factors", "off");
  CHECK(solve_with("keep_stokes_factors", "on").difference(whole) < 3e-13);
  CHECK(solve_with("factor_precision", "single").difference(whole) < 3e-13);
  CHECK(solve_with("low_rank_tolerance", "1e-5").difference(whole) < 3e-13);
  CHECK(solve_with("out_of_core_directory", ".").difference(whole) < 3e-13);
}
