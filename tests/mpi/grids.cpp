// Polyhedral, pinched, corner-point and layered grids give the sequential answer on any ranks.
#include "support/grids.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "spread.hpp"

using namespace support;

namespace {

constexpr int section = 30;

struct NumberedFaces {
  explicit NumberedFaces(const Handle &handle)
      : numbers(handle.face_count()), cells(2 * numbers.size()) {
    handle.ok(sdhdg_get_face_numbers(handle, std::ssize(numbers), numbers.data(), cells.data()));
  }

  Indices numbers;
  Indices cells;
};

/// Tags every third face between cells, and solves with a source in each cell.
void solve_on(Handle &handle, bool has_barriers) {
  const NumberedFaces faces(handle);
  Indices chosen;
  for (sdhdg_index face = 0; face < std::ssize(faces.numbers); ++face) {
    const bool is_inside = std::min(faces.cells[2 * face], faces.cells[2 * face + 1]) != SDHDG_NONE;
    if (is_inside && faces.numbers[face] % 3 == 0) chosen.push_back(face);
  }
  handle.ok(sdhdg_tag_faces(handle, std::ssize(chosen), chosen.data(),
                            std::vector(chosen.size(), section).data()));
  handle.set_option("order", "1");
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-9);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_ALL, 0);
  handle.set_field(SDHDG_SOURCE, SDHDG_ALL, 1,
                   [](const Point &, sdhdg_index cell, double, double *q) {
                     *q = 1e-9 * static_cast<double>(cell % 7);
                   });
  if (has_barriers) {
    handle.set(SDHDG_INTERFACE_RESISTANCE, section, 1e10);
    handle.set_field(SDHDG_MOBILITY, SDHDG_ALL, 1,
                     [](const Point &, sdhdg_index cell, double, double *mobility) {
                       *mobility = cell % 7 == 0 ? 0 : 1e-9;
                     });
  }
  handle.solve();
}

void check_spread_with(const std::function<int(Handle &)> &set_mesh, bool has_sides,
                       const char *face_flux, bool has_barriers) {
  Handle whole;
  Handle part;
  part.ok(sdhdg_set_communicator(part, MPI_Comm_c2f(MPI_COMM_WORLD)));
  for (Handle *handle : {&whole, &part}) {
    handle->ok(set_mesh(*handle));
    handle->set_option("darcy_face_flux", face_flux);
    solve_on(*handle, has_barriers);
  }
  const NumberedFaces all(whole);
  const NumberedFaces own(part);
  const std::vector<double> expected = whole.face_flux();
  const std::vector<double> flux = part.face_flux();
  const double tolerance = 1e-10 * std::ranges::max(expected);
  for (std::size_t face = 0; face < flux.size(); ++face) {
    const sdhdg_index number = own.numbers[face];
    const int turn = own.cells[2 * face] == all.cells[2 * number] ? 0 : 1;
    CHECK(own.cells[2 * face + turn] == all.cells[2 * number]);
    CHECK(own.cells[2 * face + 1 - turn] == all.cells[2 * number + 1]);
    CHECK(std::abs((1 - 2 * turn) * flux[face] - expected[number]) < tolerance);
  }
  CHECK(std::abs(part.total_flux(section) - whole.total_flux(section)) < tolerance);
  if (has_sides)
    CHECK(std::abs(part.total_flux(SDHDG_SIDE_Z_MAX) - whole.total_flux(SDHDG_SIDE_Z_MAX)) <
          tolerance);

  const auto zero = [](const Point &) { return 0.0; };
  CHECK(std::abs(part.pressure_error(zero) / whole.pressure_error(zero) - 1) < 1e-10);

  sdhdg_index size = 0;
  part.ok(sdhdg_get_snapshot_size(part, &size));
  std::vector<char> snapshot(size);
  part.ok(sdhdg_save_snapshot(part, size, snapshot.data()));
  part.ok(set_mesh(part));
  part.ok(sdhdg_set_region(part, SDHDG_ALL, SDHDG_DARCY));
  part.ok(sdhdg_load_snapshot(part, size, snapshot.data()));
  CHECK(part.face_flux() == flux);
}

void check_spread(const std::function<int(Handle &)> &set_mesh, bool has_sides = true) {
  for (const char *face_flux : {"polynomial", "constant"}) {
    for (const bool has_barriers : {false, true})
      check_spread_with(set_mesh, has_sides, face_flux, has_barriers);
  }
}

}  // namespace

TEST_CASE("the grids of reservoir and groundwater codes") {
  check_spread([](Handle &handle) { return renumbered(octree(2), 1).set_on(handle); });
  check_spread([](Handle &handle) { return handle.try_mesh(pinched_box(4, 4)); }, false);
  check_spread([](Handle &handle) { return faulted_reservoir(4, 4, 1).set_on(handle); });
  check_spread([](Handle &handle) {
    const auto elevation = [](const Point &x, int level) {
      return x[0] * x[1] - level * (0.1 + x[0] / 3);
    };
    return Layers(voronoi_plan(3), 3, elevation).set_on(handle);
  });
}

TEST_CASE("each rank may give pinched cells, if it keeps their neighbours above and below") {
  const TestMesh mesh = pinched_box(6, 4);
  const int rank = rank_in(MPI_COMM_WORLD);
  const int ranks = size_of(MPI_COMM_WORLD);
  Handle part;
  part.ok(sdhdg_set_communicator(part, MPI_Comm_c2f(MPI_COMM_WORLD)));
  const auto deal = [&](int run) {
    std::vector<Indices> own;
    for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
      if (cell / run % 36 % ranks == rank) own.push_back(mesh.cells[cell]);
    }
    Indices numbers(mesh.vertices.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    return sdhdg_set_distributed_mesh(part, 3, std::ssize(numbers), numbers.data(),
                                      flat(mesh.vertices, 3).data(), std::ssize(own), 8,
                                      padded(own, 8).data(), nullptr);
  };
  part.ok(deal(1));
  Handle whole;
  whole.set_mesh(mesh);
  for (Handle *handle : {&whole, &part}) {
    handle->set_option("order", "1");
    handle->ok(sdhdg_set_region(*handle, SDHDG_ALL, SDHDG_DARCY));
    handle->set(SDHDG_MOBILITY, SDHDG_ALL, 1);
    handle->set(SDHDG_SOURCE, SDHDG_ALL, 1);
    handle->set(SDHDG_BC_PRESSURE, SDHDG_ALL, 0);
    handle->solve();
  }
  const auto zero = [](const Point &) { return 0.0; };
  CHECK(std::abs(part.pressure_error(zero) / whole.pressure_error(zero) - 1) < 1e-12);
  if (ranks > 1) part.expect(deal(36), SDHDG_ERROR_UNSUPPORTED, "pinches out across it");
}
