// The iterative solver gives the direct one's answer, in few iterations and without its help.
#include <doctest/doctest.h>

#include "iterative/stream.hpp"
#include "support/grids.hpp"

using namespace support;

namespace {

using Script = std::function<void(Handle &)>;

/// The fluxes through the faces of one region's cells.
std::vector<double> fluxes_in(const Handle &handle, int cell_tag) {
  const std::vector<int> tags = handle.cells().tags;
  const FaceTable faces = handle.faces();
  const std::vector<double> all = handle.face_flux();
  std::vector<double> fluxes;
  for (std::size_t face = 0; face < all.size(); ++face) {
    const auto [first, second] = faces.cells[face];
    if (tags[first] == cell_tag || (second >= 0 && tags[second] == cell_tag))
      fluxes.push_back(all[face]);
  }
  return fluxes;
}

/// `run` sets a problem on a new handle, and solves it.
void check_agreement(const Script &run, int most_iterations) {
  Handle direct;
  direct.set_option("solver", "direct");
  run(direct);
  CHECK(direct.statistic("iterative") == 0);
  CHECK(direct.statistic("iterations") == 0);
  Handle iterative;
  iterative.set_option("solver", "iterative");
  run(iterative);
  CHECK(iterative.statistic("iterative") == 1);
  CHECK(iterative.statistic("iterations") > 0);
  CHECK(iterative.statistic("iterations") <= most_iterations);
  for (const int cell_tag : {tag::stokes, tag::darcy}) {
    const std::vector<double> expected = fluxes_in(direct, cell_tag);
    if (!expected.empty())
      CHECK(relative_difference(fluxes_in(iterative, cell_tag), expected) < 1e-9);
  }
}

void check_stream(const Stream &stream, int most_iterations, const Script &change = {}) {
  check_agreement(
      [&](Handle &handle) {
        handle.set_mesh(stream.place(distorted(box(Cells::tetrahedra, 4), 0.1, 1)));
        handle.set_regions();
        stream.set_on(handle);
        if (change) change(handle);
        if (handle.statistic("solves") == 0) handle.solve();
      },
      most_iterations);
}

void check_reservoir(const Script &set_mobility, int most_iterations) {
  check_agreement(
      [&](Handle &handle) {
        handle.set_option("order", "1");
        handle.ok(faulted_reservoir(6, 4, 1).set_on(handle));
        handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
        set_mobility(handle);
        handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 1e5);
        handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0);
        handle.solve();
      },
      most_iterations);
}

}  // namespace

TEST_CASE("both schemes at every order") {
  for (const char *scheme : {"paper", "robust"}) {
    for (const int dim : {2, 3}) {
      for (int order = 1; order <= (dim == 2 ? 6 : 4); ++order) {
        INFO(std::string(scheme), " ", dim, "D order ", order);
        check_agreement(
            [&](Handle &handle) {
              handle.set_option("scheme", scheme);
              handle.set_option("order", std::to_string(order));
              handle.set_mesh(dim == 2 ? simplex_mesh("square_170.msh")
                                       : box(Cells::tetrahedra, order < 3 ? 4 : 2));
              handle.set_regions();
              set_stirred(handle);
              handle.solve();
            },
            35);
      }
    }
  }
}

TEST_CASE("beds from gravel to salt, under streams and ponds") {
  for (const double permeability : {1e-8, 1e-13, 1e-18}) {
    for (const bool is_pond : {false, true}) {
      INFO("K ", permeability, " pond ", is_pond);
      check_stream({.permeability = permeability, .hills = 0.1, .is_pond = is_pond}, 35);
    }
  }
  check_stream({.hills = 0.1, .is_pond = true, .is_sealed = true}, 35);
}

TEST_CASE("uniform, patchy and anisotropic ground") {
  check_stream({.contrast = 1}, 30);
  check_stream({.contrast = 1e6, .is_random = true}, 35);
  check_stream({.permeability = 1e-14, .contrast = 1e10, .is_random = true}, 45);
  check_stream({.anisotropy = 1e3, .hills = 0.1}, 35);
}

TEST_CASE("flat cells under a bent bed") {
  for (const double length : {50.0, 500.0, 5000.0}) {
    INFO("length ", length);
    check_stream({.length = length, .anisotropy = 10, .hills = 0.1}, 35);
  }
}

TEST_CASE("time steps with storage and a well") {
  for (const double step : {1e-2, 1e2, 1e7}) {
    INFO("step ", step);
    check_stream({.hills = 0.1}, 55, [step](Handle &handle) {
      handle.set(SDHDG_DENSITY, SDHDG_ALL, 1000);
      handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-8);
      handle.ok(sdhdg_set_well(handle, 0, 1, Point{4, 6, 1}.data()));
      handle.ok(sdhdg_set_well_rate(handle, 0, -1e-5));
      take_step(handle, step);
      take_step(handle, step);
    });
  }
}

TEST_CASE("flow rates, a leaky base and a clogged bed") {
  check_stream({.hills = 0.1, .is_pond = true}, 35, [](Handle &handle) {
    handle.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_left, -1e-3);
    handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_right, 0);
    handle.set(SDHDG_BC_DARCY_FLOW_RATE, tag::darcy_left, 1e-6);
    handle.set_constant(SDHDG_BC_LEAKY, tag::darcy_bottom, {-10, 1e9});
    handle.set(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, 1e8);
  });
}

TEST_CASE("a lake whose stage stores water") {
  check_stream({.hills = 0.1, .is_pond = true}, 35, [](Handle &handle) {
    handle.set(SDHDG_BC_FREE_SURFACE, tag::stokes_top, water_weight);
    handle.set(SDHDG_RAIN, tag::stokes_top, 1e-7);
    take_step(handle, 1e4);
  });
}

TEST_CASE("a faulted reservoir") {
  check_reservoir(
      [](Handle &handle) {
        handle.set_vector(SDHDG_MOBILITY, SDHDG_ALL, {1e-10, 1e-10, 1e-11});
      },
      25);
}

TEST_CASE("a reservoir with cells that pass no water") {
  check_reservoir(
      [](Handle &handle) {
        std::vector<double> mobility(handle.cell_count());
        Random random(3);
        for (double &value : mobility) value = random.below(7) == 0 ? 0 : 1e-10;
        handle.set_array(SDHDG_MOBILITY, SDHDG_ALL, mobility);
      },
      40);
}

TEST_CASE("constant fluxes through the faces of hexahedra") {
  const Stream stream{.length = 50, .hills = 0.1};
  check_agreement(
      [&](Handle &handle) {
        handle.set_option("darcy_face_flux", "constant");
        handle.set_mesh(stream.place(box(Cells::hexahedra, 4)));
        handle.set_regions();
        stream.set_on(handle);
        handle.solve();
      },
      35);
}

TEST_CASE("Newton's unsymmetric systems") {
  for (const char *threads : {"1", "2"}) {
    check_agreement(
        [threads](Handle &handle) {
          handle.set_option("threads", threads);
          handle.set_option("convection", "on");
          handle.set_mesh(box(Cells::tetrahedra, 3, 4));
          handle.set_regions();
          set_stirred(handle);
          handle.set(SDHDG_DENSITY, SDHDG_ALL, 50);
          handle.solve();
          CHECK(handle.statistic("newton_steps") >= 3);
        },
        350);
  }
}

TEST_CASE("any number of threads") {
  for (const char *threads : {"2", "5"}) {
    check_stream({.permeability = 1e-16, .hills = 0.1, .is_pond = true}, 35,
                 [threads](Handle &handle) { handle.set_option("threads", threads); });
  }
}
