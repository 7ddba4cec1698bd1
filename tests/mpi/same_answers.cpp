// However the cells are dealt out, the answer is the sequential one.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "spread.hpp"

using namespace support;

namespace {

using Script = std::function<void(Handle &)>;

void check_dealings(const TestMesh &mesh, int order, const Script &run, const Script &check = {}) {
  Handle sequential(mesh, order);
  run(sequential);
  for (const Dealing dealing : all_dealings) {
    INFO("dealing ", static_cast<int>(dealing));
    Spread spread(mesh, order, dealing);
    run(spread);
    CHECK(spread.difference(sequential) < 1e-9);
    CHECK(spread.statistic("unknowns") == sequential.statistic("unknowns"));
    CHECK(spread.statistic("factorizations") == sequential.statistic("factorizations"));
    if (check) check(spread);
  }
}

}  // namespace

TEST_CASE("the stirred case") {
  for (const Row &row : read_table("stirred.csv")) {
    INFO(row.at("mesh"), " order ", row.at("order"));
    const auto run = [](Handle &handle) {
      set_stirred(handle);
      handle.solve();
    };
    check_dealings(
        simplex_mesh(row.at("mesh") + ".msh"), std::stoi(row.at("order")), run,
        [&](Handle &handle) {
          double jump = 1;
          handle.ok(sdhdg_get_normal_jump(handle, SDHDG_ALL, &jump));
          CHECK(jump < 1e-11);
          CHECK(std::abs(handle.total_flux(tag::interface) / std::stod(row.at("interface_flux")) -
                         1) < 1e-9);
        });
  }
}

TEST_CASE("periodic sides") {
  for (const Cells cells : {Cells::mixed_2d, Cells::tetrahedra}) {
    check_dealings(renumbered(box(cells, cells == Cells::mixed_2d ? 4 : 2), 2), 2,
                   [](Handle &handle) {
                     handle.ok(sdhdg_set_periodic(handle, tag::stokes_left, tag::stokes_right));
                     handle.ok(sdhdg_set_periodic(handle, tag::darcy_left, tag::darcy_right));
                     handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
                     handle.set(SDHDG_DENSITY, SDHDG_ALL, 1);
                     handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 0.01);
                     handle.set(SDHDG_PRESSURE_DROP, tag::stokes_left, 3);
                     handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL,
                                             [](const Point &p) { return p[0] * p[1]; });
                     handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
                     handle.solve();
                   });
  }
}

TEST_CASE("tight beds") {
  for (const char *name : {"square_170.msh", "cube_468.msh"}) {
    const TestMesh mesh = simplex_mesh(name);
    const Affine tilt = rotation(0.3, mesh.dim == 2 ? Point{0, 0, 1} : Point{1, 2, 0.5});
    for (const double permeability : {1e-8, 1e-14, 1e-20}) {
      INFO(std::string(name), " K ", permeability);
      const Infiltration infiltration{permeability, 2e7, tilt};
      const auto run = [&](Handle &handle) {
        infiltration.set_on(handle);
        handle.solve();
      };
      check_dealings(mapped(mesh, tilt), 2, run, [&](Handle &handle) {
        for (const int region : {SDHDG_STOKES, SDHDG_DARCY})
          CHECK(infiltration.error(handle, region) < 2e-10);
      });
    }
    const Lake lake{tilt};
    const auto drain = [&](Handle &handle) {
      lake.set_on(handle, Lake::drawdown);
      handle.solve();
    };
    check_dealings(lake.place(mesh), 2, drain,
                   [&](Handle &handle) { CHECK(lake.error(handle, Lake::drawdown) < 4e-11); });
  }
}

TEST_CASE("a bent bed of sand and silt, under water that has a porous bank") {
  for (const Cells cells : {Cells::quadrilaterals, Cells::hexahedra}) {
    const int up = dim_of(cells) - 1;
    const TestMesh mesh = mapped(box(cells, up == 1 ? 8 : 3, 4), [up](Point p) {
      p[up] += 0.4 * std::sin(5 * p[0] + up * p[1]) * p[up] * (1 - p[up]);
      return Point{10 * p[0], up == 1 ? p[1] : 10 * p[1], p[2]};
    });
    const auto run = [](Handle &handle) {
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, water_viscosity);
      handle.set_scalar_field(SDHDG_PERMEABILITY, SDHDG_ALL,
                              [](const Point &p) { return p[0] < 5 ? 1e-10 : 1e-12; });
      handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
      handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_left, 1000);
      handle.set_constant(SDHDG_BC_POROUS, tag::stokes_right, {0, 1e6, 100});
      handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
      handle.solve();
    };
    check_dealings(mesh, 2, run, [](Handle &handle) { CHECK(handle.statistic("robust") == 1); });
  }
}

TEST_CASE("flow rates, slip, wells and jumps on the host's cells, with no pressure level") {
  for (const Cells cells : {Cells::mixed_2d, Cells::mixed_3d}) {
    check_dealings(distorted(box(cells, 4), 0.15, 1), 2, [](Handle &handle) {
      handle.set_scalar_field(SDHDG_VISCOSITY, SDHDG_ALL, [](const Point &p) { return 1 + p[1]; });
      handle.set_field(
          SDHDG_PERMEABILITY, SDHDG_ALL, 1,
          [](const Point &p, sdhdg_index, double, double *k) { *k = 0.1 * std::exp(p[0]); });
      handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, -1, -1});
      handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0.5);
      handle.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_left, -1);
      handle.set(SDHDG_BC_DARCY_FLOW_RATE, tag::darcy_right, 0.5);
      handle.set(SDHDG_FLUX_JUMP, tag::interface, 0.125);
      handle.set(SDHDG_NORMAL_STRESS_JUMP, tag::interface, 2);
      const std::array path = {0.5, 0.25, 0.0, 0.5, 0.25, 0.4};
      handle.ok(sdhdg_set_well(handle, 1, handle.dim() - 1, path.data()));
      handle.ok(sdhdg_set_well_rate(handle, 1, -0.375));
      handle.solve();
      double imbalance = 1;
      handle.ok(
          sdhdg_get_budget(handle, SDHDG_DARCY, SDHDG_ALL, SDHDG_BUDGET_IMBALANCE, &imbalance));
      CHECK(std::abs(imbalance) < 1e-12);
    });
  }
  check_dealings(only(box(Cells::triangles, 6), tag::darcy), 2, [](Handle &handle) {
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1);
    handle.set(SDHDG_SOURCE, SDHDG_ALL, 1);
    handle.set(SDHDG_BC_FLUX, tag::darcy_left, 1);
    handle.solve();
  });
}

TEST_CASE("a section between ranks is counted once, in one direction") {
  constexpr int section = 30;
  TestMesh mesh = box(Cells::hexahedra, 4);
  Handle sequential(mesh);
  const FaceTable faces = sequential.faces();
  for (const Indices &face : faces.vertices) {
    if (!std::ranges::all_of(face, [&](auto vertex) { return mesh.vertices[vertex][0] == 0.5; }))
      continue;
    mesh.facets.push_back(face);
    mesh.facet_tags.push_back(section);
  }
  Spread spread(mesh, 2, Dealing::random);
  channel(3, 1, 2, 1).set_on(spread);
  spread.solve();
  // 1 through the bed, and the integral of the profile above it.
  CHECK(std::abs(spread.total_flux(section)) == doctest::Approx(1 + 1.0 / 32).epsilon(1e-11));
}

TEST_CASE("time steps, snapshots and the exchange") {
  check_dealings(box(Cells::triangles, 4), 2, [](Handle &handle) {
    handle.set_option("time_scheme", "bdf2");
    PulsingChannel::set_on(handle);
    take_step(handle, 0.1);
    sdhdg_index size = 0;
    handle.ok(sdhdg_get_snapshot_size(handle, &size));
    std::vector<char> snapshot(size);
    handle.ok(sdhdg_save_snapshot(handle, size, snapshot.data()));
    take_step(handle, 0.1);
    const std::vector<double> first = handle.face_flux();
    handle.ok(sdhdg_load_snapshot(handle, size, snapshot.data()));
    take_step(handle, 0.1);
    if (!first.empty()) CHECK(relative_difference(handle.face_flux(), first) < 1e-12);
  });

  check_dealings(box(Cells::triangles, 4), 2, [](Handle &handle) {
    set_stirred(handle);
    handle.solve();
    const FaceTable faces = handle.faces();
    std::vector<double> pressure;
    for (const sdhdg_index face : handle.facet_faces(tag::interface))
      pressure.push_back(faces.centroids[face][0]);
    std::vector<double> predicted(pressure.size()), flux(pressure.size());
    const std::vector<double> before = handle.facet_flux(tag::interface);
    handle.ok(sdhdg_apply_response(handle, tag::interface, std::ssize(flux), pressure.data(),
                                   predicted.data()));
    handle.ok(
        sdhdg_exchange(handle, tag::interface, std::ssize(flux), pressure.data(), flux.data()));
    for (std::size_t i = 0; i < flux.size(); ++i)
      CHECK(std::abs(before[i] + predicted[i] - flux[i]) < 1e-14);
  });
}

TEST_CASE("low-rank, single-precision and out-of-core factors") {
  for (const auto &option : {std::pair{"low_rank_tolerance", "1e-6"},
                             {"factor_precision", "single"},
                             {"out_of_core_directory", "."}}) {
    check_dealings(simplex_mesh("cube_468.msh"), 2, [&](Handle &handle) {
      handle.set_option(option.first, option.second);
      set_stirred(handle);
      handle.solve();
    });
  }
}

TEST_CASE("a Gmsh file is partitioned, and each rank writes its piece and its snapshot") {
  const int size = size_of(MPI_COMM_WORLD);
  Handle handle;
  handle.ok(sdhdg_set_communicator(handle, MPI_Comm_c2f(MPI_COMM_WORLD)));
  handle.ok(sdhdg_read_gmsh(handle, data_path("square_624.msh").c_str()));
  int found = 0;
  handle.ok(sdhdg_find_facet_tag(handle, "darcy_bottom", &found));
  CHECK(found == tag::darcy_bottom);
  for (const int cell_tag : {tag::stokes, tag::darcy}) {
    const auto share = std::ranges::count(handle.cells().tags, cell_tag);
    const auto whole = std::ranges::count(simplex_mesh("square_624.msh").cell_tags, cell_tag);
    CHECK(10 * std::abs(share * size - whole) <= whole);
  }
  for (const int region : {SDHDG_STOKES, SDHDG_DARCY})
    handle.ok(sdhdg_set_region(handle, region, region));
  set_stirred(handle);
  handle.solve();

  const std::filesystem::path folder = "pieces_" + std::to_string(size);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    std::filesystem::remove_all(folder);
    std::filesystem::create_directory(folder);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  handle.ok(sdhdg_write_vtu(handle, (folder / "flow.vtu").c_str()));
  handle.ok(sdhdg_write_snapshot(handle, (folder / "state").c_str()));
  handle.ok(sdhdg_read_snapshot(handle, (folder / "state").c_str()));
  CHECK(std::filesystem::exists(folder / (size > 1 ? "flow.pvtu" : "flow.vtu")));
  CHECK(std::distance(std::filesystem::directory_iterator(folder), {}) ==
        (size > 1 ? 2 * size + 1 : 2));
}
