// The derivative of the fluxes with respect to the host's pressures.
#include <doctest/doctest.h>

#include <cmath>
#include <filesystem>

#include "support/sites.hpp"

using namespace support;

namespace {

/// A solver whose tag::interface carries a pressure of the host's.
struct Coupled {
  Handle handle;
  int quantity;
  std::vector<double> rest;  // the condition's other components
  sdhdg_index count;

  Coupled(Cells cells, int kind)
      : handle(kind == SDHDG_NORMAL_STRESS_JUMP
                   ? mesh(cells)
                   : only(mesh(cells), kind < SDHDG_BC_FLUX ? tag::stokes : tag::darcy)),
        quantity(kind),
        count(handle.facet_count(tag::interface)) {
    if (kind == SDHDG_BC_POROUS) rest = {3, 0.5};
    if (kind == SDHDG_BC_LEAKY) rest = {3};
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 0.1);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, 0.3);
    handle.set_vector(SDHDG_BODY_FORCE, SDHDG_ALL, {0.3, -1, -1});
    handle.set_vector(SDHDG_BC_TRACTION, SDHDG_ALL, {0.1, 0, 0});
    handle.set(SDHDG_BC_PRESSURE, SDHDG_ALL, 1);
    if (kind < SDHDG_BC_FLUX) handle.set_vector(SDHDG_BC_VELOCITY, tag::stokes_left, {});
  }
  static TestMesh mesh(Cells cells) {
    return distorted(box(cells, dim_of(cells) == 2 ? 20 : 2, 2), 0.2, 1);
  }

  std::vector<double> solve(const std::vector<double> &pressure) {
    std::vector<double> values;
    for (const double p : pressure) {
      values.push_back(p);
      values.insert(values.end(), rest.begin(), rest.end());
    }
    handle.set_array(quantity, tag::interface, values, 1 + static_cast<int>(rest.size()));
    handle.solve();
    return handle.facet_flux(tag::interface);
  }
  std::vector<double> response() {
    std::vector<double> matrix(count * count);
    handle.ok(sdhdg_get_response(handle, tag::interface, count, matrix.data()));
    return matrix;
  }
  std::vector<double> exchange(const std::vector<double> &pressure) {
    std::vector<double> flux(count);
    handle.ok(sdhdg_exchange(handle, tag::interface, count, pressure.data(), flux.data()));
    return flux;
  }
  [[nodiscard]] std::vector<double> random(unsigned seed) const {
    Random numbers(seed);
    std::vector<double> values(count);
    for (double &value : values) value = numbers.between(-1, 1);
    return values;
  }
};

constexpr std::array kinds = {SDHDG_BC_POROUS, SDHDG_BC_OUTLET_PRESSURE, SDHDG_BC_LEAKY,
                              SDHDG_BC_PRESSURE};

/// Gaussian elimination; the matrices here are definite.
std::vector<double> solve_dense(std::vector<double> a, std::vector<double> b) {
  const auto n = std::ssize(b);
  for (sdhdg_index k = 0; k < n; ++k) {
    for (sdhdg_index i = 0; i < n; ++i) {
      const double ratio = i == k ? 0 : a[i * n + k] / a[k * n + k];
      for (sdhdg_index j = 0; j < n; ++j) a[i * n + j] -= ratio * a[k * n + j];
      b[i] -= ratio * b[k];
    }
  }
  for (sdhdg_index i = 0; i < n; ++i) b[i] /= a[i * n + i];
  return b;
}

}  // namespace

TEST_CASE("the response agrees with finite differences and is symmetric") {
  for (const Cells cells : {Cells::triangles, Cells::hexahedra}) {
    std::vector<int> all(kinds.begin(), kinds.end());
    all.push_back(SDHDG_NORMAL_STRESS_JUMP);
    for (const int kind : all) {
      INFO(std::string(name_of(cells)), " quantity ", kind);
      Coupled coupled(cells, kind);
      const auto n = coupled.count;
      const std::vector<double> base = coupled.random(1);
      const std::vector<double> flux = coupled.solve(base);
      const std::vector<double> change = coupled.random(2);
      std::vector<double> by_solve(n), by_matrix(n), differences(n * n), transposed(n * n);
      coupled.handle.ok(
          sdhdg_apply_response(coupled.handle, tag::interface, n, change.data(), by_solve.data()));
      const std::vector<double> matrix = coupled.response();
      coupled.handle.ok(
          sdhdg_apply_response(coupled.handle, tag::interface, n, change.data(), by_matrix.data()));
      CHECK(coupled.handle.facet_flux(tag::interface) == flux);
      for (sdhdg_index j = 0; j < n; ++j) {
        std::vector<double> moved = base;
        moved[j] += 1;
        const std::vector<double> after = coupled.solve(moved);
        for (sdhdg_index i = 0; i < n; ++i) {
          differences[i * n + j] = after[i] - flux[i];
          transposed[i * n + j] = matrix[j * n + i];
        }
      }
      CHECK(relative_difference(matrix, differences) < 2e-12);
      CHECK(relative_difference(matrix, transposed) < 3e-14);
      CHECK(relative_difference(by_matrix, by_solve) < 1e-13);
      CHECK(coupled.handle.statistic("factorizations") == 1);
    }
  }
}

TEST_CASE("a linear host converges in one Newton step") {
  // Each of the host's cells passes what it receives on to a drain: flux = conductance * pressure.
  constexpr double conductance = 1e-3;
  Coupled coupled(Cells::triangles, SDHDG_BC_POROUS);
  const auto n = coupled.count;
  const std::vector<double> flux = coupled.solve(std::vector<double>(n));
  std::vector<double> jacobian = coupled.response();
  for (double &entry : jacobian) entry = -entry;
  for (sdhdg_index i = 0; i < n; ++i) jacobian[i * n + i] += conductance;
  std::vector<double> pressure = solve_dense(jacobian, flux);
  const std::vector<double> received = coupled.solve(pressure);
  for (double &p : pressure) p *= conductance;
  CHECK(relative_difference(received, pressure) < 5e-13);
}

TEST_CASE("an exchange needs no solve, and the fields follow when they are read") {
  for (const int kind : kinds) {
    CAPTURE(kind);
    Coupled quick(Cells::triangles, kind);
    Coupled slow(Cells::triangles, kind);
    quick.solve(quick.random(1));
    quick.handle.ok(sdhdg_get_response(quick.handle, tag::interface, quick.count, nullptr));
    for (unsigned seed = 2; seed < 6; ++seed) {
      CHECK(relative_difference(quick.exchange(quick.random(seed)),
                                slow.solve(quick.random(seed))) < 1e-12);
      if (seed % 2 == 1)
        CHECK(relative_difference(quick.handle.face_flux(), slow.handle.face_flux()) < 5e-13);
    }
    CHECK(quick.handle.statistic("solves") == 1);
    quick.handle.solve();
    CHECK(quick.handle.face_flux() == slow.handle.face_flux());

    // After any other change the exchange solves, and a stale matrix is not used.
    for (Coupled *coupled : {&quick, &slow}) {
      coupled->handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 0.4);
      coupled->handle.set(SDHDG_MOBILITY, SDHDG_ALL, 0.1);
    }
    for (unsigned seed = 7; seed < 9; ++seed)
      CHECK(quick.exchange(quick.random(seed)) == slow.solve(quick.random(seed)));
  }
}

TEST_CASE("an exchange far from the last solve loses no digits") {
  std::array<std::vector<double>, 2> fluxes;
  for (const bool with_matrix : {false, true}) {
    Coupled coupled(Cells::triangles, SDHDG_BC_LEAKY);
    coupled.handle.ok(sdhdg_unset(coupled.handle, SDHDG_BC_PRESSURE, SDHDG_ALL));
    coupled.handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 2e9);
    coupled.solve(std::vector<double>(coupled.count));
    if (with_matrix) coupled.response();
    std::vector<double> pressure = coupled.random(1);
    for (double &p : pressure) p += 2e9;
    fluxes[with_matrix ? 1 : 0] = coupled.exchange(pressure);
  }
  CHECK(relative_difference(fluxes[1], fluxes[0]) < 1e-11);
}

TEST_CASE("a response is refused where it has no meaning, or is too large") {
  Coupled coupled(Cells::triangles, SDHDG_BC_POROUS);
  Handle &handle = coupled.handle;
  std::vector<double> values(coupled.count);
  handle.set_constant(SDHDG_BC_POROUS, tag::interface, {0, 1, 1});
  handle.expect(sdhdg_get_response(handle, tag::interface, coupled.count, nullptr),
                SDHDG_ERROR_STATE, "call sdhdg_solve first");
  handle.solve();
  handle.expect(sdhdg_get_response(handle, tag::stokes_top, coupled.count, nullptr),
                SDHDG_ERROR_ARGUMENT, "has no host pressure");
  handle.expect(sdhdg_get_response(handle, tag::interface, 3, nullptr), SDHDG_ERROR_ARGUMENT,
                "count is 3");
  handle.set_field(SDHDG_BC_POROUS, tag::interface, 3,
                   [](const Point &, sdhdg_index, double, double *v) { std::fill_n(v, 3, 1.0); });
  handle.expect(sdhdg_exchange(handle, tag::interface, coupled.count, values.data(), values.data()),
                SDHDG_ERROR_ARGUMENT, "is a callback");

  Handle wide(box(Cells::quadrilaterals, 8193, 2));
  wide.expect(sdhdg_get_response(wide, tag::interface, 8193, nullptr), SDHDG_ERROR_LIMIT,
              "limit of 8192");
}

// MUMPS loses 400 bytes whenever it cannot open its files.
extern "C" const char *__lsan_default_suppressions() { return "leak:mumps_io_alloc_\n"; }

TEST_CASE("a solve goes on after the factors' files and an exchange's fields are lost") {
  const std::filesystem::path folder = "lost_factors";
  std::filesystem::create_directory(folder);
  Coupled coupled(Cells::triangles, SDHDG_BC_POROUS);
  Handle &handle = coupled.handle;
  handle.set_option("out_of_core_directory", folder);
  std::vector<double> pressure(coupled.count, 1), flux(coupled.count);
  coupled.solve(pressure);
  coupled.response();
  pressure[0] = 2;
  handle.ok(sdhdg_exchange(handle, tag::interface, coupled.count, pressure.data(), flux.data()));

  std::filesystem::remove_all(folder);
  double total = 0;
  handle.expect(sdhdg_get_total_flux(handle, tag::interface, &total), SDHDG_ERROR_FILE, folder);
  handle.expect(sdhdg_solve(handle), SDHDG_ERROR_FILE, folder);
  std::filesystem::create_directory(folder);
  handle.solve();
  CHECK(handle.facet_flux(tag::interface)[0] == doctest::Approx(flux[0]).epsilon(1e-10));
}
