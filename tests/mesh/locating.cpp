// Finding the cell at a point.
#include <numeric>

#include "mesh/common.hpp"

using namespace support;

namespace {

using Map = std::function<Point(const Point &)>;

/// Maps that keep the faces of a grid's cells plane.
std::vector<Map> hard_maps(int dim) {
  Affine tilt = rotation(0.4, dim == 2 ? Point{0, 0, 1} : Point{1, -2, 1});
  tilt.shift = {5e5, 5e6, 0};
  const Affine flatten = scaling(dim == 2 ? Point{1e4, 1, 1} : Point{1e4, 1e4, 1});
  return {Affine(), flatten, [=](const Point &x) { return tilt(flatten(x)); },
          [](const Point &x) {
            return Point{std::pow(x[0], 6), std::pow(x[1], 6), std::pow(x[2], 6)};
          }};
}

}  // namespace

TEST_CASE("random points are found in their cells, on flat, tilted and graded grids") {
  constexpr int n = 8;
  for (const Cells cells : {Cells::quadrilaterals, Cells::hexahedra}) {
    const int dim = dim_of(cells);
    for (const Map &map : hard_maps(dim)) {
      Random random(1);
      std::vector<Point> points;
      Indices expected;
      for (int i = 0; i < 2000; ++i) {
        const Point x{random.between(0, 1), random.between(0, 1), random.between(0, dim - 2)};
        const auto plane = [&](int axis) { return static_cast<sdhdg_index>(n * x[axis]); };
        points.push_back(map(x));
        expected.push_back(plane(0) + n * (plane(1) + n * plane(2)));
      }
      CHECK(locate(Handle(mapped(box(cells, n), map)), points) == expected);
    }
  }
}

TEST_CASE("centroids are found in their cells, and vertices and faces in a cell that has them") {
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    const TestMesh mesh = mapped(rough_box(cells, 4), hard_maps(dim_of(cells))[2]);
    const Handle handle(mesh);
    Indices own(mesh.cells.size());
    std::iota(own.begin(), own.end(), 0);
    CHECK(locate(handle, handle.cells().centroids) == own);

    const Indices at_vertices = locate(handle, mesh.vertices);
    for (sdhdg_index vertex = 0; vertex < std::ssize(at_vertices); ++vertex) {
      CHECK(std::ranges::count(mesh.cells.at(at_vertices[vertex]), vertex) == 1);
    }
    const FaceTable faces = handle.faces();
    const Indices at_faces = locate(handle, faces.centroids);
    for (std::size_t face = 0; face < at_faces.size(); ++face) {
      CHECK(at_faces[face] != SDHDG_NONE);
      CHECK(std::ranges::count(faces.cells[face], at_faces[face]) == 1);
    }
  }
}

TEST_CASE("points just outside, far away and in a hole are not found") {
  Handle handle;
  const std::vector<double> planes{0, 1, 2, 3};
  const std::vector<int> tags{1, 1, 1, 1, -1, 1, 1, 1, 1};
  handle.ok(sdhdg_set_grid(handle, 4, planes.data(), 4, planes.data(), 0, nullptr, 9, tags.data()));
  CHECK(locate(handle, {{-1e-8, 0.5}, {1e300, -1e300}, {1.5, 1.5}, {1.5, 1 + 1e-8}}) ==
        Indices(4, SDHDG_NONE));
  CHECK(locate(handle, {{-1e-12, 0.5}, {1.5, 1 + 1e-12}, {2.1, 1.5}}) == Indices{0, 1, 4});
}

TEST_CASE("a line well is shared out by length, through cells and along their faces and edges") {
  TestMesh mesh = renumbered(box(Cells::hexahedra, 4), 1);
  mesh.cell_tags.assign(mesh.cells.size(), tag::darcy);
  const std::vector<std::vector<Point>> wells{{{0.1, 0.2, 0}, {0.9, 0.7, 1}},
                                              {{0, 0, 0}, {1, 1, 1}},
                                              {{0.5, 0.3, 0}, {0.5, 0.9, 1}},
                                              {{0.5, 0.25, 0}, {0.5, 0.25, 1}},
                                              {{0, 0, 0}, {0, 0, 1}}};
  const std::vector<Point> centroids = Handle(mesh).cells().centroids;
  for (const Map &map : {hard_maps(3)[0], hard_maps(3)[2]}) {
    Handle handle(mapped(mesh, map), 1);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1);
    handle.set(SDHDG_BC_PRESSURE, SDHDG_ALL, 0);
    for (const auto &well : wells) {
      handle.ok(sdhdg_set_well(handle, 1, 2, flat({map(well[0]), map(well[1])}, 3).data()));
      handle.ok(sdhdg_set_well_rate(handle, 1, 4));
      handle.solve();
      std::vector<double> rates(mesh.cells.size());
      handle.ok(sdhdg_get_cell_sources(handle, std::ssize(rates), rates.data(), nullptr));
      std::array<double, 4> layers{};
      for (std::size_t i = 0; i < rates.size(); ++i) {
        layers.at(static_cast<int>(4 * centroids[i][2])) += rates[i];
      }
      // Map coordinates are rounded by 1e-9, and the layers are 0.25 thick.
      for (const double rate : layers) CHECK(std::abs(rate - 1) < 1e-6);
    }
  }
}
