// Every faulty mesh gets a status and a message, and the last good solution stays readable.
#include <limits>

#include "mesh/common.hpp"

using namespace support;

namespace {

class Solved {
 public:
  Solved() {
    solve_infiltration(handle);
    flux_ = handle.face_flux();
  }

  void refused(int status, int expected, const std::string &fragment) const {
    handle.expect(status, expected, fragment);
    CHECK(handle.face_flux() == flux_);
    CHECK(handle.facet_count(SDHDG_ALL) == 10);
  }
  void refused(const TestMesh &mesh, const std::string &fragment, int base = 0) {
    refused(handle.try_mesh(mesh, base), SDHDG_ERROR_MESH, fragment);
  }

  Handle handle{box(Cells::triangles, 2)};

 private:
  std::vector<double> flux_;
};

TestMesh cells_on(int dim, const std::vector<Point> &points, const std::vector<Indices> &cells) {
  return {dim, points, cells, std::vector<int>(cells.size(), 1), {}, {}};
}

/// Two meshes side by side, with separate vertices and no tagged facets.
TestMesh joined(TestMesh first, const TestMesh &second) {
  for (Indices cell : second.cells) {
    for (sdhdg_index &vertex : cell) vertex += std::ssize(first.vertices);
    first.cells.push_back(cell);
  }
  first.cell_tags.insert(first.cell_tags.end(), second.cell_tags.begin(), second.cell_tags.end());
  first.vertices.insert(first.vertices.end(), second.vertices.begin(), second.vertices.end());
  first.facets.clear();
  first.facet_tags.clear();
  return first;
}

/// Makes the cells use the first of all vertices at one place.
TestMesh welded(TestMesh mesh) {
  for (Indices &cell : mesh.cells) {
    for (sdhdg_index &vertex : cell) {
      vertex = std::ranges::find(mesh.vertices, mesh.vertices[vertex]) - mesh.vertices.begin();
    }
  }
  return mesh;
}

/// A bed and the water over it, each meshed on its own.
TestMesh stacked(Cells cells, int across_bed, int across_water, double gap = 0) {
  Point lift{};
  lift[dim_of(cells) - 1] = gap;
  return joined(only(box(cells, across_bed, 2), tag::darcy),
                mapped(only(box(cells, across_water, 2), tag::stokes), scaling({1, 1, 1}, lift)));
}

Affine tilt_to_map(int dim) {
  Affine map = rotation(0.7, dim == 2 ? Point{0, 0, 1} : Point{3, 1, 2});
  map.shift = {5e5, 5e6, 0};
  return map;
}

const std::vector<Point> square{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0.5, 0}, {0.6, 0.2}};

}  // namespace

TEST_CASE_FIXTURE(Solved, "a cell of zero volume is refused, wherever it lies") {
  const TestMesh line = cells_on(2, square, {{0, 2, 3}, {0, 4, 1}});
  refused(line, "cell 1 has zero volume");
  refused(mapped(line, tilt_to_map(2)), "cell 1 has zero volume");
  const TestMesh plane = cells_on(3, square, {{0, 1, 2, 3}});
  refused(plane, "cell 0 has zero volume");
  refused(mapped(plane, tilt_to_map(3)), "cell 0 has zero volume");
  refused(mapped(box(Cells::hexahedra, 2), scaling({1, 1, 0})), "cell 0 has zero volume");
  handle.set_option("index_base", "1");
  refused(line, "cell 2 has zero volume: its vertices 1, 5, 2", 1);
}

TEST_CASE_FIXTURE(Solved, "a vertex out of range is refused with a hint at index_base") {
  const TestMesh mesh = box(Cells::triangles, 2);
  refused(mesh, "cell 6 has vertex 9, which is out of range for 9 vertices", 1);
  refused(mesh, "index_base is 0, so set it to 1", 1);
  handle.set_option("index_base", "1");
  refused(mesh, "cell 1 has vertex 0, which is out of range");
  refused(mesh, "index_base is 1, so set it to 0");
  refused(cells_on(2, square, {{1, 2, std::numeric_limits<sdhdg_index>::min()}}), "out of range");
  refused(cells_on(2, square, {{1, 2, (sdhdg_index{1} << 32) + 3}}), "out of range");
  refused(cells_on(2, square, {{1, SDHDG_NONE, 2, 3}}), "only a row's end may be padded");
}

TEST_CASE_FIXTURE(Solved, "bad rows, coordinates and tags are refused") {
  refused(cells_on(2, square, {{0, 1, 2}, {0, 2, 3, 2}}), "cell 1 has the repeated vertex 2");
  refused(cells_on(2, square, {{0, 1}}), "cell 0 has 2 vertices");
  TestMesh mesh = box(Cells::hexahedra, 2);
  mesh.cells[3].pop_back();
  refused(mesh, "cell 3 has 7 vertices");
  for (const double value : {std::nan(""), -HUGE_VAL, 1e300}) {
    mesh = box(Cells::tetrahedra, 2);
    mesh.vertices[5][2] = value;
    refused(mesh, "vertex 5 has the coordinate");
  }
  mesh = box(Cells::quadrilaterals, 2);
  mesh.cell_tags[2] = -3;
  refused(mesh, "cell 2 has the negative tag -3");
}

TEST_CASE_FIXTURE(Solved, "duplicate cells are refused in any vertex order") {
  for (const Cells cells : all_cells) {
    TestMesh mesh = box(cells, 2);
    mesh.cells.push_back(mesh.cells[1]);
    mesh.cell_tags.push_back(tag::stokes);
    refused(mesh, "cell " + std::to_string(mesh.cells.size() - 1) + " is a duplicate of cell 1");
    refused(renumbered(mesh, 3), "is a duplicate of cell");
  }
}

TEST_CASE_FIXTURE(Solved, "non-manifold facets, folds and overlaps are refused") {
  refused(cells_on(2, square, {{0, 1, 2}, {0, 2, 3}, {0, 2, 5}}),
          "vertices 0, 2 near (0.5, 0.5) is non-manifold: cell 0, cell 1 and cell 2");
  refused(cells_on(2, square, {{0, 1, 2}, {0, 2, 5}}), "cell 0 and cell 1 overlap");
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    TestMesh mesh = box(cells, 4);
    mesh.vertices[mesh.vertices.size() / 2][0] += 0.4;
    refused(mesh, "the mesh is folded");
    const TestMesh inclusion = mapped(box(cells, 2), scaling({0.1, 0.1, 0.1}, {0.4, 0.4, 0.4}));
    refused(joined(box(cells, 8), inclusion), "overlap");
    const Affine to_corner = scaling({1, 1, 1}, {0.9, 0.9, 0.9});
    refused(joined(box(cells, 2), mapped(box(cells, 2), to_corner)), "overlap");
  }
}

TEST_CASE_FIXTURE(Solved, "tangled cells are refused") {
  refused(cells_on(2, square, {{0, 1, 3, 2}}), "cell 0 is tangled");
  const std::vector<Point> pentagon{{0, 10}, {-9, 3}, {-6, -8}, {6, -8}, {9, 3}};
  refused(cells_on(2, pentagon, {{0, 2, 4, 1, 3}}), "cell 0 is tangled");
  TestMesh mesh = box(Cells::hexahedra, 2);
  std::swap(mesh.cells[5][2], mesh.cells[5][3]);
  std::swap(mesh.cells[5][6], mesh.cells[5][7]);
  refused(mesh, "cell 5 is tangled");
  mesh = box(Cells::prisms, 2);
  std::swap(mesh.cells[4][3], mesh.cells[4][4]);
  refused(mesh, "cell 4 is tangled");
}

TEST_CASE_FIXTURE(Solved, "hanging nodes are refused, also where thin walls are allowed") {
  for (const char *walls : {"refuse", "allow"}) {
    handle.set_option("thin_walls", walls);
    refused(welded(stacked(Cells::quadrilaterals, 1, 2)), "at (0.5, 0.5) is a hanging node");
    for (const Cells cells : all_cells) {
      INFO(std::string(name_of(cells)));
      const TestMesh mesh = welded(stacked(cells, 2, 4));
      refused(mesh, "is a hanging node");
      refused(renumbered(mapped(mesh, tilt_to_map(mesh.dim)), 2), "is a hanging node");
    }
    const auto warp = [](const Point &x) { return Point{x[0], x[1], x[2] + 0.3 * x[0] * x[1]}; };
    refused(mapped(welded(stacked(Cells::hexahedra, 2, 4)), warp), "is a hanging node");
  }
}

TEST_CASE_FIXTURE(Solved, "a quadrilateral face against two triangles is refused") {
  const TestMesh mesh = welded(joined(only(box(Cells::hexahedra, 1, 2), tag::darcy),
                                      only(box(Cells::tetrahedra, 1, 2), tag::stokes)));
  for (unsigned seed = 1; seed <= 8; ++seed) {
    refused(renumbered(mesh, seed), "meets only a part of the quadrilateral face");
  }
}

TEST_CASE_FIXTURE(Solved, "regions that touch but share no vertices are refused") {
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    refused(stacked(cells, 2, 2), "do not share their vertices");
    refused(stacked(cells, 2, 3), "thin_walls=allow");
    refused(stacked(cells, 2, 2, 1e-9), "thin_walls=allow");
    refused(renumbered(mapped(stacked(cells, 2, 3), tilt_to_map(dim_of(cells))), 1), "touch");
  }
  for (const double bend : {0.3, -0.3}) {
    const auto curve = [bend](const Point &x) { return Point{x[0], x[1] + bend * x[0] * x[0], 0}; };
    refused(mapped(stacked(Cells::triangles, 4, 8), curve), "do not share their vertices");
    refused(mapped(stacked(Cells::triangles, 5, 7), curve), "do not share their vertices");
  }
}

TEST_CASE("thin walls are taken when allowed, and narrow gaps, cracks and wedges always") {
  Handle handle;
  for (const Cells cells : all_cells) {
    INFO(std::string(name_of(cells)));
    const int up = dim_of(cells) - 1;
    handle.set_option("thin_walls", "allow");
    CHECK(handle.try_mesh(renumbered(stacked(cells, 2, 2), 1)) == SDHDG_OK);
    CHECK(handle.try_mesh(stacked(cells, 2, 3)) == SDHDG_OK);
    handle.set_option("thin_walls", "refuse");
    CHECK(handle.try_mesh(stacked(cells, 2, 3, 1e-3)) == SDHDG_OK);
    const auto wedge = [up](Point x) {
      x[up] *= 1e-3 * (x[0] + 1e-3);
      return x;
    };
    CHECK(handle.try_mesh(mapped(box(cells, 2), wedge)) == SDHDG_OK);
  }
  const std::vector<Point> crack{{0, 0}, {1, 0.001}, {1, 1}, {1, -0.001}, {1, -1}};
  CHECK(handle.try_mesh(cells_on(2, crack, {{0, 1, 2}, {0, 3, 4}})) == SDHDG_OK);
}

TEST_CASE_FIXTURE(Solved, "bad arguments of a mesh are refused") {
  const std::vector<double> xy = flat(square, 2);
  const Indices cell{0, 1, 2};
  const int argument = SDHDG_ERROR_ARGUMENT;
  refused(sdhdg_set_mesh(handle, 4, 3, xy.data(), 1, cell.data(), nullptr), argument, "dim is 4");
  refused(sdhdg_set_mesh(handle, 2, 3, nullptr, 1, cell.data(), nullptr), argument, "coordinates");
  refused(sdhdg_set_mesh(handle, 2, 3, xy.data(), 1, nullptr, nullptr), argument, "cells is null");
  refused(sdhdg_set_mesh(handle, 2, -3, xy.data(), 1, cell.data(), nullptr), argument, "is -3");
  refused(sdhdg_set_mesh(handle, 2, 3, xy.data(), 0, cell.data(), nullptr), argument, "cell_count");
  refused(sdhdg_set_mesh(handle, 2, 3, xy.data(), sdhdg_index{1} << 40, cell.data(), nullptr),
          SDHDG_ERROR_LIMIT, "cell_count is 1099511627776");
  refused(sdhdg_set_mixed_mesh(handle, 2, 3, xy.data(), 1, 2, cell.data(), nullptr), argument,
          "width is 2");
  refused(sdhdg_get_cells(handle, 7, nullptr, nullptr, nullptr), argument, "there are 8 cells");
  refused(sdhdg_get_faces(handle, 7, nullptr, nullptr), argument, "there are 16 faces");
}

TEST_CASE_FIXTURE(Solved, "bad facets are refused, and none of the call's facets is tagged") {
  const auto tag_edges = [&](const Indices &edges, const std::vector<int> &tags) {
    return sdhdg_tag_facets(handle, 2, edges.data(), tags.data());
  };
  refused(tag_edges({0, 4, 0, 8}, {5, 5}), SDHDG_ERROR_MESH,
          "facet 1 (tag 5, vertices 0, 8) is not a face");
  refused(tag_edges({0, 4, 0, 9}, {5, 5}), SDHDG_ERROR_MESH, "index_base");
  refused(tag_edges({0, 4, 4, 4}, {5, 5}), SDHDG_ERROR_MESH, "is not a face");
  refused(tag_edges({0, 4, 4, 0}, {5, 5}), SDHDG_ERROR_MESH, "is a duplicate of facet 0");
  refused(tag_edges({0, 4, 4, 8}, {5, -2}), SDHDG_ERROR_MESH, "has a negative tag");
}

TEST_CASE_FIXTURE(Solved, "a file that cannot be read leaves the solution") {
  refused(sdhdg_read_gmsh(handle, data_path("absent.msh").c_str()), SDHDG_ERROR_FILE, "absent.msh");
  refused(sdhdg_read_gmsh(handle, data_path("gmsh").c_str()), SDHDG_ERROR_FILE, "regular file");
  refused(sdhdg_read_gmsh(handle, data_path("gmsh/layers.geo").c_str()), SDHDG_ERROR_FORMAT,
          "line 1: expected $MeshFormat");
  refused(sdhdg_read_gmsh(handle, nullptr), SDHDG_ERROR_ARGUMENT, "path is null");
}

TEST_CASE("a cell tag with no region is refused by the solve, and calls before a mesh by state") {
  Handle handle;
  int found = 0;
  handle.expect(sdhdg_get_mesh_size(handle, &found, nullptr, nullptr, nullptr), SDHDG_ERROR_STATE,
                "mesh");
  handle.expect(sdhdg_find_cell_tag(handle, "bed", &found), SDHDG_ERROR_STATE, "mesh");
  handle.expect(sdhdg_tag_facets(handle, 0, nullptr, nullptr), SDHDG_ERROR_STATE, "mesh");
  handle.set_mesh(box(Cells::triangles, 2));
  handle.ok(sdhdg_set_region(handle, tag::stokes, SDHDG_STOKES));
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_STATE, "tag 2");
}
