#include <limits>

#include "results/leaky_channel.hpp"

using namespace support;

namespace {

std::vector<Point> random_points(int dim, int count) {
  Random random(3);
  std::vector<Point> points(count);
  for (Point &point : points) {
    for (int i = 0; i < dim; ++i) point[i] = random.between(0, 1);
  }
  return points;
}

}  // namespace

TEST_CASE("values, gradients and probes are exact in every kind of cell") {
  constexpr int count = 50;
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    const LeakyChannel flow(cells);
    const Handle &handle = flow.handle;
    const int dim = flow.dim;
    const auto points = random_points(dim, count);
    const auto coordinates = flat(points, dim);
    std::vector<double> velocity(count * dim), pressure(count), gradient(count * dim * dim);
    handle.ok(sdhdg_evaluate(handle, SDHDG_ALL, count, coordinates.data(), velocity.data(),
                             pressure.data()));
    handle.ok(
        sdhdg_evaluate_gradient(handle, SDHDG_ALL, count, coordinates.data(), gradient.data()));
    for (int n = 0; n < count; ++n) {
      const int region = flow.region(points[n]);
      check_row(velocity, n, dim, flow.velocity(points[n], region));
      CHECK(pressure[n] == exactly(flow.pressure(points[n])));
      const double shear = region == SDHDG_STOKES ? LeakyChannel::shear(flow.height(points[n])) : 0;
      for (int i = 0; i < dim; ++i) {
        check_row(gradient, n * dim + i, dim, flow.vector(0, i == 0 ? shear : 0));
      }
    }

    std::vector<double> probed_velocity(count * dim), probed_pressure(count);
    handle.ok(sdhdg_set_probes(handle, -4, SDHDG_ALL, count, coordinates.data()));
    handle.ok(sdhdg_get_probes(handle, -4, count, probed_velocity.data(), nullptr));
    handle.ok(sdhdg_get_probes(handle, -4, count, nullptr, probed_pressure.data()));
    CHECK(probed_velocity == velocity);
    CHECK(probed_pressure == pressure);
  }
}

TEST_CASE("a point on the interface is read from the side asked for") {
  const LeakyChannel flow(box(Cells::triangles, 6));
  for (const Point point : {Point{0.3, 0.5}, Point{0.5, 0.5}, Point{1, 0.5}}) {
    CHECK(flow.handle.velocity(point, SDHDG_ALL)[0] == exactly(LeakyChannel::slip));
    CHECK(flow.handle.velocity(point, SDHDG_STOKES)[0] == exactly(LeakyChannel::slip));
    CHECK(flow.handle.velocity(point, SDHDG_DARCY)[0] ==
          exactly(LeakyChannel::mobility * LeakyChannel::gradient));
  }
}

TEST_CASE("the cell chosen at a vertex does not depend on numbering") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    const TestMesh mesh = box(cells, 4);
    const auto coordinates = flat(mesh.vertices, mesh.dim);
    const auto chosen_centroids = [&](const TestMesh &numbered) {
      const Handle handle(numbered);
      Indices found(mesh.vertices.size());
      handle.ok(
          sdhdg_locate(handle, SDHDG_ALL, std::ssize(found), coordinates.data(), found.data()));
      const CellTable table = handle.cells();
      std::vector<Point> centroids;
      for (const sdhdg_index cell : found) centroids.push_back(table.centroids.at(cell));
      return centroids;
    };
    const auto expected = chosen_centroids(mesh);
    const auto actual = flat(chosen_centroids(renumbered(mesh, 5)), mesh.dim);
    for (std::size_t i = 0; i < expected.size(); ++i) check_row(actual, i, mesh.dim, expected[i]);
  }
}

TEST_CASE("locating needs no solution, and counts from index_base") {
  Handle handle;
  handle.set_mesh(box(Cells::quadrilaterals, 2));
  handle.set_option("index_base", "1");
  const CellTable table = handle.cells();
  std::vector<Point> points = table.centroids;
  points.push_back({1.001, 0.5});
  const auto coordinates = flat(points, 2);
  Indices found(5);
  handle.ok(sdhdg_locate(handle, SDHDG_ALL, 5, coordinates.data(), found.data()));
  CHECK(found == Indices{1, 2, 3, 4, SDHDG_NONE});

  handle.expect(sdhdg_locate(handle, SDHDG_DARCY, 5, coordinates.data(), found.data()),
                SDHDG_ERROR_STATE, "sdhdg_set_region");
  handle.set_regions();
  handle.ok(sdhdg_locate(handle, SDHDG_DARCY, 5, coordinates.data(), found.data()));
  for (int i = 0; i < 4; ++i) CHECK(found[i] == (table.tags[i] == tag::darcy ? i + 1 : SDHDG_NONE));
}

TEST_CASE("a bad point is refused by name, and the outputs stay as they were") {
  const LeakyChannel flow(Cells::triangles);
  const Handle &handle = flow.handle;
  std::vector<double> pressure = {-1, -1};
  const auto evaluate = [&](int region, double y) {
    const std::array points = {0.5, 0.25, 0.5, y};
    return sdhdg_evaluate(handle, region, 2, points.data(), nullptr, pressure.data());
  };
  handle.expect(evaluate(SDHDG_ALL, 1.5), SDHDG_ERROR_OUTSIDE, "point 1 at (0.5, 1.5)");
  handle.expect(evaluate(SDHDG_ALL, 1e308), SDHDG_ERROR_OUTSIDE, "outside the mesh");
  handle.expect(evaluate(SDHDG_DARCY, 0.75), SDHDG_ERROR_OUTSIDE, "outside the Darcy region");
  handle.expect(evaluate(SDHDG_ALL, std::numeric_limits<double>::quiet_NaN()), SDHDG_ERROR_DATA,
                "points");
  handle.expect(evaluate(0, 0.25), SDHDG_ERROR_ARGUMENT, "region is 0");
  CHECK(pressure == std::vector<double>{-1, -1});
}

TEST_CASE("a probe set lasts through solves and failed calls, until it is removed") {
  LeakyChannel flow(Cells::triangles);
  Handle &handle = flow.handle;
  const Point inside = {0.3, 0.2}, outside = {3, 3};
  double pressure = 0;
  handle.ok(sdhdg_set_probes(handle, 1, SDHDG_DARCY, 1, inside.data()));
  handle.expect(sdhdg_set_probes(handle, 1, SDHDG_ALL, 1, outside.data()), SDHDG_ERROR_OUTSIDE,
                "(3, 3)");
  handle.set_scalar_field(SDHDG_BC_PRESSURE, SDHDG_ALL,
                          [&](const Point &x) { return flow.pressure(x) + 5; });
  handle.solve();
  handle.ok(sdhdg_get_probes(handle, 1, 1, nullptr, &pressure));
  CHECK(pressure == exactly(flow.pressure(inside) + 5));

  handle.expect(sdhdg_get_probes(handle, 1, 2, nullptr, &pressure), SDHDG_ERROR_ARGUMENT,
                "1 probes");
  handle.ok(sdhdg_set_probes(handle, 1, SDHDG_ALL, 0, nullptr));
  handle.expect(sdhdg_get_probes(handle, 1, 1, nullptr, &pressure), SDHDG_ERROR_ARGUMENT,
                "no probe set 1");
}
