// Tagged facets: their order, their numbers and their replacement.
#include "mesh/common.hpp"

using namespace support;

namespace {

Indices numbers_of(const Handle &handle, int tag) {
  Indices numbers(handle.facet_count(tag));
  handle.ok(sdhdg_get_facet_numbers(handle, tag, std::ssize(numbers), numbers.data()));
  return numbers;
}

void tag_edges(Handle &handle, const Indices &edges, const std::vector<int> &tags) {
  handle.ok(sdhdg_tag_facets(handle, std::ssize(tags), edges.data(), tags.data()));
}

}  // namespace

TEST_CASE("tagged facets keep the host's order, whatever the order of their vertices") {
  for (const Cells cells : all_cells) {
    TestMesh mesh = rough_box(cells, 2);
    Random random(1);
    for (Indices &facet : mesh.facets) std::swap(facet[0], facet[random.below(facet.size())]);
    const Handle handle(mesh);
    const FaceTable faces = handle.faces();
    const Indices tagged = handle.facet_faces(SDHDG_ALL);
    REQUIRE(tagged.size() == mesh.facets.size());
    for (std::size_t i = 0; i < tagged.size(); ++i) {
      CHECK(std::ranges::is_permutation(faces.vertices[tagged[i]], mesh.facets[i]));
    }
  }
}

TEST_CASE("one call may give a facet several tags, and a later call replaces them") {
  TestMesh mesh = box(Cells::quadrilaterals, 2);
  mesh.facets.clear();
  Handle handle(mesh);
  tag_edges(handle, {0, 1, 1, 2, 2, 5, 2, 1}, {5, 5, 6, 6});
  CHECK(numbers_of(handle, 5) == Indices{0, 1});
  CHECK(numbers_of(handle, 6) == Indices{2, 3});
  CHECK(handle.facet_faces(5)[1] == handle.facet_faces(6)[1]);

  tag_edges(handle, {1, 2, 5, 8}, {7, 7});
  CHECK(handle.facet_count(SDHDG_ALL) == 4);
  CHECK(numbers_of(handle, 5) == Indices{0});
  CHECK(numbers_of(handle, 6) == Indices{2});
  CHECK(numbers_of(handle, 7) == Indices{1, 3});

  const Indices faces = handle.facet_faces(7);
  tag_edges(handle, {5, 8, 1, 2}, {7, 7});
  CHECK(handle.facet_faces(7) == Indices{faces[1], faces[0]});
}

TEST_CASE("facets that are tagged anew, one at a time, keep the order of the calls") {
  Handle handle(box(Cells::quadrilaterals, 2));
  const Indices bottom = handle.facet_faces(tag::darcy_bottom);
  const FaceTable faces = handle.faces();
  for (const int i : {1, 0}) tag_edges(handle, faces.vertices[bottom[i]], {50});
  CHECK(handle.facet_faces(50) == Indices{bottom[1], bottom[0]});

  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1);
  handle.set(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, 0);
  handle.set_array(SDHDG_BC_FLUX, 50, {-1, 0});
  handle.solve();
  CHECK(std::abs(handle.face_flux()[bottom[1]]) == doctest::Approx(0.5).epsilon(1e-12));
}

TEST_CASE("half of a quadrilateral is not a face") {
  const TestMesh mesh = box(Cells::hexahedra, 2);
  Handle handle(mesh);
  const int five = 5;
  handle.expect(sdhdg_tag_facets(handle, 1, mesh.facets[0].data(), &five), SDHDG_ERROR_MESH,
                "give all the vertices of one face");
}

TEST_CASE("the faces between two cell tags can be tagged without their vertices") {
  for (const Cells cells : all_cells) {
    Handle handle(rough_box(cells, 2));
    Indices interface = handle.facet_faces(tag::interface);
    handle.ok(sdhdg_tag_between(handle, tag::darcy, tag::stokes, 99));
    CHECK(std::ranges::is_permutation(handle.facet_faces(99), interface));
  }
}
