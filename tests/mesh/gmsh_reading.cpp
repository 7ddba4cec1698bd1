// Valid Gmsh files, in all the forms that they take.
#include <bit>
#include <cstdlib>
#include <locale>

#include "mesh/gmsh_files.hpp"
#include "support/sites.hpp"

using namespace support;

namespace {

double area_of(const Handle &handle, int tag) {
  const FaceTable faces = handle.faces();
  double area = 0;
  for (const sdhdg_index face : handle.facet_faces(tag)) area += faces.areas[face];
  return area;
}

/// What layers.geo describes.
void check_layers(const Handle &handle) {
  const CellTable cells = handle.cells();
  CHECK(cells.tags.size() == 102);
  CHECK(std::abs(sum_of(cells.volumes) - 1) < 1e-13);
  for (std::size_t cell = 0; cell < cells.tags.size(); ++cell) {
    CHECK(cells.tags[cell] == (cells.centroids[cell][2] > 0.5 ? tag::stokes : tag::darcy));
  }
  CHECK(cell_tag(handle, "open water") == 1);
  CHECK(facet_tag(handle, "lid and floor") == 1);
  CHECK(facet_tag(handle, "interface") == tag::interface);
  CHECK(std::abs(area_of(handle, 1) - 2) < 1e-13);
  CHECK(std::abs(area_of(handle, SDHDG_ALL) - 5) < 1e-13);
}

/// What irregular_22.msh describes.
void check_irregular(const Handle &handle) {
  CHECK(handle.vertices() ==
        std::vector<Point>{{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {9, 9}, {2, 1}});
  CHECK(handle.cells().tags == std::vector{2, 1, 2});
  CHECK(handle.cells().volumes == std::vector{0.5, 1.0, 0.5});
  CHECK(cell_tag(handle, "right half") == 2);
  CHECK(facet_tag(handle, "Süd <&> wall") == 7);
  const FaceTable faces = handle.faces();
  std::vector<Indices> tagged;
  for (const sdhdg_index face : handle.facet_faces(SDHDG_ALL))
    tagged.push_back(faces.vertices[face]);
  CHECK(tagged == std::vector<Indices>{{1, 2}, {0, 1}, {3, 0}});
}

/// Numbers as a big-endian machine writes them.
template <class T>
std::string big_endian(std::initializer_list<T> values) {
  std::string bytes;
  for (const T value : values) {
    auto digits = std::bit_cast<std::array<char, sizeof(T)>>(value);
    if (std::endian::native == std::endian::little) std::ranges::reverse(digits);
    bytes.append(digits.data(), digits.size());
  }
  return bytes;
}

struct DecimalComma : std::numpunct<char> {
  [[nodiscard]] char do_decimal_point() const override { return ','; }
};

/// Each file, and the number of its cells.
constexpr std::array public_meshes{std::pair{"insulated-2.2.msh", 111},
                                   std::pair{"mesh-3d-box-innersphere_bin.msh", 577},
                                   std::pair{"gmsh-3d-binary-64.msh", 364}};

bool has_public_meshes() {
  return std::ranges::none_of(
      public_meshes, [](const auto &mesh) { return public_data_path(mesh.first).empty(); });
}

}  // namespace

TEST_CASE("one mesh saved by Gmsh in all four forms gives one answer") {
  const std::vector<Point> probes{{0.3, 0.41, 0.77}, {0.2, 0.63, 0.13}, {0.81, 0.37, 0.42}};
  Handle first("gmsh/ascii_22.msh");
  solve_infiltration(first);
  for (const std::string form : four_forms) {
    INFO(form);
    Handle handle("gmsh/" + form + ".msh");
    check_layers(handle);
    solve_infiltration(handle);
    CHECK(std::abs(handle.total_flux(tag::darcy_bottom) - 1.0 / 6) < 1e-13);
    for (const Point &probe : probes) {
      CHECK(distance(handle.velocity(probe), first.velocity(probe)) < 1e-13);
      CHECK(std::abs(handle.pressure(probe) / first.pressure(probe) - 1) < 1e-12);
    }
  }
}

TEST_CASE("parametric nodes and partitions change nothing") {
  for (const std::string form : {"parametric_22", "parametric_41", "partitioned_41"}) {
    INFO(form);
    check_layers(Handle("gmsh/" + form + ".msh"));
  }
}

TEST_CASE("second-order elements are read by their corners, with a warning") {
  Handle handle;
  CHECK(read_logged(handle, contents_of("second_order_41")).find("corners") != std::string::npos);
  check_layers(handle);
  const std::string log = read_logged(handle, contents_of("binary_41"));
  CHECK(log.find("corners") == std::string::npos);
  CHECK(log.find("several physical groups") != std::string::npos);
}

TEST_CASE(
    "gaps in node numbers, unused nodes and unknown sections are taken, in the file's order") {
  Handle handle;
  CHECK(read_logged(handle, contents_of("irregular_22")).empty());
  check_irregular(handle);
  int tag = 0;
  handle.expect(sdhdg_find_cell_tag(handle, "inlet", &tag), SDHDG_ERROR_ARGUMENT,
                "the names are 'left', 'right half'");
}

TEST_CASE("CRLF, a byte-order mark, tabs and a decimal comma in the host change nothing") {
  const std::locale host = std::locale::global(std::locale(std::locale(), new DecimalComma));
  Handle handle;
  CHECK(read_contents(handle, "\xEF\xBB\xBF" + replaced(contents_of("ascii_41"), "\n", "\r\n")) ==
        SDHDG_OK);
  std::locale::global(host);
  check_layers(handle);
  handle.ok(read_contents(handle, replaced(contents_of("irregular_22"), "\n", " \t\r\n\r\n")));
  check_irregular(handle);
}

TEST_CASE("with no physical groups every cell has tag 0 and no facet is tagged") {
  Handle handle;
  CHECK(read_logged(handle, contents_of("no_groups_41")).find("tag 0") != std::string::npos);
  CHECK(handle.vertices() == std::vector<Point>{{0, 0}, {1, 0}, {1, 1}, {0, 1}});
  CHECK(handle.cells().tags == std::vector{0, 0});
  CHECK(handle.facet_count(SDHDG_ALL) == 0);
}

TEST_CASE("a physical curve that the surface's mesh does not follow gets Gmsh's remedy") {
  Handle handle;
  const std::string file =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 "
      "0\n$EndNodes\n"
      "$Elements\n3\n1 1 2 6 1 2 4\n2 2 2 1 1 1 2 3\n3 2 2 1 1 1 3 4\n$EndElements\n";
  handle.expect(read_contents(handle, file), SDHDG_ERROR_MESH, "Curve In Surface");
}

TEST_CASE("a big-endian file with 32-bit sizes is read") {
  const std::string file =
      "$MeshFormat\n4.1 1 4\n" + big_endian({1}) + "\n$EndMeshFormat\n$Nodes\n" +
      big_endian({1, 3, 1, 3, 2, 1, 0, 3, 1, 2, 3}) +
      big_endian<double>({0, 0, 0, 3, 0, 0, 0, 5, 0}) + "\n$EndNodes\n$Elements\n" +
      big_endian({1, 1, 1, 1, 2, 1, 2, 1, 1, 1, 2, 3}) + "\n$EndElements\n";
  Handle handle;
  handle.ok(read_contents(handle, file));
  CHECK(handle.cells().volumes == std::vector{7.5});
}

TEST_CASE("public meshes from other projects load" * doctest::test_suite("mesh.public_meshes") *
          doctest::skip(!has_public_meshes())) {
  for (const auto &[name, cell_count] : public_meshes) {
    Handle handle;
    handle.ok(sdhdg_read_gmsh(handle, public_data_path(name).c_str()));
    CHECK(handle.cell_count() == cell_count);
    if (handle.dim() == 3) CHECK(std::abs(sum_of(handle.cells().volumes) - 1) < 1e-12);
  }
}
