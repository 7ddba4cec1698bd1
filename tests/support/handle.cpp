#include "support/handle.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <ostream>
#include <stdexcept>

namespace support {
namespace {

Point point_at(const double *x, int dim) { return {x[0], x[1], dim == 3 ? x[2] : 0}; }

std::vector<Point> points_of(const std::vector<double> &values, int dim) {
  std::vector<Point> points;
  for (std::size_t i = 0; i < values.size(); i += dim) points.push_back(point_at(&values[i], dim));
  return points;
}

Field as_field(const ScalarField &field) {
  return [field](const Point &x, sdhdg_index, double, double *value) { *value = field(x); };
}

Field as_field(const VectorField &field, int dim) {
  return [field, dim](const Point &x, sdhdg_index, double, double *values) {
    std::copy_n(field(x).begin(), dim, values);
  };
}

}  // namespace

std::string data_path(const std::string &name) { return SDHDG_TEST_DATA "/" + name; }

TestMesh read_simplex_mesh(const std::string &path) {
  const Handle handle;
  handle.ok(sdhdg_read_gmsh(handle, path.c_str()));
  TestMesh mesh{handle.dim(), handle.vertices(), {}, handle.cells().tags, {}, {}};
  mesh.cells.resize(mesh.cell_tags.size());
  const FaceTable faces = handle.faces();
  for (std::size_t face = 0; face < faces.cells.size(); ++face) {
    for (const sdhdg_index cell : faces.cells[face]) {
      if (cell == SDHDG_NONE) continue;
      for (const sdhdg_index vertex : faces.vertices[face]) {
        if (std::ranges::count(mesh.cells[cell], vertex) == 0) mesh.cells[cell].push_back(vertex);
      }
    }
  }
  for (int facet_tag = tag::interface; facet_tag <= tag::darcy_sides; ++facet_tag) {
    sdhdg_index count = 0;
    if (sdhdg_get_facet_count(handle, facet_tag, &count) != SDHDG_OK) continue;
    for (const sdhdg_index face : handle.facet_faces(facet_tag)) {
      mesh.facets.push_back(faces.vertices[face]);
      mesh.facet_tags.push_back(facet_tag);
    }
  }
  return mesh;
}

Handle::Handle() {
  ok(sdhdg_create(&solver_));
  // CTest runs some suites a second time with another scheme, solver or face flux.
  if (const char *scheme = std::getenv("SDHDG_TEST_SCHEME")) set_option("scheme", scheme);
  if (const char *solver = std::getenv("SDHDG_TEST_SOLVER")) set_option("solver", solver);
  if (const char *flux = std::getenv("SDHDG_TEST_FACE_FLUX")) set_option("darcy_face_flux", flux);
}

Handle::Handle(const TestMesh &mesh, int order) : Handle() {
  set_option("order", std::to_string(order));
  set_mesh(mesh);
  const auto has = [&](int cell_tag) { return std::ranges::count(mesh.cell_tags, cell_tag) > 0; };
  if (has(tag::stokes)) ok(sdhdg_set_region(solver_, tag::stokes, SDHDG_STOKES));
  if (has(tag::darcy)) ok(sdhdg_set_region(solver_, tag::darcy, SDHDG_DARCY));
}

Handle::Handle(const std::string &name, int order) : Handle() {
  set_option("order", std::to_string(order));
  ok(sdhdg_read_gmsh(solver_, data_path(name).c_str()));
  set_regions();
}

Handle::~Handle() { sdhdg_destroy(&solver_); }

void Handle::ok(int status) const {
  if (status != SDHDG_OK) {
    throw std::runtime_error("status " + std::to_string(status) + ": " + error());
  }
}

void Handle::expect(int status, int expected, const std::string &fragment) const {
  const std::string message = error();
  INFO("expected '", fragment, "' in: ", message);
  CHECK(status == expected);
  CHECK(message.find(fragment) != std::string::npos);
}

void Handle::set_option(const std::string &key, const std::string &value) {
  ok(sdhdg_set_option(solver_, key.c_str(), value.c_str()));
}

int Handle::try_mesh(const TestMesh &mesh, int base) {
  const int width = width_of(mesh.cells, mesh.dim + 1);
  const int status = sdhdg_set_mixed_mesh(
      solver_, mesh.dim, std::ssize(mesh.vertices), flat(mesh.vertices, mesh.dim).data(),
      std::ssize(mesh.cells), width, padded(mesh.cells, width, base).data(), mesh.cell_tags.data());
  if (status != SDHDG_OK) return status;
  return sdhdg_tag_mixed_facets(solver_, std::ssize(mesh.facets), 4,
                                padded(mesh.facets, 4, base).data(), mesh.facet_tags.data());
}

void Handle::set_regions() {
  ok(sdhdg_set_region(solver_, tag::stokes, SDHDG_STOKES));
  ok(sdhdg_set_region(solver_, tag::darcy, SDHDG_DARCY));
}

void Handle::set_constant(int quantity, int tag, const std::vector<double> &value) {
  ok(sdhdg_set_constant(solver_, quantity, tag, static_cast<int>(value.size()), value.data()));
}

void Handle::set_vector(int quantity, int tag, const Point &value) {
  ok(sdhdg_set_constant(solver_, quantity, tag, dim(), value.data()));
}

void Handle::set_array(int quantity, int tag, const std::vector<double> &values, int components) {
  ok(sdhdg_set_array(solver_, quantity, tag, components, std::ssize(values) / components,
                     values.data()));
}

void Handle::set_scalar_field(int quantity, int tag, const ScalarField &field) {
  set_field(quantity, tag, 1, as_field(field));
}

void Handle::set_vector_field(int quantity, int tag, const VectorField &field) {
  set_field(quantity, tag, dim(), as_field(field, dim()));
}

void Handle::set_field(int quantity, int tag, int components, Field field) {
  callbacks_.push_back({dim(), components, std::move(field)});
  ok(sdhdg_set_callback(solver_, quantity, tag, components, &Callback::run, &callbacks_.back()));
}

int Handle::Callback::run(void *user, sdhdg_index n, const double *points,
                          const sdhdg_index *entity, double time, double *values) {
  const auto &self = *static_cast<const Callback *>(user);
  for (sdhdg_index i = 0; i < n; ++i) {
    self.field(point_at(points + i * self.dim, self.dim), entity[i], time,
               values + i * self.components);
  }
  return 0;
}

int Handle::dim() const {
  int dim = 0;
  ok(sdhdg_get_mesh_size(solver_, &dim, nullptr, nullptr, nullptr));
  return dim;
}

sdhdg_index Handle::vertex_count() const {
  sdhdg_index count = 0;
  ok(sdhdg_get_mesh_size(solver_, nullptr, &count, nullptr, nullptr));
  return count;
}

sdhdg_index Handle::cell_count() const {
  sdhdg_index count = 0;
  ok(sdhdg_get_mesh_size(solver_, nullptr, nullptr, &count, nullptr));
  return count;
}

sdhdg_index Handle::face_count() const {
  sdhdg_index count = 0;
  ok(sdhdg_get_mesh_size(solver_, nullptr, nullptr, nullptr, &count));
  return count;
}

sdhdg_index Handle::facet_count(int tag) const {
  sdhdg_index count = 0;
  ok(sdhdg_get_facet_count(solver_, tag, &count));
  return count;
}

std::vector<Point> Handle::vertices() const {
  std::vector<double> coordinates(vertex_count() * dim());
  ok(sdhdg_get_vertices(solver_, vertex_count(), coordinates.data()));
  return points_of(coordinates, dim());
}

CellTable Handle::cells() const {
  const sdhdg_index count = cell_count();
  CellTable table{std::vector<int>(count), std::vector<double>(count), {}};
  std::vector<double> centroids(count * dim());
  ok(sdhdg_get_cells(solver_, count, table.tags.data(), table.volumes.data(), centroids.data()));
  table.centroids = points_of(centroids, dim());
  return table;
}

FaceTable Handle::faces() const {
  const sdhdg_index count = face_count();
  const int width = 2 * dim() - 2;
  Indices vertices(count * width);
  Indices cells(count * 2);
  ok(sdhdg_get_faces(solver_, count, vertices.data(), cells.data()));
  FaceTable table;
  for (sdhdg_index face = 0; face < count; ++face) {
    const auto first = vertices.begin() + face * width;
    table.vertices.emplace_back(first, std::find(first, first + width, SDHDG_NONE));
    table.cells.push_back({cells[2 * face], cells[2 * face + 1]});
  }
  table.areas.resize(count);
  std::vector<double> centroids(count * dim());
  std::vector<double> normals(count * dim());
  ok(sdhdg_get_face_geometry(solver_, count, table.areas.data(), centroids.data(), normals.data()));
  table.centroids = points_of(centroids, dim());
  table.normals = points_of(normals, dim());
  return table;
}

Indices Handle::facet_faces(int tag) const {
  Indices faces(facet_count(tag));
  ok(sdhdg_get_facet_faces(solver_, tag, std::ssize(faces), faces.data()));
  return faces;
}

double Handle::estimate_memory() {
  double bytes = 0;
  ok(sdhdg_estimate_memory(solver_, &bytes));
  return bytes;
}

double Handle::statistic(const std::string &key) const {
  double value = 0;
  ok(sdhdg_get_statistic(solver_, key.c_str(), &value));
  return value;
}

Point Handle::velocity(const Point &point, int region) const {
  Point value{};
  ok(sdhdg_evaluate(solver_, region, 1, point.data(), value.data(), nullptr));
  return value;
}

double Handle::pressure(const Point &point, int region) const {
  double value = 0;
  ok(sdhdg_evaluate(solver_, region, 1, point.data(), nullptr, &value));
  return value;
}

double Handle::total_flux(int tag) const {
  double flux = 0;
  ok(sdhdg_get_total_flux(solver_, tag, &flux));
  return flux;
}

std::vector<double> Handle::facet_flux(int tag) const {
  std::vector<double> flux(facet_count(tag));
  ok(sdhdg_get_facet_flux(solver_, tag, std::ssize(flux), flux.data()));
  return flux;
}

std::vector<double> Handle::face_flux() const {
  std::vector<double> flux(face_count());
  ok(sdhdg_get_face_flux(solver_, std::ssize(flux), flux.data()));
  return flux;
}

double Handle::l2_error(int field, int region, Callback exact) const {
  double error = 0;
  ok(sdhdg_get_l2_error(solver_, field, region, &Callback::run, &exact, &error));
  return error;
}

double Handle::velocity_error(const VectorField &exact, int region) const {
  return l2_error(SDHDG_FIELD_VELOCITY, region, {dim(), dim(), as_field(exact, dim())});
}

double Handle::pressure_error(const ScalarField &exact, int region) const {
  return l2_error(SDHDG_FIELD_PRESSURE, region, {dim(), 1, as_field(exact)});
}

}  // namespace support
