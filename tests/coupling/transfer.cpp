#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "support/handle.hpp"

using namespace support;

namespace {

using Vector = std::vector<double>;
using Map = std::function<Point(const Point &)>;

double sum(const Vector &values) { return std::accumulate(values.begin(), values.end(), 0.0); }

/// The host's faces: those of another box, with one of these tags.
std::vector<Indices> faces_of(const TestMesh &mesh, const std::vector<int> &tags) {
  std::vector<Indices> faces;
  for (std::size_t i = 0; i < mesh.facets.size(); ++i) {
    if (std::ranges::count(tags, mesh.facet_tags[i]) > 0) faces.push_back(mesh.facets[i]);
  }
  return faces;
}

struct Pairing {
  Handle handle;
  sdhdg_transfer *transfer = nullptr;
  sdhdg_index facet_count;
  sdhdg_index face_count = 0;

  explicit Pairing(const TestMesh &ours)
      : handle(ours), facet_count(handle.facet_count(tag::interface)) {}
  Pairing(const TestMesh &ours, const TestMesh &host) : Pairing(ours) {
    handle.ok(try_create(host.vertices, faces_of(host, {tag::interface})));
  }
  ~Pairing() { sdhdg_transfer_destroy(&transfer); }

  int try_create(const std::vector<Point> &vertices, const std::vector<Indices> &faces,
                 int base = 0) {
    sdhdg_transfer_destroy(&transfer);
    face_count = std::ssize(faces);
    const int width = width_of(faces, handle.dim());
    return sdhdg_transfer_create(&transfer, handle, tag::interface, std::ssize(vertices),
                                 flat(vertices, handle.dim()).data(), face_count, width,
                                 padded(faces, width, base).data());
  }
  [[nodiscard]] sdhdg_index receivers(int direction) const {
    return direction == SDHDG_TO_HOST ? face_count : facet_count;
  }
  [[nodiscard]] Vector carry(decltype(sdhdg_transfer_flux) call, int direction,
                             const Vector &from) const {
    Vector to(receivers(direction), -1);
    const int status =
        call(transfer, direction, std::ssize(from), from.data(), std::ssize(to), to.data());
    REQUIRE_MESSAGE(status == SDHDG_OK, std::string(sdhdg_transfer_last_error(transfer)));
    return to;
  }
  [[nodiscard]] Vector uncovered(int direction) const {
    Vector areas(receivers(direction));
    REQUIRE(sdhdg_transfer_get_uncovered(transfer, direction, std::ssize(areas), areas.data()) ==
            SDHDG_OK);
    return areas;
  }
  /// In both directions: random fluxes keep their total, and a constant pressure its value.
  void check_conservative_and_consistent() const {
    Random random(1);
    for (const int direction : {SDHDG_TO_HOST, SDHDG_FROM_HOST}) {
      Vector from(facet_count + face_count - receivers(direction));
      for (double &flux : from) flux = random.between(-1, 3);
      CHECK(std::abs(sum(carry(sdhdg_transfer_flux, direction, from)) / sum(from) - 1) < 1e-14);
      std::ranges::fill(from, 2.1e7);
      CHECK(carry(sdhdg_transfer_pressure, direction, from) == Vector(receivers(direction), 2.1e7));
    }
  }
};

Vector interface_areas(const TestMesh &mesh) {
  const Handle handle(mesh);
  const FaceTable table = handle.faces();
  Vector areas;
  for (const sdhdg_index face : handle.facet_faces(tag::interface))
    areas.push_back(table.areas[face]);
  return areas;
}

/// A uniform flux density stays uniform, and both sides are covered, to a relative tolerance.
void check_covering(const TestMesh &ours, const TestMesh &host, double density, double cover) {
  const Pairing pairing(ours, host);
  pairing.check_conservative_and_consistent();
  const std::array areas = {interface_areas(ours), interface_areas(host)};
  for (const int direction : {SDHDG_TO_HOST, SDHDG_FROM_HOST}) {
    const Vector &giving = areas[direction == SDHDG_TO_HOST ? 0 : 1];
    const Vector &receiving = areas[direction == SDHDG_TO_HOST ? 1 : 0];
    const Vector received = pairing.carry(sdhdg_transfer_flux, direction, giving);
    const Vector uncovered = pairing.uncovered(direction);
    for (std::size_t i = 0; i < received.size(); ++i) {
      CHECK(std::abs(received[i] / receiving[i] - 1) < density);
      CHECK(uncovered[i] <= cover * receiving[i]);
    }
  }
}

TestMesh uneven(Cells cells, int across) {
  return renumbered(distorted(box(cells, across, 2), 0.1, across), across);
}

}  // namespace

TEST_CASE("segments share in proportion to their overlaps") {
  Pairing pairing(box(Cells::quadrilaterals, 1, 2));
  pairing.handle.set_option("index_base", "1");
  pairing.handle.ok(pairing.try_create({{-0.5, 0.5}, {0.25, 0.5}, {1, 0.5}, {3, 0.5}},
                                       {{0, 1}, {2, 1}, {2, 3}}, 1));
  const auto check_near = [](const Vector &actual, const Vector &expected) {
    for (std::size_t i = 0; i < expected.size(); ++i) {
      CHECK(actual[i] == doctest::Approx(expected[i]).epsilon(1e-14));
    }
  };
  check_near(pairing.carry(sdhdg_transfer_flux, SDHDG_TO_HOST, {8}), {2, 6, 0});
  check_near(pairing.carry(sdhdg_transfer_flux, SDHDG_FROM_HOST, {1, 2, 0}), {3});
  check_near(pairing.carry(sdhdg_transfer_pressure, SDHDG_TO_HOST, {8}), {8, 8, -1});
  check_near(pairing.carry(sdhdg_transfer_pressure, SDHDG_FROM_HOST, {4, 8, 100}), {7});
  check_near(pairing.uncovered(SDHDG_TO_HOST), {0.5, 0, 2});
  check_near(pairing.uncovered(SDHDG_FROM_HOST), {0});

  double total = -1;
  CHECK(sdhdg_transfer_flux(pairing.transfer, SDHDG_FROM_HOST, 3, Vector{1, 2, 5}.data(), 1,
                            &total) == SDHDG_ERROR_DATA);
  CHECK(std::string(sdhdg_transfer_last_error(pairing.transfer)).find("face 3 has the total 5") !=
        std::string::npos);
  CHECK(total == -1);
}

TEST_CASE("a polygon covers its own area, and the rest is reported") {
  Pairing pairing(uneven(Cells::mixed_3d, 5));
  std::vector<Point> hexagon;
  for (int i = 0; i < 6; ++i) {
    const double angle = i * std::numbers::pi / 3;
    hexagon.push_back({0.4 * std::cos(angle), 0.5 + 0.4 * std::sin(angle), 0.5});
  }
  pairing.handle.ok(pairing.try_create(hexagon, {{0, 1, 2, 3, 4, 5}}));
  const double half = 0.75 * std::sqrt(3) * 0.16;
  CHECK(sum(pairing.uncovered(SDHDG_TO_HOST)) == doctest::Approx(half).epsilon(1e-13));
  CHECK(sum(pairing.uncovered(SDHDG_FROM_HOST)) == doctest::Approx(1 - half).epsilon(1e-13));
}

TEST_CASE("two meshes of a plane cover each other, at any scale, tilt and position") {
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    const bool plane = dim_of(cells) == 2;
    const Affine tilt = plane ? rotation(0.7) : rotation(0.7, {0.6, 0, 0.8});
    const auto check_mapped = [&](const Affine &placing, double tolerance) {
      const Map map = [&](const Point &x) { return placing(tilt(x)); };
      const TestMesh host = mapped(uneven(plane ? Cells::triangles : Cells::hexahedra, 5), map);
      for (const int across : {3, 5, 7}) {
        check_covering(mapped(uneven(cells, across), map), host, tolerance, 0);
      }
    };
    check_mapped(scaling({1e-9, 1e-9, 1e-9}), 1e-12);
    check_mapped(scaling({1e6, 1e3, 1e6}), 1e-10);
    check_mapped(scaling({10, 10, 10}, {5e5, 5e6, 0}), 1e-7);
  }
}

TEST_CASE("two facetings of a curved surface cover each other") {
  const Map arc = [](const Point &x) {
    return Point{(1 + x[1]) * std::cos(4 * x[0]), (1 + x[1]) * std::sin(4 * x[0])};
  };
  const Map dome = [](const Point &x) {
    return Point{x[0], x[1], x[2] + 0.2 * std::sin(3 * x[0]) * std::sin(3 * x[1])};
  };
  for (const int across : {7, 16, 29}) {
    CAPTURE(across);
    check_covering(mapped(uneven(Cells::triangles, across), arc),
                   mapped(uneven(Cells::triangles, 11), arc), 0.1, 0.03);
    check_covering(mapped(uneven(Cells::tetrahedra, across), dome),
                   mapped(uneven(Cells::hexahedra, 11), dome), 0.1, 0.03);
  }
}

TEST_CASE("a flat host face takes the whole flux of the ripples on it") {
  const Map rippled = [](const Point &x) {
    return Point{x[0], x[1] + 0.01 * std::sin(100 * x[0])};
  };
  const Pairing pairing(mapped(box(Cells::quadrilaterals, 200, 2), rippled),
                        box(Cells::triangles, 4));
  pairing.check_conservative_and_consistent();
  for (const double flux : pairing.carry(sdhdg_transfer_flux, SDHDG_TO_HOST, Vector(200, 1))) {
    CHECK(flux == doctest::Approx(50).epsilon(1e-12));
  }
}

TEST_CASE("of two sheets only the nearer is matched, and a distant one not at all") {
  for (const Cells cells : {Cells::triangles, Cells::hexahedra}) {
    const Affine thin = scaling(dim_of(cells) == 2 ? Point{1, 1e-3, 1} : Point{1, 1, 1e-3});
    Pairing pairing(mapped(uneven(cells, 4), thin));
    const TestMesh host = mapped(uneven(cells, 3), thin);
    pairing.handle.ok(pairing.try_create(
        host.vertices, faces_of(host, {tag::interface, tag::stokes_top, tag::darcy_left})));
    CHECK(sum(pairing.uncovered(SDHDG_TO_HOST)) == doctest::Approx(1 + 0.5e-3).epsilon(1e-12));
    CHECK(sum(pairing.uncovered(SDHDG_FROM_HOST)) == 0);

    const Pairing apart(mapped(uneven(cells, 4), thin), uneven(cells, 3));
    CHECK(sum(apart.uncovered(SDHDG_FROM_HOST)) == doctest::Approx(1).epsilon(1e-12));
  }
}

TEST_CASE("bad host faces and bad arguments are refused by name") {
  Pairing pairing(box(Cells::hexahedra, 1, 2));
  const std::vector<Point> points = {
      {0, 0, 0.5}, {1, 0, 0.5}, {1, 1, 0.5}, {0, 1, 0.5}, {0.7, 0.3, 0.5}};
  const auto refused = [&](const Indices &face, const char *fragment) {
    pairing.handle.expect(pairing.try_create(points, {{0, 1, 2}, face}), SDHDG_ERROR_MESH,
                          fragment);
    CHECK(pairing.transfer == nullptr);
  };
  refused({0, 1, 5}, "face 1 has vertex 5");
  refused({0, 1}, "face 1 has 2 vertices");
  refused({0, 1, 1}, "no area");
  refused({2, 0, 1}, "face 1 is a duplicate of face 0");
  refused({0, 1, 3, 2}, "not convex");
  refused({4, 0, 1, 2}, "not convex");

  pairing.handle.ok(pairing.try_create(points, {{0, 1, 2, 3}}));
  double value = std::nan("");
  CHECK(sdhdg_transfer_flux(pairing.transfer, SDHDG_TO_HOST, 1, &value, 1, &value) ==
        SDHDG_ERROR_DATA);
  CHECK(sdhdg_transfer_pressure(pairing.transfer, SDHDG_TO_HOST, 2, &value, 1, &value) ==
        SDHDG_ERROR_ARGUMENT);
  CHECK(sdhdg_transfer_get_uncovered(pairing.transfer, 0, 1, &value) == SDHDG_ERROR_ARGUMENT);
  CHECK(std::string(sdhdg_transfer_last_error(pairing.transfer)).find("direction is 0") !=
        std::string::npos);
}
