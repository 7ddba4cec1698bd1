// Polyhedra given by their faces.
#include "grids/common.hpp"

using namespace support;

namespace {

Polyhedra mapped(Polyhedra mesh, const std::function<Point(const Point &)> &map) {
  for (Point &x : mesh.vertices) x = map(x);
  return mesh;
}

std::vector<Polyhedra> unit_cubes() {
  return {prisms_over(voronoi_plan(4), 4), prisms_over(quadtree_plan(3), 4), octree(4)};
}

std::vector<Indices> face_rings(const Handle &handle) {
  std::vector<int> sizes(handle.face_count());
  handle.ok(sdhdg_get_face_sizes(handle, std::ssize(sizes), sizes.data()));
  Indices all(std::accumulate(sizes.begin(), sizes.end(), 0));
  handle.ok(sdhdg_get_face_vertices(handle, std::ssize(all), all.data()));
  std::vector<Indices> rings;
  auto next = all.begin();
  for (const int size : sizes) {
    rings.emplace_back(next, next + size);
    next += size;
  }
  return rings;
}

/// The area of a plane polygon, along the normal of the right-hand rule.
Point area_normal(const std::vector<Point> &vertices, const Indices &ring) {
  Point sum{};
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point &a = vertices[ring[i]];
    const Point &b = vertices[ring[(i + 1) % ring.size()]];
    for (int k = 0; k < 3; ++k)
      sum[k] += (a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]) / 2;
  }
  return sum;
}

Polyhedra one_prism(const std::vector<Point> &outline) {
  Indices ring(outline.size());
  std::iota(ring.begin(), ring.end(), 0);
  return prisms_over({outline, {ring}}, 1);
}

}  // namespace

TEST_CASE("uniform flow is exact on Voronoi, quadtree and octree cells that are flat and warped") {
  for (const Polyhedra &cube : unit_cubes()) {
    Handle handle;
    handle.ok(cube.set_on(handle));
    CHECK(std::abs(sum_of(handle.cells().volumes) - 1) < 1e-14);
    CHECK(uniform_flow_error(handle, 2) < 1e-12);
    handle.ok(renumbered(mapped(cube, scaling({1000, 800, 20}, {5e5, 5e6, 0})), 1).set_on(handle));
    CHECK(uniform_flow_error(handle) < 1e-10);
  }
  for (const Plan &plan : {voronoi_plan(5), quadtree_plan(4)}) {
    Handle handle;
    handle.ok(renumbered(mapped(prisms_over(plan, 4), folded_site), 2).set_on(handle));
    CHECK(uniform_flow_error(handle) < 1e-10);
  }
}

TEST_CASE("smooth flow converges on Voronoi, quadtree and octree cells") {
  check_convergence([](Handle &h, int n) { h.ok(prisms_over(voronoi_plan(n), n).set_on(h)); });
  check_convergence(
      [](Handle &h, int n) { h.ok(prisms_over(quadtree_plan(n), n / 3 * 2).set_on(h)); });
  check_convergence([](Handle &h, int n) { h.ok(octree(n).set_on(h)); });
}

TEST_CASE("faces keep the host's order, sides and tags") {
  const Polyhedra mesh = renumbered(octree(2), 3);
  Handle handle;
  handle.ok(mesh.set_on(handle));
  const FaceTable faces = handle.faces();
  CHECK(faces.cells == mesh.face_cells);
  CHECK(handle.cells().tags == mesh.cell_tags);
  set_sand(handle, 1, {1, 1, 1});
  CHECK(std::abs(flux_across(handle, SDHDG_SIDE_Y_MIN, 3) - 3) < 1e-13);

  const std::vector<Indices> rings = face_rings(handle);
  const std::vector<double> flux = handle.face_flux();
  const CellTable cells = handle.cells();
  Indices tagged;
  Indices inner;
  for (sdhdg_index face = 0; face < std::ssize(rings); ++face) {
    CHECK(std::ranges::is_permutation(rings[face], mesh.faces[face]));
    CHECK(faces.vertices[face] == (rings[face].size() <= 4 ? rings[face] : Indices{}));
    const Point normal = area_normal(mesh.vertices, rings[face]);
    CHECK(std::abs(dot(normal, faces.normals[face]) - faces.areas[face]) < 1e-14);
    CHECK(std::abs(flux[face] - 3 * normal[1]) < 1e-13);
    const auto [first, second] = mesh.face_cells[face];
    const Point &from = first == SDHDG_NONE ? faces.centroids[face] : cells.centroids[first];
    const Point &to = second == SDHDG_NONE ? faces.centroids[face] : cells.centroids[second];
    CHECK(dot(normal, to) > dot(normal, from));
    (mesh.face_tags[face] >= 0 ? tagged : inner).push_back(face);
  }
  CHECK(handle.facet_faces(SDHDG_ALL) == tagged);

  handle.ok(sdhdg_tag_faces(handle, std::ssize(inner), inner.data(),
                            std::vector(inner.size(), 9).data()));
  const std::vector<double> through = handle.facet_flux(9);
  for (std::size_t i = 0; i < inner.size(); ++i) CHECK(through[i] == flux[inner[i]]);
}

TEST_CASE("a pond seeps into its bed through polygons, whose response is that of a solve") {
  Handle handle;
  handle.ok(mapped(prisms_over(voronoi_plan(3), 2), scaling({100, 100, 4})).set_on(handle));
  handle.set_regions();
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1e-3);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-12);
  handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_Z_MAX, 1000);
  std::vector<double> below(9);
  handle.set_array(SDHDG_BC_PRESSURE, SDHDG_SIDE_Z_MIN, below);
  handle.solve();
  CHECK(std::abs(handle.total_flux(SDHDG_SIDE_Z_MIN) / (1e-9 * 1e4 * 1000 / 2) - 1) < 1e-12);

  std::vector<double> expected = handle.facet_flux(SDHDG_SIDE_Z_MIN);
  std::vector<double> response(81);
  handle.ok(sdhdg_get_response(handle, SDHDG_SIDE_Z_MIN, 9, response.data()));
  below[4] = 700;
  for (int i = 0; i < 9; ++i) expected[i] += 700 * response[9 * i + 4];
  handle.set_array(SDHDG_BC_PRESSURE, SDHDG_SIDE_Z_MIN, below);
  handle.solve();
  CHECK(relative_difference(handle.facet_flux(SDHDG_SIDE_Z_MIN), expected) < 1e-12);
}

TEST_CASE("a cell that is not convex is taken if one point sees all of it") {
  Handle handle;
  handle.ok(one_prism({{0, 0}, {10, 0}, {10, 1}, {1, 1}, {1, 10}, {0, 10}}).set_on(handle));
  CHECK(std::abs(handle.cells().volumes[0] - 19) < 1e-13);
  CHECK(uniform_flow_error(handle) < 1e-12);
  const std::vector<Point> horseshoe{{0, 0}, {3, 0}, {3, 3}, {2, 3},
                                     {2, 1}, {1, 1}, {1, 3}, {0, 3}};
  handle.expect(one_prism(horseshoe).set_on(handle), SDHDG_ERROR_MESH, "no point from which");
}

TEST_CASE("faulty polyhedra are refused by name, and the last solution stays") {
  const Polyhedra good = prisms_over(square_plan(2, 1), 1);  // face 0 is the base of cell 0
  const auto shared = std::ranges::find(good.face_tags, -1) - good.face_tags.begin();
  Handle handle;
  handle.ok(good.set_on(handle));
  set_sand(handle);
  const double flux = flux_across(handle, SDHDG_SIDE_X_MIN, 1);
  const auto refused = [&](const std::function<void(Polyhedra &)> &spoil, const std::string &words,
                           int status = SDHDG_ERROR_MESH) {
    Polyhedra mesh = good;
    spoil(mesh);
    handle.expect(mesh.set_on(handle), status, words);
    CHECK(handle.total_flux(SDHDG_SIDE_X_MAX) == flux);
  };
  refused([](Polyhedra &m) { m.faces[1][2] = 12; }, "face 1 has vertex 12, which is out of range");
  refused([](Polyhedra &m) { m.faces[1][2] = m.faces[1][0]; }, "face 1 has the repeated vertex");
  refused([](Polyhedra &m) { m.faces[1].resize(2); }, "face 1 has 2 vertices");
  refused([](Polyhedra &m) { m.faces[1].resize(201); }, "from 3 to 200", SDHDG_ERROR_LIMIT);
  refused([](Polyhedra &m) { std::swap(m.faces[0][0], m.faces[0][1]); }, "crosses itself");
  refused([](Polyhedra &m) { m.face_cells[0][1] = 2; }, "face 0 has cell 2, which is out of range");
  refused([](Polyhedra &m) { m.face_cells[0][0] = 0; }, "face 0 has cell 0 on both sides");
  refused([](Polyhedra &m) { m.face_cells[0][1] = 1; }, "cell 0 is not closed");
  refused([](Polyhedra &m) { m.cell_tags.push_back(1); }, "cell 2 has 0 faces");
  refused([](Polyhedra &m) { m.cell_tags[1] = -4; }, "cell 1 has the negative tag -4");
  refused([](Polyhedra &m) { m.vertices[3][1] = std::nan(""); }, "vertex 3 has the coordinate");
  refused(
      [](Polyhedra &m) {
        m = mapped(m, [](const Point &x) { return Point{x[0] == 1 ? 0.2 : x[0], x[1], x[2]}; });
      },
      "the mesh is folded");
  refused(
      [shared](Polyhedra &m) {
        m.faces.push_back(m.faces[shared]);
        m.face_tags.push_back(-1);
        m.face_cells.push_back({1, SDHDG_NONE});
        m.face_cells[shared] = {0, SDHDG_NONE};
      },
      "give a face once");

  const Indices faces{3, 3, 11};
  const std::vector<int> tags{8, 8, -1};
  const int argument = SDHDG_ERROR_ARGUMENT;
  handle.expect(sdhdg_tag_faces(handle, 2, faces.data(), tags.data()), argument, "only once");
  handle.expect(sdhdg_tag_faces(handle, 1, &faces[2], tags.data()), argument, "there are 11 faces");
  handle.expect(sdhdg_tag_faces(handle, 1, faces.data(), &tags[2]), argument, "0 or more");
  handle.expect(sdhdg_get_face_vertices(handle, 3, nullptr), argument, "there are 44");
}
