// Hexahedra and prisms with collapsed edges.
#include <set>

#include "grids/common.hpp"

using namespace support;

namespace {

/// A unit cube of three cells. The middle one is thick at the corners whose bit is set.
TestMesh sandwich(int corners, unsigned thick) {
  const std::vector<Point> plan{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  TestMesh mesh{3, {}, std::vector<Indices>(3, Indices(2 * corners)), {1, 2, 3}, {}, {}};
  for (int corner = 0; corner < corners; ++corner) {
    for (int level = 0; level < 4; ++level) {
      if (level != 2 || (thick >> corner & 1U) != 0)
        mesh.vertices.push_back({plan[corner][0], plan[corner][1], level / 3.0});
      if (level < 3) mesh.cells[level][corner] = std::ssize(mesh.vertices) - 1;
      if (level > 0) mesh.cells[level - 1][corners + corner] = std::ssize(mesh.vertices) - 1;
    }
  }
  return mesh;
}

}  // namespace

TEST_CASE("any edges of a hexahedron or a prism may collapse, and water crosses them") {
  for (const int corners : {3, 4}) {
    for (unsigned thick = 0; thick < 1U << corners; ++thick) {
      INFO(corners, " corners, thick at ", thick);
      Handle handle;
      handle.set_mesh(renumbered(sandwich(corners, thick), thick));
      CHECK(handle.cell_count() == (thick == 0 ? 2 : 3));
      CHECK(std::abs(sum_of(handle.cells().volumes) - (corners - 2) / 2.0) < 1e-14);
      const FaceTable faces = handle.faces();
      for (std::size_t face = 0; face < faces.cells.size(); ++face) {
        const double z = faces.centroids[face][2];
        const bool is_inside = std::abs(faces.normals[face][2]) > 0.1 && z > 0.1 && z < 0.9;
        CHECK((faces.cells[face][1] != SDHDG_NONE) == is_inside);
      }
      CHECK(uniform_flow_error(handle) < 1e-13);
    }
  }
}

TEST_CASE("cells with no volume drop out with a warning, and the others keep their numbers") {
  const TestMesh mesh = pinched_box(6, 4);
  Indices solid;
  std::set<std::size_t> corner_counts;
  for (sdhdg_index cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    const std::size_t count = std::set(mesh.cells[cell].begin(), mesh.cells[cell].end()).size();
    corner_counts.insert(count);
    if (count > 4) solid.push_back(cell);
  }
  REQUIRE(corner_counts == std::set<std::size_t>{4, 5, 6, 7, 8});
  Handle handle;
  Warnings warnings(handle);
  handle.set_mesh(mesh);
  CHECK(cell_numbers(handle) == solid);
  CHECK(warnings.mention("dropped out, " + std::to_string(mesh.cells.size() - solid.size()) +
                         " in all"));
  set_sand(handle);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_ALL, 0);
  std::set<sdhdg_index> seen;
  handle.set_field(SDHDG_SOURCE, SDHDG_ALL, 1,
                   [&](const Point &, sdhdg_index cell, double, double *q) {
                     seen.insert(cell);
                     *q = 1e-9;
                   });
  handle.solve();
  CHECK(std::ranges::equal(seen, solid));
}

TEST_CASE("uniform flow is exact on thin, warped and pinched layers in any numbering") {
  for (unsigned seed = 1; seed <= 3; ++seed) {
    Handle handle;
    handle.set_mesh(renumbered(mapped(pinched_box(6, 6), folded_site), seed));
    CHECK(uniform_flow_error(handle) < 1e-10);
  }
}

TEST_CASE("smooth flow converges on pinched layers") {
  check_convergence([](Handle &handle, int n) { handle.set_mesh(pinched_box(n, n / 3 * 4)); });
}

TEST_CASE("a collapsed face is tagged with or without its repeated vertex") {
  TestMesh mesh = sandwich(4, 0b1110);
  const Indices &middle = mesh.cells[1];
  mesh.facets = {{middle[0], middle[1], middle[5], middle[4]}, {middle[0], middle[3], middle[7]}};
  mesh.facet_tags = {5, 5};
  Handle handle;
  handle.set_mesh(mesh);
  for (const sdhdg_index face : handle.facet_faces(5))
    CHECK(std::abs(handle.faces().areas[face] - 1.0 / 6) < 1e-15);

  mesh = sandwich(4, 0b0010);
  mesh.facets = {Indices(mesh.cells[1].begin(), mesh.cells[1].begin() + 4)};
  mesh.facet_tags = {5};
  handle.expect(handle.try_mesh(mesh), SDHDG_ERROR_MESH, "its halves are two faces");
}

TEST_CASE("polygons may repeat a vertex, and other repeats are refused") {
  Handle handle;
  handle.set_mesh({2,
                   {{0, 0}, {1, 0}, {1, 1}, {0, 1}},
                   {{0, 1, 2, 0}, {0, 2, 2, 0}, {0, 2, 3, 3}},
                   {1, 1, 1},
                   {},
                   {}});
  CHECK(cell_numbers(handle) == Indices{0, 2});
  CHECK(handle.face_count() == 5);
  for (const int far_corner : {2, 6}) {
    TestMesh mesh = sandwich(4, 0b1110);
    mesh.cells[2][far_corner] = mesh.cells[2][0];
    handle.expect(handle.try_mesh(mesh), SDHDG_ERROR_MESH, "cell 2 has the repeated vertex");
  }
  TestMesh mesh = sandwich(4, 0);
  mesh.cells = {mesh.cells[1]};
  mesh.cell_tags = {1};
  handle.expect(handle.try_mesh(mesh), SDHDG_ERROR_MESH, "no cells with any volume");
}
