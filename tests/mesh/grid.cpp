// The rectilinear grid.
#include "mesh/common.hpp"

using namespace support;

namespace {

using Planes = std::vector<double>;

int set_grid(Handle &handle, const Planes &x, const Planes &y, const Planes &z,
             const std::vector<int> &tags) {
  return sdhdg_set_grid(handle, std::ssize(x), x.data(), std::ssize(y), y.data(), std::ssize(z),
                        z.data(), std::ssize(tags), tags.data());
}

std::vector<Point> side_centroids(const Handle &handle, int side) {
  const FaceTable faces = handle.faces();
  std::vector<Point> centroids;
  for (const sdhdg_index face : handle.facet_faces(side))
    centroids.push_back(faces.centroids[face]);
  return centroids;
}

void check_points(const std::vector<Point> &found, const std::vector<Point> &expected) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) CHECK(distance(found[i], expected[i]) < 1e-14);
}

}  // namespace

TEST_CASE("a 2D grid has its active cells and its sides in order") {
  Handle handle;
  handle.ok(set_grid(handle, {0, 2, 6, 8}, {0, 2, 4}, {}, {4, 5, 6, 7, -1, 9}));
  CHECK(handle.dim() == 2);
  CHECK(handle.vertex_count() == 12);
  CHECK(handle.cells().tags == std::vector{4, 5, 6, 7, 9});
  check_points(handle.cells().centroids, {{1, 1}, {4, 1}, {7, 1}, {1, 3}, {7, 3}});
  check_points(side_centroids(handle, SDHDG_SIDE_X_MIN), {{0, 1}, {0, 3}});
  check_points(side_centroids(handle, SDHDG_SIDE_X_MAX), {{8, 1}, {8, 3}});
  check_points(side_centroids(handle, SDHDG_SIDE_Y_MIN), {{1, 0}, {4, 0}, {7, 0}});
  check_points(side_centroids(handle, SDHDG_SIDE_Y_MAX), {{1, 4}, {7, 4}});
  check_points(side_centroids(handle, SDHDG_SIDE_INACTIVE), {{4, 2}, {2, 3}, {6, 3}});
}

TEST_CASE("a 3D grid may count its layers downward") {
  Handle handle;
  handle.ok(set_grid(handle, {0, 2, 4}, {0, 6}, {0, -2, -8}, {1, 1, 2, -1}));
  check_points(handle.cells().centroids, {{1, 3, -1}, {3, 3, -1}, {1, 3, -5}});
  CHECK(std::abs(sum_of(handle.cells().volumes) - 120) < 1e-12);
  check_points(side_centroids(handle, SDHDG_SIDE_Z_MIN), {{1, 3, 0}, {3, 3, 0}});
  check_points(side_centroids(handle, SDHDG_SIDE_Z_MAX), {{1, 3, -8}});
  check_points(side_centroids(handle, SDHDG_SIDE_Y_MAX), {{1, 6, -1}, {3, 6, -1}, {1, 6, -5}});
  check_points(side_centroids(handle, SDHDG_SIDE_INACTIVE), {{3, 3, -2}, {2, 3, -5}});
}

TEST_CASE("active cells may meet at only an edge or a corner") {
  Handle handle;
  handle.ok(set_grid(handle, {0, 1, 2}, {0, 1, 2}, {0, 1, 2}, {1, -1, -1, 2, -1, 2, 1, -1}));
  CHECK(handle.face_count() == 24);
}

TEST_CASE("layers of a grid in series carry the exact flux") {
  Handle handle;
  handle.ok(set_grid(handle, {0, 1, 4}, {0, 2}, {0, 1, 3}, {1, 1, 2, 2}));
  for (const int layer : {1, 2}) {
    handle.ok(sdhdg_set_region(handle, layer, SDHDG_DARCY));
    handle.set(SDHDG_MOBILITY, layer, layer == 1 ? 1 : 0.5);
  }
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Z_MIN, 10);
  handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_Z_MAX, 0);
  handle.solve();
  const std::vector<double> flux = handle.facet_flux(SDHDG_SIDE_Z_MAX);
  CHECK(std::abs(flux.at(0) - 4) < 1e-12);
  CHECK(std::abs(flux.at(1) - 12) < 1e-12);
}

TEST_CASE("bad grids are refused") {
  Handle handle;
  handle.expect(set_grid(handle, {0, 1, 1}, {0, 1}, {}, {1, 1}), SDHDG_ERROR_MESH,
                "x holds 1 after 1 at index 2");
  handle.expect(set_grid(handle, {0, 1}, {2, 1, 3}, {}, {1, 1}), SDHDG_ERROR_MESH, "rise or fall");
  handle.expect(set_grid(handle, {0, 1}, {0, 1}, {0, NAN}, {1}), SDHDG_ERROR_MESH, "z holds nan");
  handle.expect(set_grid(handle, {0, 1}, {0, 1}, {}, {-1}), SDHDG_ERROR_MESH, "inactive");
  handle.expect(set_grid(handle, {0, 1}, {0, 1}, {0}, {1}), SDHDG_ERROR_ARGUMENT, "z_count is 1");
  handle.expect(set_grid(handle, {0, 1, 2}, {0, 1}, {}, {1}), SDHDG_ERROR_ARGUMENT,
                "the planes make 2 cells");
  const Planes many(2000);
  handle.expect(set_grid(handle, many, many, many, {1}), SDHDG_ERROR_LIMIT, "the limit is");
}
