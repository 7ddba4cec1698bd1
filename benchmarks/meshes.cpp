// Reading, splitting and locating, up to a million cells. Growth is linear where the cells a second
// stay level. Run it as: build/benchmarks/benchmark_meshes
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "support/handle.hpp"

using namespace support;

namespace {

constexpr int probe_count = 1'000'000;

/// A box of about this many cells.
TestMesh box_of(Cells cells, std::int64_t count) {
  const double per_grid_cell = std::ssize(box(cells, 2).cells) / std::pow(2, dim_of(cells));
  const double across = std::pow(count / per_grid_cell, 1.0 / dim_of(cells));
  return box(cells, 2 * static_cast<int>(std::lround(across / 2)));
}

void count_cells(benchmark::State &state, const Handle &handle) {
  state.counters["cells"] = static_cast<double>(handle.cell_count());
  state.SetItemsProcessed(state.iterations() * handle.cell_count());
}

/// Triangles or tetrahedra as Gmsh 4.1 text, with no physical groups.
void write_gmsh(const TestMesh &mesh, const std::filesystem::path &path) {
  std::ofstream file(path);
  file.precision(17);
  const std::size_t nodes = mesh.vertices.size();
  const std::size_t cells = mesh.cells.size();
  file << "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 " << nodes << " 1 " << nodes << '\n'
       << mesh.dim << " 1 0 " << nodes << '\n';
  for (std::size_t node = 1; node <= nodes; ++node) file << node << '\n';
  for (const Point &x : mesh.vertices) file << x[0] << ' ' << x[1] << ' ' << x[2] << '\n';
  file << "$EndNodes\n$Elements\n1 " << cells << " 1 " << cells << '\n'
       << mesh.dim << " 1 " << (mesh.dim == 2 ? 2 : 4) << ' ' << cells << '\n';
  for (std::size_t cell = 0; cell < cells; ++cell) {
    file << cell + 1;
    for (const sdhdg_index vertex : mesh.cells[cell]) file << ' ' << vertex + 1;
    file << '\n';
  }
  file << "$EndElements\n";
}

/// From a file to a checked mesh.
void read_gmsh(benchmark::State &state, Cells cells) {
  const auto path =
      std::filesystem::temp_directory_path() / ("sdhdg_" + std::to_string(getpid()) + ".msh");
  write_gmsh(box_of(cells, state.range()), path);
  const Handle handle;
  for (auto _ : state) handle.ok(sdhdg_read_gmsh(handle, path.c_str()));
  std::filesystem::remove(path);
  count_cells(state, handle);
}

/// From arrays to a checked mesh: splitting, topology and contacts.
void set_mesh(benchmark::State &state, Cells cells) {
  const TestMesh mesh = distorted(box_of(cells, state.range()), 0.1, 1);
  const int width = width_of(mesh.cells, 3);
  const std::vector<double> coordinates = flat(mesh.vertices, mesh.dim);
  const Indices rows = padded(mesh.cells, width);
  const Handle handle;
  for (auto _ : state) {
    handle.ok(sdhdg_set_mixed_mesh(handle, mesh.dim, std::ssize(mesh.vertices), coordinates.data(),
                                   std::ssize(mesh.cells), width, rows.data(),
                                   mesh.cell_tags.data()));
  }
  count_cells(state, handle);
}

/// The first point on a new mesh, which builds the search tree.
void first_point(benchmark::State &state, Cells cells) {
  const TestMesh mesh = box_of(cells, state.range());
  Handle handle;
  sdhdg_index cell = 0;
  for (auto _ : state) {
    state.PauseTiming();
    handle.set_mesh(mesh);
    state.ResumeTiming();
    handle.ok(sdhdg_locate(handle, SDHDG_ALL, 1, mesh.vertices[0].data(), &cell));
  }
  count_cells(state, handle);
}

using Map = Point (*)(const Point &);
Point even(const Point &x) { return x; }
Point graded(const Point &x) { return {std::pow(x[0], 3), std::pow(x[1], 3), std::pow(x[2], 3)}; }
Point flat_and_tilted(const Point &x) { return {1e4 * x[0], 1e4 * x[1], x[2] + 500 * x[0]}; }

/// Scattered points, as dense as the cells are.
std::vector<double> scattered_points(int dim, Map map) {
  Random random(1);
  std::vector<Point> points(probe_count);
  for (Point &point : points) {
    point = map({random.between(0, 1), random.between(0, 1), random.between(0, 1)});
  }
  return flat(points, dim);
}

void locate_million(benchmark::State &state, Cells cells, Map map) {
  const Handle handle(mapped(box_of(cells, state.range()), map));
  const std::vector<double> points = scattered_points(handle.dim(), map);
  handle.ok(sdhdg_set_probes(handle, 1, SDHDG_ALL, 1, points.data()));
  for (auto _ : state)
    handle.ok(sdhdg_set_probes(handle, 1, SDHDG_ALL, probe_count, points.data()));
  state.counters["cells"] = static_cast<double>(handle.cell_count());
}

/// Locating and evaluating a million points, or only evaluating probes that are located already.
void evaluate_million(benchmark::State &state, Cells cells, bool located) {
  Handle handle(box_of(cells, state.range()));
  handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
  handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 0.01);
  handle.set_vector(SDHDG_BC_VELOCITY, tag::stokes_top, {1, 0, 0});
  handle.solve();
  const std::vector<double> points = scattered_points(handle.dim(), even);
  handle.ok(sdhdg_set_probes(handle, 1, SDHDG_ALL, probe_count, points.data()));
  std::vector<double> velocity(points.size());
  std::vector<double> pressure(probe_count);
  for (auto _ : state) {
    handle.ok(located ? sdhdg_get_probes(handle, 1, probe_count, velocity.data(), pressure.data())
                      : sdhdg_evaluate(handle, SDHDG_ALL, probe_count, points.data(),
                                       velocity.data(), pressure.data()));
  }
  state.counters["cells"] = static_cast<double>(handle.cell_count());
}

void to_a_million(benchmark::internal::Benchmark *run) {
  run->RangeMultiplier(10)->Range(10'000, 1'000'000)->Unit(benchmark::kMillisecond);
}

}  // namespace

BENCHMARK_CAPTURE(read_gmsh, triangles, Cells::triangles)->Apply(to_a_million);
BENCHMARK_CAPTURE(read_gmsh, tetrahedra, Cells::tetrahedra)->Apply(to_a_million);
BENCHMARK_CAPTURE(set_mesh, triangles, Cells::triangles)->Apply(to_a_million);
BENCHMARK_CAPTURE(set_mesh, tetrahedra, Cells::tetrahedra)->Apply(to_a_million);
BENCHMARK_CAPTURE(set_mesh, hexahedra, Cells::hexahedra)->Apply(to_a_million);
BENCHMARK_CAPTURE(set_mesh, mixed_3d, Cells::mixed_3d)->Apply(to_a_million);
BENCHMARK_CAPTURE(first_point, triangles, Cells::triangles)->Apply(to_a_million);
BENCHMARK_CAPTURE(first_point, tetrahedra, Cells::tetrahedra)->Apply(to_a_million);
BENCHMARK_CAPTURE(locate_million, triangles, Cells::triangles, even)->Apply(to_a_million);
BENCHMARK_CAPTURE(locate_million, tetrahedra, Cells::tetrahedra, even)->Apply(to_a_million);
BENCHMARK_CAPTURE(locate_million, graded, Cells::tetrahedra, graded)->Apply(to_a_million);
BENCHMARK_CAPTURE(locate_million, flat, Cells::tetrahedra, flat_and_tilted)->Apply(to_a_million);
BENCHMARK_CAPTURE(evaluate_million, triangles, Cells::triangles, false)
    ->Arg(100'000)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(evaluate_million, tetrahedra, Cells::tetrahedra, false)
    ->Arg(3'000)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(evaluate_million, probes_in_triangles, Cells::triangles, true)
    ->Arg(100'000)
    ->Unit(benchmark::kMillisecond);
