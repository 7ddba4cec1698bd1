// Bad data get a status and a message, and the last good solution stays.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "support/cases.hpp"

using namespace support;

namespace {

struct Solved {
  Handle handle{box(Cells::triangles, 4)};
  std::vector<double> flux;

  Solved() {
    set_stirred(handle);
    handle.solve();
    flux = handle.face_flux();
  }
  /// The call is refused and has changed nothing.
  void refuses(int status, int expected, const std::string &fragment) {
    handle.expect(status, expected, fragment);
    CHECK(handle.face_flux() == flux);
    handle.solve();
    CHECK(handle.face_flux() == flux);
  }
  /// The solve is refused, and works again once the data are mended.
  void refuses_solve(int expected, const std::string &fragment) {
    handle.expect(sdhdg_solve(handle), expected, fragment);
    CHECK(handle.face_flux() == flux);
    set_stirred(handle);
    handle.solve();
    CHECK(handle.face_flux() == flux);
  }
  int set(int quantity, int tag, const std::vector<double> &value) {
    return sdhdg_set_constant(handle, quantity, tag, static_cast<int>(value.size()), value.data());
  }
};

}  // namespace

TEST_CASE_FIXTURE(Solved, "bad values are refused when they are set") {
  refuses(set(SDHDG_VISCOSITY, SDHDG_ALL, {0}), SDHDG_ERROR_DATA,
          "SDHDG_VISCOSITY on SDHDG_ALL is 0; it must be positive");
  refuses(set(SDHDG_SOURCE, tag::darcy, {NAN}), SDHDG_ERROR_DATA, "must be finite");
  refuses(set(SDHDG_SOURCE, tag::darcy, {1e200}), SDHDG_ERROR_DATA, "below 1e100");
  refuses(set(SDHDG_PERMEABILITY, tag::darcy, {1, -1}), SDHDG_ERROR_DATA, "must be positive");
  refuses(set(SDHDG_PERMEABILITY, tag::darcy, {1, 2, 2, 1}), SDHDG_ERROR_DATA, "positive definite");
  refuses(set(SDHDG_PERMEABILITY, tag::darcy, {1, 0.5, 0, 1}), SDHDG_ERROR_DATA, "symmetric");
  refuses(set(SDHDG_SLIP_FRICTION, SDHDG_ALL, {-1}), SDHDG_ERROR_DATA, "must not be negative");
  refuses(set(SDHDG_BC_LEAKY, tag::darcy_left, {0, -1}), SDHDG_ERROR_DATA, "negative resistance");
  std::vector<double> values(16, 1.0);
  values[9] = -3;
  refuses(sdhdg_set_array(handle, SDHDG_MOBILITY, tag::darcy, 1, 16, values.data()),
          SDHDG_ERROR_DATA, "is -3 in entry 9");
}

TEST_CASE_FIXTURE(Solved, "bad arguments are refused by name") {
  const std::vector<double> values(40, 1.0);
  refuses(set(99, SDHDG_ALL, {1}), SDHDG_ERROR_ARGUMENT, "quantity is 99");
  refuses(set(SDHDG_BODY_FORCE, SDHDG_ALL, {1, 2, 3}), SDHDG_ERROR_ARGUMENT,
          "components is 3, but SDHDG_BODY_FORCE has 2");
  refuses(set(SDHDG_VISCOSITY, 7, {1}), SDHDG_ERROR_ARGUMENT,
          "no cell has tag 7; the cell tags are 1, 2");
  refuses(set(SDHDG_BC_FLUX, 7, {1}), SDHDG_ERROR_ARGUMENT, "no facet has tag 7");
  refuses(set(SDHDG_SOURCE, tag::stokes, {1}), SDHDG_ERROR_ARGUMENT,
          "applies to Darcy cells, and tag 1 has none");
  refuses(set(SDHDG_BC_PRESSURE, tag::stokes_top, {1}), SDHDG_ERROR_ARGUMENT,
          "Darcy boundary facets, and tag 13 has none");
  refuses(set(SDHDG_BC_VELOCITY, tag::interface, {1, 0}), SDHDG_ERROR_ARGUMENT, "tag 10 has none");
  refuses(sdhdg_set_array(handle, SDHDG_SOURCE, tag::darcy, 1, 15, values.data()),
          SDHDG_ERROR_ARGUMENT, "count 15, but there are 16 cells");
  refuses(sdhdg_set_array(handle, SDHDG_SOURCE, tag::darcy, 1, 400'000'000, values.data()),
          SDHDG_ERROR_ARGUMENT, "there are 16 cells");
  refuses(sdhdg_set_array(handle, SDHDG_SOURCE, tag::darcy, 1, 16, nullptr), SDHDG_ERROR_ARGUMENT,
          "values is null");
  refuses(sdhdg_set_callback(handle, SDHDG_SOURCE, tag::darcy, 1, nullptr, nullptr),
          SDHDG_ERROR_ARGUMENT, "callback is null");
  refuses(sdhdg_set_array(handle, SDHDG_BC_DARCY_FLOW_RATE, tag::darcy_left, 1, 2, values.data()),
          SDHDG_ERROR_ARGUMENT, "use sdhdg_set_constant");
  refuses(sdhdg_unset(handle, SDHDG_BC_FLUX, tag::darcy_left), SDHDG_ERROR_ARGUMENT,
          "is not set on tag 21");
  refuses(sdhdg_set_region(handle, tag::darcy, 3), SDHDG_ERROR_ARGUMENT, "region is 3");
  refuses(sdhdg_set_option(handle, "degree", "2"), SDHDG_ERROR_ARGUMENT, "the options are order,");
  for (const char *order : {"0", "7", "2.5", "two", ""}) {
    refuses(sdhdg_set_option(handle, "order", order), SDHDG_ERROR_ARGUMENT,
            "a whole number from 1 to 6");
  }
  refuses(sdhdg_set_option(handle, "penalty", "nan"), SDHDG_ERROR_ARGUMENT,
          "option 'penalty' is 'nan'");
  double value = 0;
  refuses(sdhdg_get_statistic(handle, "size", &value), SDHDG_ERROR_ARGUMENT,
          "the statistics are unknowns,");
  refuses(sdhdg_set_communicator(handle, 0), SDHDG_ERROR_UNSUPPORTED, "sequential build");
}

TEST_CASE_FIXTURE(Solved, "a callback's faults fail the solve") {
  const sdhdg_callback fails = [](void *, sdhdg_index, const double *, const sdhdg_index *, double,
                                  double *) { return 42; };
  const sdhdg_callback writes_nothing = [](void *, sdhdg_index, const double *, const sdhdg_index *,
                                           double, double *) { return 0; };
  handle.ok(sdhdg_set_callback(handle, SDHDG_SOURCE, tag::darcy, 1, fails, nullptr));
  refuses_solve(SDHDG_ERROR_CALLBACK, "SDHDG_SOURCE on tag 2 returned 42");
  handle.ok(
      sdhdg_set_callback(handle, SDHDG_BC_PRESSURE, tag::darcy_bottom, 1, writes_nothing, nullptr));
  refuses_solve(SDHDG_ERROR_DATA, "must be finite");
  handle.set_scalar_field(SDHDG_MOBILITY, tag::darcy, [](const Point &p) { return 0.5 - p[0]; });
  refuses_solve(SDHDG_ERROR_DATA, "in cell");
}

TEST_CASE_FIXTURE(Solved, "missing coefficients and a bad directory fail the solve") {
  handle.ok(sdhdg_unset(handle, SDHDG_MOBILITY, SDHDG_ALL));
  refuses_solve(SDHDG_ERROR_DATA, "(tag 2) has no permeability or mobility");
  handle.ok(sdhdg_unset(handle, SDHDG_VISCOSITY, SDHDG_ALL));
  handle.set(SDHDG_VISCOSITY, tag::stokes, 0.1);
  handle.set(SDHDG_PERMEABILITY, tag::darcy, 1);
  refuses_solve(SDHDG_ERROR_DATA, "has no viscosity, which its permeability needs");
  handle.set_option("out_of_core_directory", "no/such/directory");
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_FILE, "no/such/directory");
  handle.set_option("out_of_core_directory", "");
  handle.solve();
  CHECK(handle.face_flux() == flux);
}

TEST_CASE_FIXTURE(Solved, "an array is never moved to other facets") {
  const FaceTable faces = handle.faces();
  const auto retag = [&](int from, std::size_t index, int to) {
    handle.ok(
        sdhdg_tag_facets(handle, 1, faces.vertices[handle.facet_faces(from)[index]].data(), &to));
  };
  handle.set_array(SDHDG_BC_PRESSURE, tag::darcy_left, {1, 2});
  retag(tag::darcy_left, 0, 50);
  retag(tag::darcy_right, 0, tag::darcy_left);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_STATE, "was for other places");
  CHECK(handle.face_flux() == flux);

  // With no place left, it is ignored.
  for (int i = 0; i < 2; ++i) retag(tag::darcy_left, 0, 50);
  handle.solve();
  CHECK(handle.face_flux() == flux);
}

TEST_CASE_FIXTURE(Solved, "entries that were ignored are checked once they apply") {
  std::vector<double> values;
  const CellTable cells = handle.cells();
  for (const int cell_tag : cells.tags) values.push_back(cell_tag == tag::darcy ? 1 : 0);
  handle.set_array(SDHDG_MOBILITY, SDHDG_ALL, values);
  handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_DARCY));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_DATA, "SDHDG_MOBILITY gives 0 in cell");
}

TEST_CASE("calls out of order say what must come first") {
  Handle handle;
  double value = 1;
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_STATE, "there is no mesh");
  handle.expect(sdhdg_set_constant(handle, SDHDG_VISCOSITY, SDHDG_ALL, 1, &value),
                SDHDG_ERROR_STATE, "there is no mesh");
  handle.set_option("order", "5");
  handle.set_mesh(box(Cells::tetrahedra, 2));
  handle.ok(sdhdg_set_region(handle, tag::stokes, SDHDG_STOKES));
  handle.expect(sdhdg_get_total_flux(handle, SDHDG_ALL, &value), SDHDG_ERROR_STATE,
                "call sdhdg_solve first");

  // Data may come before the regions; the solve then checks them.
  set_stirred(handle);
  handle.set(SDHDG_BC_FLUX, tag::stokes_left, 1);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_STATE, "cell tag 2 has no region");
  handle.set_regions();
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ARGUMENT, "in 3D it must be from 1 to 4");
  handle.set_option("order", "1");
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ARGUMENT, "tag 11 has none");
  handle.ok(sdhdg_unset(handle, SDHDG_BC_FLUX, tag::stokes_left));
  handle.solve();
  CHECK(handle.total_flux(SDHDG_ALL) == doctest::Approx(0.05).epsilon(1e-12));
}

TEST_CASE("an array for an interface with no tag is refused") {
  TestMesh mesh = box(Cells::triangles, 2);
  mesh.facets = {
      mesh.facets[std::ranges::find(mesh.facet_tags, tag::darcy_bottom) - mesh.facet_tags.begin()]};
  mesh.facet_tags = {tag::darcy_bottom};
  Handle handle(mesh);
  const std::array<double, 2> values = {4, 4};
  for (const sdhdg_index count : {0, 1, 2}) {
    handle.expect(
        sdhdg_set_array(handle, SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, 1, count, values.data()),
        SDHDG_ERROR_ARGUMENT, "sdhdg_tag_between");
  }
}

TEST_CASE("an array for all cells is checked before the regions are set") {
  Handle handle;
  handle.set_mesh(box(Cells::quadrilaterals, 2));
  const std::array<double, 4> values = {1, 1, 1, -1};
  handle.expect(sdhdg_set_array(handle, SDHDG_VISCOSITY, SDHDG_ALL, 1, 3, values.data()),
                SDHDG_ERROR_ARGUMENT, "there are 4 cells");
  handle.expect(sdhdg_set_array(handle, SDHDG_VISCOSITY, SDHDG_ALL, 1, 4, values.data()),
                SDHDG_ERROR_DATA, "in entry 3");
}

TEST_CASE("an opening whose nodes all lie on walls is refused") {
  Handle handle(box(Cells::triangles, 1, 2), 1);
  set_stirred(handle);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_ILL_POSED, "refine the mesh or raise the order");
}
