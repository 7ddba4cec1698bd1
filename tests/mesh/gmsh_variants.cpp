// Gmsh files as other tools and habits leave them: sections in space, old names, repeats, UTF-16.
#include <iomanip>

#include "mesh/gmsh_files.hpp"
#include "support/layers.hpp"

using namespace support;

namespace {

const std::vector<Point> section_corners{{0, -10}, {400, -10}, {400, 2}, {0, 2}};

/// A rectangle of two triangles, at origin + x first + y second.
std::string section(const Point &first, const Point &second, const Point &origin = {},
                    int digits = 16) {
  std::ostringstream file;
  file << std::setprecision(digits) << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n";
  int number = 0;
  for (const Point &corner : section_corners) {
    file << ++number;
    for (int i = 0; i < 3; ++i)
      file << ' ' << origin[i] + corner[0] * first[i] + corner[1] * second[i];
    file << '\n';
  }
  file << "$EndNodes\n$Elements\n3\n1 1 2 7 1 1 2\n2 2 2 100 1 1 2 3\n3 2 2 100 1 1 3 4\n"
          "$EndElements\n";
  return file.str();
}

void check_corners(const Handle &handle, const Point &shift, double tolerance, double mirror = 1) {
  REQUIRE(handle.dim() == 2);
  const std::vector<Point> vertices = handle.vertices();
  for (std::size_t i = 0; i < section_corners.size(); ++i) {
    const Point expected{mirror * section_corners[i][0], section_corners[i][1]};
    CHECK(distance(minus(vertices[i], shift), expected) <= tolerance);
  }
}

template <class Unit>
std::string bytes_of(std::basic_string_view<Unit> units, bool is_big_endian) {
  std::string bytes;
  for (const Unit unit : units) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> 8 * (is_big_endian ? sizeof unit - 1 - i : i));
    }
  }
  return bytes;
}

template <class Unit>
std::basic_string<Unit> widened(const std::string &ascii) {
  return {ascii.begin(), ascii.end()};
}

/// `name` must be "Süd €𝄞", whose characters take one to four bytes in UTF-8.
template <class Unit>
void check_wide_forms(const Unit *name) {
  const std::string file = replaced(contents_of("ascii_41"), "\n", "\r\n");
  std::basic_string<Unit> units = Unit{0xFEFF} + widened<Unit>(file);
  units.replace(file.find("open water") + 1, 10, name);
  const Handle plain("gmsh/ascii_41.msh");
  for (const bool is_big_endian : {false, true}) {
    for (const int mark_dropped : {0, 1}) {
      Handle handle;
      handle.ok(read_contents(handle, bytes_of<Unit>(units.substr(mark_dropped), is_big_endian)));
      CHECK(handle.vertices() == plain.vertices());
      CHECK(handle.cells().tags == plain.cells().tags);
      CHECK(cell_tag(handle, "Süd €𝄞") == 1);
    }
  }
}

}  // namespace

TEST_CASE("a vertical section along an axis keeps that coordinate, and z becomes y") {
  Handle handle;
  CHECK(has(read_logged(handle, section({1, 0, 0}, {0, 0, 1}, {0, 7, 0})),
            "vertical section, and is read as 2D with x along (1, 0, 0) and y along (0, 0, 1)"));
  check_corners(handle, {}, 0);
  CHECK(has(read_logged(handle, section({0, 1, 0}, {0, 0, 1})), "x along (0, 1, 0)"));
  check_corners(handle, {}, 0);
  // What a rotation by a right angle leaves must not mirror the section.
  for (const double round_off : {6e-17, -6e-17}) {
    handle.ok(read_contents(handle, section({round_off, 1, 0}, {round_off, 0, 1})));
    check_corners(handle, {}, 0);
  }
  CHECK(read_logged(handle, section({1, 0, 1e-12}, {0, 1, 0}, {0, 0, 30})).empty());
  check_corners(handle, {}, 0);
}

TEST_CASE("a vertical section at any bearing keeps its lengths and its elevations") {
  Handle handle;
  const Point origin{512345.6, 5412345.7, 300};
  for (const Point &bearing : {Point{0.6, 0.8}, Point{0.6, -0.8}, Point{-0.8, 0.6}}) {
    CHECK(has(read_logged(handle, section(bearing, {0, 0, 1}, origin)), "y along (0, 0, 1)"));
    const double mirror = bearing[0] > 0 ? 1 : -1;
    check_corners(handle, {handle.vertices()[0][0], 300}, 1e-8, mirror);
    CHECK(std::abs(handle.vertices()[0][0] - mirror * dot(origin, bearing)) < 1e-3);
  }
}

TEST_CASE("a tilted section has x along its strike and y up its slope") {
  Handle handle;
  CHECK(has(read_logged(handle, section({0.6, 0.8, 0}, {-0.64, 0.48, 0.6})),
            "tilted section, and is read as 2D with x along (0.6, 0.8, 0) and y along (-0.64, "
            "0.48, 0.6)"));
  check_corners(handle, {}, 1e-11);
  handle.ok(read_contents(handle, section({-1e-16, 1, 0}, {0.8, 0, 0.6})));
  check_corners(handle, {}, 1e-11);

  const double c = std::cos(0.4), s = std::sin(0.4);
  handle.ok(read_contents(handle, section({c, s, 0}, {-s * c, c * c, s}, {}, 7)));
  check_corners(handle, {}, 5e-3);
}

TEST_CASE("a bent section is refused") {
  Handle handle;
  const std::string bent = replaced(section({1, 0, 0}, {0, 0, 1}), "\n4 0 0 2", "\n4 0 0.01 2");
  handle.expect(read_contents(handle, bent), SDHDG_ERROR_MESH, "from a plane");
}

TEST_CASE("a name of format 2.0 belongs to the dimension of its group's elements") {
  Handle handle;
  handle.ok(read_contents(
      handle, replaced(section({1, 0, 0}, {0, 1, 0}), "2.2 0 8\n$EndMeshFormat\n",
                       "2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n100 \"sand\"\n7\t\"2 m down\"\n"
                       "1 \"unused\"\n$EndPhysicalNames\n")));
  CHECK(cell_tag(handle, "sand") == 100);
  CHECK(facet_tag(handle, "2 m down") == 7);
  int tag = 0;
  handle.expect(sdhdg_find_facet_tag(handle, "sand", &tag), SDHDG_ERROR_ARGUMENT, "'sand'");
  handle.expect(sdhdg_find_cell_tag(handle, "unused", &tag), SDHDG_ERROR_ARGUMENT, "'unused'");
}

TEST_CASE("a mesh that the file repeats with each view counts once") {
  const std::string view = "$NodeData\n1\n\"head\"\n0\n3\n0\n1\n1\n1 0.5\n$EndNodeData\n";
  for (const auto &[first, second] : {std::pair{"ascii_22", "binary_22"},
                                      {"binary_22", "ascii_22"},
                                      {"ascii_41", "binary_41"},
                                      {"binary_41", "ascii_41"}}) {
    const std::string path = "gmsh/" + std::string(first) + ".msh";
    INFO(path);
    const Handle once(path);
    std::string file = contents_of(first);
    for (const char *form : {first, second}) file += contents_of(form) + view;
    Handle handle;
    handle.ok(read_contents(handle, file));
    CHECK(handle.vertices() == once.vertices());
    CHECK(handle.cells().tags == once.cells().tags);
    CHECK(handle.facet_faces(SDHDG_ALL) == once.facet_faces(SDHDG_ALL));
  }
}

TEST_CASE("a second mesh that differs, or is cut short, is refused") {
  Handle handle;
  const std::string first = section({1, 0, 0}, {0, 1, 0});
  for (const std::string &second :
       {section({1, 0, 0}, {0, 1, 0}, {1e-6, 0, 0}), replaced(first, "2 2 100", "2 2 101")}) {
    handle.expect(read_contents(handle, first + second), SDHDG_ERROR_FORMAT,
                  "line 20: $Nodes begins a second mesh, which differs from the first");
  }
  handle.expect(read_contents(handle, first + first.substr(0, first.find("$Elements"))),
                SDHDG_ERROR_FORMAT, "truncated");
}

TEST_CASE("UTF-16 and UTF-32 are read in either byte order, with or without a mark") {
  check_wide_forms(u"Süd €𝄞");
  check_wide_forms(U"Süd €𝄞");
}

TEST_CASE("a binary file that was saved as UTF-16 is refused with that cause") {
  Handle handle;
  const std::u16string units = widened<char16_t>(contents_of("binary_41"));
  handle.expect(read_contents(handle, bytes_of<char16_t>(units, false)), SDHDG_ERROR_FORMAT,
                "in UTF-16, line 2: a binary mesh was saved as text");
}

TEST_CASE("a file's periodic sides are joined, in each of its forms") {
  for (const char *form : four_forms) {
    INFO(std::string(form));
    Handle handle;
    CHECK(read_logged(handle, contents_of(std::string("periodic_") + form)).empty());
    const Warnings warnings(handle);
    handle.set_regions();
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 0.01);
    handle.set(SDHDG_BC_SLIP, facet_tag(handle, "lid"), 0);
    handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0, 3, -10});
    handle.set(SDHDG_PRESSURE_DROP, facet_tag(handle, "west"), 4);
    handle.solve();
    const double error = handle.velocity_error([](const Point &p) {
      const double profile = p[2] < 0 ? 0.01 : 0.05 + p[2] * (1 - p[2]) / 2;
      return Point{2 * profile, 3 * profile, 0};
    });
    // In format 2.2 Gmsh leaves out the sides with no physical group, which are then walls.
    if (std::string(form).ends_with("41")) CHECK(error < 1e-12);
    const double discharge = handle.total_flux(facet_tag(handle, "east"));
    CHECK(discharge > 0.04);
    CHECK(std::abs(handle.total_flux(facet_tag(handle, "west")) / discharge + 1) < 1e-12);
    CHECK(warnings.text.empty());

    // As in version 1.0, a condition holds wherever it is set.
    handle.ok(sdhdg_unset(handle, SDHDG_PRESSURE_DROP, SDHDG_ALL));
    handle.set(SDHDG_BC_SLIP, SDHDG_ALL, 0);
    handle.set(SDHDG_BC_FLUX, SDHDG_ALL, 0);
    handle.solve();
    CHECK(handle.velocity_error([](const Point &) { return Point{}; }) < 1e-12);
    CHECK(warnings.mention("not joined where they have a boundary condition"));
  }
}

TEST_CASE("periodic links that are no translations are dropped with a warning") {
  Handle handle;
  const std::string file = section({1, 0, 0}, {0, 1, 0});
  CHECK(read_logged(handle, file + "$Periodic\n1\n1 2 4\n2\n2 1\n3 4\n$EndPeriodic\n").empty());
  CHECK(has(read_logged(handle, file + "$Periodic\n1\n1 1 4\n2\n1 1\n2 4\n$EndPeriodic\n"),
            "only translations in $Periodic are joined"));
}
