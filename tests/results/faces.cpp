#include <algorithm>

#include "results/leaky_channel.hpp"

using namespace support;

namespace {

constexpr int section = 30;

/// A box whose facets on the plane x = 0.5 have the tag `section`, pointing along -x.
TestMesh with_section(TestMesh mesh) {
  const FaceTable faces = Handle(mesh).faces();
  for (std::size_t i = 0; i < faces.areas.size(); ++i) {
    const auto on_plane = [&](sdhdg_index vertex) { return mesh.vertices[vertex][0] == 0.5; };
    if (!std::ranges::all_of(faces.vertices[i], on_plane)) continue;
    mesh.facets.push_back(faces.vertices[i]);
    if (faces.normals[i][0] > 0) std::ranges::reverse(mesh.facets.back());
    mesh.facet_tags.push_back(section);
  }
  return mesh;
}

void check_force(const LeakyChannel &flow, int facet_tag, const Point &expected) {
  std::vector<double> force(flow.dim);
  flow.handle.ok(sdhdg_get_force(flow.handle, facet_tag, flow.dim, force.data()));
  check_row(force, 0, flow.dim, expected);
}

}  // namespace

TEST_CASE("total fluxes and forces are exact, and signed as documented") {
  using Flow = LeakyChannel;
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    const Flow flow(cells);
    CHECK(flow.handle.total_flux(tag::stokes_left) == exactly(-Flow::discharge()));
    CHECK(flow.handle.total_flux(tag::darcy_right) == exactly(Flow::mobility * Flow::gradient / 2));
    CHECK(flow.handle.total_flux(tag::interface) == exactly(Flow::seepage));
    CHECK(flow.handle.total_flux(SDHDG_ALL) == exactly(0));

    const double pressure = Flow::datum - Flow::gradient / 2;
    const double drop = Flow::seepage / Flow::mobility / 2;
    const double bed_drag = Flow::friction * Flow::slip;
    const double lid_drag = -Flow::viscosity * Flow::shear(0.5);
    check_force(flow, tag::interface, flow.vector(bed_drag, -pressure));
    check_force(flow, tag::stokes_top, flow.vector(lid_drag, pressure));
    check_force(flow, tag::darcy_bottom, flow.vector(0, drop - pressure));
    check_force(flow, SDHDG_ALL, flow.vector(lid_drag - Flow::gradient, drop));
  }
}

TEST_CASE("each facet of the interface has its exact flux, pressure, traction and slip") {
  using Flow = LeakyChannel;
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    const Flow flow(cells);
    const Handle &handle = flow.handle;
    const FaceTable faces = handle.faces();
    const Indices listed = handle.facet_faces(tag::interface);
    const sdhdg_index count = std::ssize(listed);
    const auto flux = handle.facet_flux(tag::interface);
    std::vector<double> pressure(count), traction(count * flow.dim), slip(count * flow.dim);
    handle.ok(
        sdhdg_get_facet_pressure(handle, tag::interface, SDHDG_DARCY, count, pressure.data()));
    handle.ok(sdhdg_get_facet_traction(handle, tag::interface, count, traction.data()));
    handle.ok(sdhdg_get_facet_slip(handle, tag::interface, count, slip.data()));
    for (sdhdg_index i = 0; i < count; ++i) {
      const double exact_pressure = flow.pressure(faces.centroids[listed[i]]);
      CHECK(flux[i] == exactly(Flow::seepage * faces.areas[listed[i]]));
      CHECK(pressure[i] == exactly(exact_pressure));
      check_row(traction, i, flow.dim, flow.vector(-Flow::friction * Flow::slip, exact_pressure));
      check_row(slip, i, flow.dim, flow.vector(Flow::slip, 0));
    }
  }
}

TEST_CASE("the two sides of a clogged interface have their own pressures") {
  LeakyChannel flow(Cells::mixed_2d);
  Handle &handle = flow.handle;
  constexpr double resistance = 4;
  handle.set(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, resistance);
  handle.solve();
  const auto pressures = [&](int region) {
    std::vector<double> values(handle.facet_count(tag::interface));
    handle.ok(sdhdg_get_facet_pressure(handle, tag::interface, region, std::ssize(values),
                                       values.data()));
    return values;
  };
  CHECK(pressures(SDHDG_ALL) == pressures(SDHDG_STOKES));
  CHECK(pressures(SDHDG_STOKES)[1] - pressures(SDHDG_DARCY)[1] ==
        exactly(resistance * LeakyChannel::seepage));
}

TEST_CASE("inside a region, a flux follows the order of the host's vertices") {
  for (const Cells cells : {Cells::triangles, Cells::hexahedra}) {
    const TestMesh mesh = with_section(renumbered(box(cells, 2), 3));
    LeakyChannel flow(mesh);
    Handle &handle = flow.handle;
    const double through =
        LeakyChannel::discharge() + LeakyChannel::mobility * LeakyChannel::gradient / 2;
    CHECK(handle.total_flux(section) == exactly(-through));

    const std::vector<double> expected = handle.facet_flux(section);
    std::vector<Indices> rows(mesh.facets.end() - std::ssize(expected), mesh.facets.end());
    std::ranges::reverse(rows[0]);
    std::vector<double> flux(rows.size());
    handle.set_option("index_base", "1");
    handle.ok(
        sdhdg_get_listed_flux(handle, std::ssize(flux), 4, padded(rows, 4, 1).data(), flux.data()));
    flux[0] = -flux[0];
    CHECK(flux == expected);
  }
}

TEST_CASE("results that a facet does not have are refused, and the outputs stay as they were") {
  LeakyChannel flow(with_section(box(Cells::triangles, 2)));
  Handle &handle = flow.handle;
  const std::vector<double> before(4, -1);
  std::vector<double> values = before;
  double *out = values.data();
  const auto refused = [&](int status, const char *fragment) {
    handle.expect(status, SDHDG_ERROR_ARGUMENT, fragment);
    CHECK(values == before);
  };
  refused(sdhdg_get_facet_traction(handle, section, 2, out), "inside a region");
  refused(sdhdg_get_facet_slip(handle, section, 2, out), "inside a region");
  refused(sdhdg_get_force(handle, section, 2, out), "inside a region");
  refused(sdhdg_get_force(handle, tag::interface, 3, out), "components is 3");
  refused(sdhdg_get_facet_pressure(handle, section, SDHDG_DARCY, 2, out), "no Darcy side");
  refused(sdhdg_get_facet_flux(handle, section, 3, out), "2 facets with tag 30");
  refused(sdhdg_get_facet_flux(handle, section, 2, nullptr), "flux is null");
  refused(sdhdg_get_total_flux(handle, 99, out), "99");
  refused(sdhdg_get_face_flux(handle, 4, out), "16 faces");
  refused(sdhdg_get_listed_flux(handle, 2, 2, Indices{0, 1, 0, 8}.data(), out), "row 1");
  refused(sdhdg_get_listed_flux(handle, 1, 2, Indices{0, 1LL << 40}.data(), out), "row 0");
  refused(sdhdg_get_listed_flux(handle, 1, 1, Indices{0}.data(), out), "width is 1");
  handle.set_option("index_base", "1");
  refused(sdhdg_get_listed_flux(handle, 1, 3, Indices{1, 2, 0}.data(), out), "index_base");
}

TEST_CASE("results need a solution") {
  const Handle handle(box(Cells::triangles, 2));
  double value = 0;
  handle.expect(sdhdg_get_total_flux(handle, tag::interface, &value), SDHDG_ERROR_STATE, "solve");
  handle.expect(sdhdg_get_normal_jump(handle, SDHDG_ALL, &value), SDHDG_ERROR_STATE, "solve");
  handle.expect(sdhdg_write_vtu(handle, "unsolved.vtu"), SDHDG_ERROR_STATE, "solve");
}
