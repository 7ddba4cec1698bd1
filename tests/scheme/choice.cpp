// Which scheme runs, and what the robust one does with the options and the paper's example.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "support/layers.hpp"

using namespace support;

namespace {

using Change = std::function<void(Handle &)>;

/// The paper's example with one change.
bool runs_robust(const TestMesh &mesh, const Change &change = {}) {
  Handle handle(mesh);
  manufactured(mesh.dim).set_on(handle);
  if (change) change(handle);
  handle.solve();
  return handle.statistic("robust") == 1;
}

TestMesh with_ripple(const TestMesh &mesh, double at_height) {
  return mapped(mesh, [&](Point p) {
    double &height = p[mesh.dim - 1];
    height += height == at_height ? 0.05 * p[0] * (1 - p[0]) : 0;
    return p;
  });
}

}  // namespace

TEST_CASE("each fault of the paper's scheme selects the robust one") {
  for (const Cells cells : {Cells::triangles, Cells::tetrahedra}) {
    INFO(std::string(name_of(cells)));
    const TestMesh mesh = box(cells, 4, dim_of(cells) == 2 ? 4 : 2);
    const auto setting = [](int quantity, int on, double value) -> Change {
      return [=](Handle &handle) { handle.set(quantity, on, value); };
    };
    const auto patchy = [](int quantity) -> Change {
      return [=](Handle &handle) {
        handle.set_scalar_field(quantity, SDHDG_ALL,
                                [](const Point &p) { return p[0] < 0.5 ? 1 : 2; });
      };
    };
    CHECK(!runs_robust(mesh));
    CHECK(!runs_robust(with_ripple(mesh, 1)));
    CHECK(runs_robust(with_ripple(mesh, 1), setting(SDHDG_BC_SLIP, tag::stokes_top, 0)));
    CHECK(runs_robust(with_ripple(mesh, 0.5)));
    CHECK(runs_robust(mesh, setting(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-8)));
    CHECK(runs_robust(mesh, setting(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, 1e8)));
    CHECK(runs_robust(mesh, patchy(SDHDG_PERMEABILITY)));
    CHECK(runs_robust(mesh, patchy(SDHDG_INTERFACE_RESISTANCE)));
    CHECK(runs_robust(box(cells, 1, 10)));
    CHECK(runs_robust(mesh, [](Handle &h) {
      h.set_constant(SDHDG_BC_POROUS, tag::stokes_top, {0, 1, 1});
    }));
    CHECK(!runs_robust(mesh, setting(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-5)));
    CHECK(runs_robust(mesh, [](Handle &h) {
      h.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-5);
      h.set_vector(SDHDG_BC_VELOCITY, SDHDG_ALL, {});
    }));
    CHECK(runs_robust(mesh, [](Handle &h) { h.set_option("scheme", "robust"); }));
    CHECK(!runs_robust(with_ripple(mesh, 0.5), [](Handle &h) { h.set_option("scheme", "paper"); }));
  }
}

TEST_CASE("the choice follows the present bed, and the memory estimate makes the same one") {
  Handle handle("square_170.msh");
  set_stirred(handle);
  handle.solve();
  const std::vector<double> open = handle.face_flux();
  handle.set(SDHDG_MOBILITY, tag::darcy, 1e-9);
  handle.estimate_memory();
  handle.solve();
  CHECK(handle.statistic("robust") == 1);
  CHECK(handle.statistic("analyses") == 2);
  set_stirred(handle);
  handle.solve();
  CHECK(handle.face_flux() == open);
}

TEST_CASE("the robust scheme takes any penalty, and needs no smooth normals") {
  Handle handle(with_ripple(box(Cells::triangles, 4), 0.5));
  set_stirred(handle);
  const auto flux_with = [&](const char *key, const char *value) {
    handle.set_option(key, value);
    handle.solve();
    return handle.face_flux();
  };
  const std::vector<double> usual = flux_with("penalty", "default");
  CHECK(flux_with("penalty", "40") == usual);
  CHECK(flux_with("interface_normals", "smooth") == usual);
  for (const auto &[key, value] :
       {std::pair{"penalty_length", "diameter"}, {"penalty", "4000"}, {"penalty", "20"}}) {
    const double change = relative_difference(flux_with(key, value), usual);
    CHECK(change > 1e-6);
    CHECK(change < 0.2);
  }
}

TEST_CASE("the robust scheme keeps the Stokes factors while the friction stays") {
  for (const std::string keep : {"on", "auto"}) {
    CAPTURE(keep);
    const TestMesh mesh = box(Cells::tetrahedra, 3, keep == "on" ? 2 : 24);
    Handle kept(mesh);
    Handle whole(mesh);
    kept.set_option("keep_stokes_factors", keep);
    whole.set_option("keep_stokes_factors", "off");
    const auto stokes_factorizations_after = [&](const Change &change) {
      for (Handle *handle : {&kept, &whole}) {
        change(*handle);
        handle->solve();
      }
      CHECK(relative_difference(kept.face_flux(), whole.face_flux()) < 1e-11);
      return kept.statistic("stokes_factorizations");
    };
    CHECK(stokes_factorizations_after([](Handle &h) {
            h.set_option("scheme", "robust");
            set_stirred(h);
          }) == 1);
    CHECK(stokes_factorizations_after([](Handle &h) { h.set(SDHDG_MOBILITY, tag::darcy, 1e-3); }) ==
          1);
    CHECK(stokes_factorizations_after(
              [](Handle &h) { h.set(SDHDG_INTERFACE_RESISTANCE, SDHDG_ALL, 3); }) == 1);
    CHECK(stokes_factorizations_after([](Handle &h) {
            h.set(SDHDG_SLIP_FRICTION, SDHDG_ALL, 7);
          }) == (keep == "on" ? 1 : 2));
  }
}

TEST_CASE("the robust scheme's errors on the paper's example are those of its Table 1 or less") {
  // For mu = kappa = 1 and k = 3, in the order of Exact::errors.
  const std::array<std::pair<const char *, std::array<double, 4>>, 3> table = {
      {{"square_170.msh", {1.7e-6, 2.9e-4, 3.1e-6, 3.5e-5}},
       {"square_624.msh", {8.4e-8, 3.6e-5, 2.0e-7, 4.7e-6}},
       {"square_2430.msh", {4.4e-9, 4.5e-6, 1.2e-8, 5.8e-7}}}};
  for (const auto &[name, published] : table) {
    Handle handle(name, 3);
    const Exact exact = manufactured(2);
    exact.set_on(handle);
    handle.solve();
    const auto paper = exact.errors(handle);
    handle.set_option("scheme", "robust");
    handle.solve();
    const auto robust = exact.errors(handle);
    for (const int field : {0, 1}) CHECK(robust[field] <= published[field]);
    // The Darcy errors depend on the mesh alone, which is not the paper's.
    for (const int field : {2, 3}) CHECK(robust[field] <= 1.001 * paper[field]);
    double defect = 1, jump = 1;
    handle.ok(sdhdg_get_divergence_defect(handle, SDHDG_ALL, &defect));
    handle.ok(sdhdg_get_normal_jump(handle, SDHDG_ALL, &jump));
    CHECK(defect < 1e-12);
    CHECK(jump < 1e-11);
  }
}

TEST_CASE("flat cells leave the Stokes pressure as accurate as round ones") {
  // One cell of flow, with stream function sin(a x) sin(pi y), in a box of any length.
  constexpr double pi = std::numbers::pi;
  const auto pressure_error = [](double length, int order) {
    const double a = pi / length, decay = a * a + pi * pi;
    const VectorField velocity = [=](const Point &p) {
      return Point{pi * std::sin(a * p[0]) * std::cos(pi * p[1]),
                   -a * std::cos(a * p[0]) * std::sin(pi * p[1]), 0};
    };
    // It holds the whole viscous force along x, as in a thin layer.
    const ScalarField pressure = [=](const Point &p) {
      return decay * pi / a * std::cos(a * p[0]) * std::cos(pi * p[1]);
    };
    Handle handle(mapped(box(Cells::triangles, 8), scaling({length, 1, 1})), order);
    handle.set_option("scheme", "robust");
    handle.ok(sdhdg_set_region(handle, SDHDG_ALL, SDHDG_STOKES));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
    handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, velocity);
    handle.set_vector_field(SDHDG_BODY_FORCE, SDHDG_ALL, [=](const Point &p) {
      return Point{0, -decay * decay / a * std::cos(a * p[0]) * std::sin(pi * p[1]), 0};
    });
    handle.solve();
    return handle.pressure_error(pressure) /
           handle.pressure_error([](const Point &) { return 0.0; });
  };
  for (const int order : {1, 2, 3}) {
    const double round = pressure_error(1, order), flat = pressure_error(100, order);
    MESSAGE("order ", order, ": relative error ", round, " on round cells, ", flat,
            " at aspect ratio 100");
    CHECK(flat < 2 * round);
  }
}

TEST_CASE("a given velocity that varies along flat cells leaves no layer of wrong pressure") {
  Handle handle(box(Cells::triangles, 4, 400), 3);
  const Exact exact = manufactured(2);
  exact.set_on(handle);
  handle.solve();
  for (int i = 0; i < 40; ++i) {
    const Point under_lid = {0.011 + 0.025 * i, 0.999, 0};
    CHECK(std::abs(handle.pressure(under_lid) - exact.stokes_pressure(under_lid)) < 0.1);
  }
}
