// Cells of every shape, in any numbering, give the host a closed and consistent set of faces.
#include <numbers>

#include "mesh/common.hpp"

using namespace support;

namespace {

/// The area times the normal of a face, by the right-hand rule.
Point area_normal(const std::vector<Point> &points, const Indices &face) {
  const Point a = minus(points[face[face.size() / 2]], points[face[0]]);
  if (face.size() == 2) return {a[1], -a[0], 0};
  const Point b = minus(points[face.back()], points[face[1]]);
  return {(a[1] * b[2] - a[2] * b[1]) / 2, (a[2] * b[0] - a[0] * b[2]) / 2,
          (a[0] * b[1] - a[1] * b[0]) / 2};
}

void check_faces_close_cells(const Handle &handle) {
  const std::vector<Point> points = handle.vertices();
  const CellTable cells = handle.cells();
  const FaceTable faces = handle.faces();
  std::vector<Point> sums(cells.tags.size());
  for (std::size_t face = 0; face < faces.cells.size(); ++face) {
    const Point normal = area_normal(points, faces.vertices[face]);
    const auto [first, second] = faces.cells[face];
    CHECK(dot(normal, faces.normals[face]) ==
          doctest::Approx(distance(normal, {})).epsilon(1e-12).scale(0));
    CHECK(dot(normal, minus(faces.centroids[face], cells.centroids[first])) > 0);
    sums[first] = minus(sums[first], minus({}, normal));
    if (second != SDHDG_NONE) sums[second] = minus(sums[second], normal);
  }
  for (const Point &sum : sums) CHECK(distance(sum, {}) < 1e-14);
}

TestMesh polygon(const std::vector<Point> &points, int first) {
  Indices cell;
  for (std::size_t i = 0; i < points.size(); ++i) cell.push_back((i + first) % points.size());
  TestMesh mesh{2, points, {cell}, {0}, {}, {}};
  for (std::size_t i = 0; i < points.size(); ++i) mesh.vertices[cell[i]] = points[i];
  return mesh;
}

}  // namespace

TEST_CASE("a box of any cells in any numbering is filled, and its faces close every cell") {
  for (const Cells cells : all_cells) {
    const Handle plain(box(cells, 4));
    for (unsigned seed = 1; seed <= 4; ++seed) {
      INFO(std::string(name_of(cells)), ", seed ", seed);
      const TestMesh mesh = rough_box(cells, 4, seed);
      const Handle handle(mesh);
      CHECK(handle.vertices() == mesh.vertices);
      CHECK(handle.cells().tags == mesh.cell_tags);
      CHECK(handle.face_count() == plain.face_count());
      CHECK(std::abs(sum_of(handle.cells().volumes) - 1) < 1e-13);
      check_faces_close_cells(handle);
    }
  }
}

TEST_CASE("a grid of hexahedra has its own faces and no others") {
  const Handle handle(rough_box(Cells::hexahedra, 4));
  CHECK(handle.face_count() == 3 * 4 * 4 * 5);
  for (const Indices &face : handle.faces().vertices) CHECK(face.size() == 4);
}

TEST_CASE("polygons keep their area and centroid from whichever vertex they are numbered") {
  struct Case {
    std::vector<Point> points;
    double area;
    Point centroid;
  };
  std::vector<Point> round(24);
  for (int i = 0; i < 24; ++i) {
    round[i] = {std::cos(i * std::numbers::pi / 12), std::sin(i * std::numbers::pi / 12), 0};
  }
  const std::vector<Case> cases{
      {round, 12 * std::sin(std::numbers::pi / 12), {}},
      {{{0, 0}, {1, 0}, {2, 0}, {2, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}, 4, {1, 1}},
      {{{0, 0}, {1, 0}, {3, 0}, {0, 3}}, 4.5, {1, 1}},
      {{{-1, 0}, {0, 2}, {1, 0}, {0, 3}}, 1, {0, 5.0 / 3}}};
  for (const Case &each : cases) {
    for (int first = 0; first < std::ssize(each.points); ++first) {
      const Handle handle(polygon(each.points, first));
      CHECK(handle.face_count() == std::ssize(each.points));
      CHECK(handle.vertex_count() == std::ssize(each.points));
      CHECK(std::abs(handle.cells().volumes[0] - each.area) < 1e-14);
      CHECK(distance(handle.cells().centroids[0], each.centroid) < 1e-14);
    }
  }
}

TEST_CASE("flat, tiny, huge and tilted cells at map coordinates are valid") {
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    const int dim = dim_of(cells);
    const TestMesh mesh = rough_box(cells, 2);
    for (const double size : {1e-12, 1e12}) {
      const Handle handle(mapped(mesh, scaling({size, size, size})));
      CHECK(std::abs(sum_of(handle.cells().volumes) / std::pow(size, dim) - 1) < 1e-13);
    }
    Affine to_site = rotation(0.3, dim == 2 ? Point{0, 0, 1} : Point{1, 2, 3});
    to_site.shift = {5e5, 5e6, 0};
    const Point sizes = dim == 2 ? Point{1e4, 0.01, 1} : Point{1e4, 1e4, 0.01};
    const Handle handle(mapped(mapped(mesh, scaling(sizes)), to_site));
    // The vertices themselves are rounded, by 5e-10 of a thickness of 0.01.
    CHECK(std::abs(sum_of(handle.cells().volumes) / (sizes[0] * sizes[1] * sizes[2]) - 1) < 1e-7);
  }
}

TEST_CASE("a shift to map coordinates that is exact changes no volume, area or normal") {
  const TestMesh mesh = renumbered(box(Cells::hexahedra, 4), 1);
  const Handle near(mesh);
  const Handle far(mapped(mesh, scaling({1, 1, 1}, {5e5, 5e6, 1e3})));
  CHECK(near.cells().volumes == far.cells().volumes);
  CHECK(near.faces().areas == far.faces().areas);
  CHECK(near.faces().normals == far.faces().normals);
}

TEST_CASE("thin layers may follow a surface that is warped by far more than their thickness") {
  const auto drape = [](const Point &x) {
    return Point{x[0], x[1], 1e-4 * x[2] + 0.2 * std::sin(3 * x[0]) * std::cos(4 * x[1])};
  };
  for (const Cells cells : {Cells::hexahedra, Cells::prisms}) {
    const Handle handle(mapped(box(cells, 4), drape));
    CHECK(std::abs(sum_of(handle.cells().volumes) / 1e-4 - 1) < 1e-10);
  }
}

TEST_CASE("unused vertices, null tags and index_base 1 are taken") {
  const std::vector<double> coordinates{9, 9, 0, 0, 1, 0, 0, 1, 0, 0};
  const Indices cell{2, 4, 3};
  Handle handle;
  handle.set_option("index_base", "1");
  handle.ok(sdhdg_set_mesh(handle, 2, 5, coordinates.data(), 1, cell.data(), nullptr));
  CHECK(handle.vertex_count() == 5);
  CHECK(handle.cells().tags == std::vector{0});
  const FaceTable faces = handle.faces();
  CHECK(faces.vertices == std::vector<Indices>{{2, 3}, {4, 2}, {3, 4}});
  for (const auto &pair : faces.cells) CHECK(pair == std::array<sdhdg_index, 2>{1, SDHDG_NONE});
}

TEST_CASE("a distributed mesh speaks in global vertex numbers") {
  const Indices numbers{7'000'000'000, 30, 10, 20};
  const std::vector<double> coordinates{0, 1, 1, 1, 0, 0, 1, 0};
  const Indices cell{10, 20, 30, 7'000'000'000};
  Handle handle;
  const auto set = [&](const Indices &given) {
    return sdhdg_set_distributed_mesh(handle, 2, 4, given.data(), coordinates.data(), 1, 4,
                                      cell.data(), nullptr);
  };
  handle.expect(set({10, 20, 30, 40}), SDHDG_ERROR_MESH, "vertex 7000000000, which is not in");
  handle.expect(set({10, 20, 30, 20}), SDHDG_ERROR_MESH, "holds 20 twice");
  handle.ok(set(numbers));
  Indices sorted(4);
  handle.ok(sdhdg_get_vertex_numbers(handle, 4, sorted.data()));
  CHECK(sorted == cell);
  CHECK(handle.vertices() == std::vector<Point>{{0, 0}, {1, 0}, {1, 1}, {0, 1}});
  const int top = 5;
  handle.ok(sdhdg_tag_facets(handle, 1, numbers.data(), &top));
  CHECK(handle.faces().vertices[handle.facet_faces(top).at(0)] == Indices{30, 7'000'000'000});
}
