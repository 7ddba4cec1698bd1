// A solver for tests and benchmarks. Its methods throw the library's message if a call fails, and
// it converts to sdhdg_solver * for all other calls: handle.ok(sdhdg_begin_step(handle, 0.1)).
#pragma once

#include <list>
#include <string>

#include "support/meshes.hpp"

namespace support {

using ScalarField = std::function<double(const Point &)>;
using VectorField = std::function<Point(const Point &)>;
/// Writes the components at a point.
using Field = std::function<void(const Point &, sdhdg_index entity, double time, double *values)>;

/// The path of a file in tests/data.
std::string data_path(const std::string &name);
/// A Gmsh file of triangles or tetrahedra, with its box tags.
TestMesh read_simplex_mesh(const std::string &path);
/// One in tests/data, such as "square_170.msh".
inline TestMesh simplex_mesh(const std::string &name) { return read_simplex_mesh(data_path(name)); }

/// The mesh as the host sees it. Indices include the option index_base.
struct CellTable {
  std::vector<int> tags;
  std::vector<double> volumes;
  std::vector<Point> centroids;
};
struct FaceTable {
  std::vector<Indices> vertices;
  std::vector<std::array<sdhdg_index, 2>> cells;
  std::vector<double> areas;
  std::vector<Point> centroids;
  std::vector<Point> normals;
};

class Handle {
 public:
  Handle();
  /// With the mesh set, and tag::stokes and tag::darcy given their regions where it has them.
  explicit Handle(const TestMesh &mesh, int order = 2);
  /// Likewise, from a file in tests/data that has both tags.
  explicit Handle(const std::string &name, int order = 2);
  ~Handle();
  Handle(const Handle &) = delete;
  Handle &operator=(const Handle &) = delete;

  operator sdhdg_solver *() const { return solver_; }
  /// Throws the last message unless the status is SDHDG_OK.
  void ok(int status) const;
  /// A doctest check that a call returned `expected`, with `fragment` in its message.
  void expect(int status, int expected, const std::string &fragment) const;
  [[nodiscard]] std::string error() const { return sdhdg_last_error(solver_); }

  void set_option(const std::string &key, const std::string &value);
  /// Sets the cells and tags the facets, with `base` added to the vertices. Returns the status.
  int try_mesh(const TestMesh &mesh, int base = 0);
  void set_mesh(const TestMesh &mesh, int base = 0) { ok(try_mesh(mesh, base)); }
  void set_regions();

  void set(int quantity, int tag, double value) { set_constant(quantity, tag, {value}); }
  void set_constant(int quantity, int tag, const std::vector<double> &value);
  /// A constant vector, of which the first dim components count.
  void set_vector(int quantity, int tag, const Point &value);
  void set_array(int quantity, int tag, const std::vector<double> &values, int components = 1);
  void set_scalar_field(int quantity, int tag, const ScalarField &field);
  void set_vector_field(int quantity, int tag, const VectorField &field);
  void set_field(int quantity, int tag, int components, Field field);
  void solve() { ok(sdhdg_solve(solver_)); }

  [[nodiscard]] int dim() const;
  [[nodiscard]] sdhdg_index vertex_count() const;
  [[nodiscard]] sdhdg_index cell_count() const;
  [[nodiscard]] sdhdg_index face_count() const;
  [[nodiscard]] sdhdg_index facet_count(int tag) const;
  [[nodiscard]] std::vector<Point> vertices() const;
  [[nodiscard]] CellTable cells() const;
  [[nodiscard]] FaceTable faces() const;
  [[nodiscard]] Indices facet_faces(int tag) const;

  [[nodiscard]] double statistic(const std::string &key) const;
  double estimate_memory();
  [[nodiscard]] Point velocity(const Point &point, int region = SDHDG_ALL) const;
  [[nodiscard]] double pressure(const Point &point, int region = SDHDG_ALL) const;
  [[nodiscard]] double total_flux(int tag) const;
  [[nodiscard]] std::vector<double> facet_flux(int tag) const;
  [[nodiscard]] std::vector<double> face_flux() const;
  /// L2 norms of the difference from a field.
  [[nodiscard]] double velocity_error(const VectorField &exact, int region = SDHDG_ALL) const;
  [[nodiscard]] double pressure_error(const ScalarField &exact, int region = SDHDG_ALL) const;

 private:
  struct Callback {
    int dim;
    int components;
    Field field;

    static int run(void *user, sdhdg_index n, const double *points, const sdhdg_index *entity,
                   double time, double *values);
  };

  [[nodiscard]] double l2_error(int field, int region, Callback exact) const;

  sdhdg_solver *solver_ = nullptr;
  std::list<Callback> callbacks_;
};

}  // namespace support
