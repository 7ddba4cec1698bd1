// Periodic sides.
#include "sites/ground.hpp"
#include "support/compare.hpp"

using namespace support;

namespace {

constexpr double length = 40;
constexpr double depth = 0.02;
constexpr double sand = 1e-10;

/// A sheet of water on 2 cm of sand, at map coordinates, with its vertices in any order.
TestMesh sheet(Cells cells) {
  const Affine place = dim_of(cells) == 2 ? scaling({length, 2 * depth, 1}, {5e5, -depth, 0})
                                          : scaling({length, 1, 2 * depth}, {5e5, 0, -depth});
  const TestMesh mesh = mapped(box(cells, 2), place);
  return cells == Cells::hexahedra ? mesh : renumbered(mesh, 3);
}

void set_sheet(Handle &handle) {
  handle.ok(sdhdg_set_periodic(handle, tag::stokes_left, tag::stokes_right));
  handle.ok(sdhdg_set_periodic(handle, tag::darcy_right, tag::darcy_left));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, sand);
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
}

void check_sheet(const Handle &handle, double gradient) {
  const double slip = gradient * depth * std::sqrt(sand) / water_viscosity;
  const double discharge = depth * (slip + gradient * depth * depth / (3 * water_viscosity));
  CHECK(relative_error(handle.total_flux(tag::stokes_right), discharge) < 1e-9);
  CHECK(relative_error(-handle.total_flux(tag::stokes_left), discharge) < 1e-9);
  CHECK(relative_error(handle.total_flux(tag::darcy_right),
                       depth * sand / water_viscosity * gradient) < 1e-9);
}

/// A block of ground with a vug and a clay lens, which begin `offset` cells along x.
void set_unit_cell(Handle &handle, int offset, bool is_3d) {
  std::vector<Planes> axes = {planes(0, 0.6, 6), planes(-0.4, 0, 4)};
  if (is_3d) axes.insert(axes.begin() + 1, {0, 0.1});
  handle.set_mesh(layers(axes, [=](const Point &p) {
    const int column = (static_cast<int>(p[0] * 10) + offset) % 6;
    const double height = p[is_3d ? 2 : 1];
    if (column < 2 && std::abs(height + 0.2) < 0.1) return 10;
    return column == 3 && height < -0.1 ? 11 : tag::darcy;
  }));
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
  for (int side = 1; side < (is_3d ? 6 : 4); side += 2)
    handle.ok(sdhdg_set_periodic(handle, side, side + 1));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, sand);
  handle.set(SDHDG_PERMEABILITY, 10, 1e3 * sand);
  handle.set(SDHDG_PERMEABILITY, 11, 1e-8 * sand);
  handle.set(SDHDG_PRESSURE_DROP, SDHDG_SIDE_X_MIN, 100);
}

}  // namespace

TEST_CASE("a slope or a drop drives a periodic sheet of water and the sand beneath") {
  for (const Cells cells :
       {Cells::triangles, Cells::mixed_2d, Cells::tetrahedra, Cells::hexahedra}) {
    for (const char *flux : {"polynomial", "constant"}) {
      INFO(std::string(name_of(cells)), ", ", std::string(flux));
      const Ground frame{dim_of(cells), 2, flux};
      Handle handle(sheet(cells));
      handle.set_option("darcy_face_flux", flux);
      set_sheet(handle);
      Point force = frame.upward(0, -water_weight);
      handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, force);
      handle.solve();
      CHECK(handle.total_flux(tag::stokes_right) == 0);

      force[0] = 1e-5 * water_weight;
      handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, force);
      handle.solve();
      check_sheet(handle, force[0]);
      const auto fall = [&] {
        return handle.pressure(frame.at(5e5, 0.01)) - handle.pressure(frame.at(5e5 + length, 0.01));
      };
      CHECK(std::abs(fall()) < 1e-9);

      handle.set(SDHDG_PRESSURE_DROP, tag::stokes_right, -2);
      handle.solve();
      check_sheet(handle, force[0] + 2 / length);
      CHECK(relative_error(fall(), 2) < 1e-9);
      CHECK(handle.statistic("factorizations") == 1);
    }
  }
}

TEST_CASE("a unit cell has the same permeability wherever its period is cut") {
  for (const bool is_3d : {false, true}) {
    std::vector<double> through_lens;
    std::vector<double> through_vug;
    for (const int offset : {1, 5}) {
      Handle handle;
      set_unit_cell(handle, offset, is_3d);
      handle.solve();
      through_lens.push_back(handle.total_flux(SDHDG_SIDE_X_MAX));
      CHECK(std::abs(handle.total_flux(SDHDG_ALL)) < 1e-12 * through_lens.back());
      handle.ok(sdhdg_set_region(handle, 10, SDHDG_STOKES));
      handle.solve();
      through_vug.push_back(handle.total_flux(SDHDG_SIDE_X_MAX));
    }
    CHECK(relative_error(through_lens[0], through_lens[1]) < 1e-10);
    // The cut through the vug has a facet velocity of its own.
    CHECK(relative_error(through_vug[0], through_vug[1]) < 1e-6);
    CHECK(relative_error(through_vug[0], through_lens[0]) < 1e-2);
  }
}

TEST_CASE("smooth periodic flow converges at the full rate, with vertices in any order") {
  const double wave = 2 * std::acos(-1.0);
  const auto velocity = [=](const Point &p) {
    return Point{std::sin(wave * p[0] + 1) * std::cos(p[1]),
                 -wave * std::cos(wave * p[0] + 1) * std::sin(p[1])};
  };
  for (const int region : {SDHDG_STOKES, SDHDG_DARCY}) {
    std::array<double, 2> errors{};
    for (const int finer : {0, 1}) {
      Handle handle(renumbered(box(Cells::triangles, 8 << finer), 1), 3);
      handle.ok(sdhdg_set_region(handle, SDHDG_ALL, region));
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
      handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1);
      handle.ok(sdhdg_set_periodic(handle, tag::stokes_left, tag::stokes_right));
      handle.ok(sdhdg_set_periodic(handle, tag::darcy_left, tag::darcy_right));
      handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, velocity);
      handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL,
                              [=](const Point &p) { return std::cos(wave * p[0]); });
      handle.set_vector_field(SDHDG_BODY_FORCE, SDHDG_ALL, [=](const Point &p) {
        const double drag = region == SDHDG_STOKES ? wave * wave + 1 : 1;
        return Point{drag * velocity(p)[0] - wave * std::sin(wave * p[0]), drag * velocity(p)[1]};
      });
      handle.solve();
      errors[finer] = handle.velocity_error(velocity);
    }
    CHECK(std::log2(errors[0] / errors[1]) > 3.8);
  }
}

TEST_CASE("a periodic side may be sealed, and takes time steps and a response") {
  Handle handle;
  set_unit_cell(handle, 3, false);
  handle.set(SDHDG_PERMEABILITY, 11, 0);
  handle.solve();
  const double steady = handle.total_flux(SDHDG_SIDE_X_MAX);
  set_unit_cell(handle, 1, false);
  handle.set(SDHDG_PERMEABILITY, 11, 0);
  handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-9);
  for (int step = 0; step < 4; ++step) {
    handle.ok(sdhdg_begin_step(handle, 1e3));
    handle.solve();
    handle.ok(sdhdg_accept_step(handle));
  }
  CHECK(relative_error(handle.total_flux(SDHDG_SIDE_X_MAX), steady) < 1e-10);

  Handle stream(sheet(Cells::triangles));
  set_sheet(stream);
  stream.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 0);
  stream.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
  stream.solve();
  std::vector<double> change(2);
  stream.ok(sdhdg_apply_response(stream, tag::darcy_bottom, 2, std::vector(2, 1.0).data(),
                                 change.data()));
  CHECK(relative_error(change[0], -length / 2 * sand / water_viscosity / depth) < 1e-10);
}

TEST_CASE("periodic sides that do not fit are refused, and the last solution stays") {
  Handle handle(sheet(Cells::triangles));
  set_sheet(handle);
  handle.set(SDHDG_PRESSURE_DROP, tag::stokes_left, length);
  handle.solve();
  const auto join = [&](int first, int second) {
    return sdhdg_set_periodic(handle, first, second);
  };
  handle.expect(join(tag::stokes_left, tag::stokes_left), SDHDG_ERROR_ARGUMENT,
                "two different tags");
  handle.expect(join(tag::stokes_left, 99), SDHDG_ERROR_ARGUMENT, "no facet has tag 99");
  handle.expect(join(tag::stokes_top, tag::interface), SDHDG_ERROR_ARGUMENT,
                "must lie on the boundary");
  handle.expect(join(tag::stokes_left, tag::stokes_top), SDHDG_ERROR_MESH, "have 1 and 2 edges");
  handle.expect(join(tag::stokes_left, tag::darcy_left), SDHDG_ERROR_MESH, "has no partner");
  handle.solve();
  check_sheet(handle, 1);

  handle.set(SDHDG_PRESSURE_DROP, tag::darcy_left, 1);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "two different values");
  handle.set(SDHDG_PRESSURE_DROP, tag::darcy_left, length);
  handle.set(SDHDG_SLIP_COEFFICIENT, SDHDG_ALL, 0);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "can translate along");
  handle.set(SDHDG_SLIP_COEFFICIENT, SDHDG_ALL, 1);
  handle.set(SDHDG_BC_PRESSURE, tag::darcy_right, 0);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "reaches a periodic side");
  handle.ok(join(tag::darcy_right, SDHDG_NONE));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "which is not periodic");
  handle.ok(sdhdg_unset(handle, SDHDG_PRESSURE_DROP, tag::darcy_left));
  handle.ok(join(tag::stokes_top, tag::darcy_bottom));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_UNSUPPORTED,
                "an interface cannot lie on a periodic side");
  check_sheet(handle, 1);
}
