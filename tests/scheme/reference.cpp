// The results of an independent NGSolve implementation, benchmarks/ngsolve_peer.py.
#include <doctest/doctest.h>

#include <cmath>

#include "support/cases.hpp"

using namespace support;

namespace {

double number(const Row &row, const std::string &column) { return std::stod(row.at(column)); }

void check_flow(const Handle &handle, const Row &row, double tolerance) {
  const auto check = [&](const std::string &column, double value) {
    CAPTURE(column);
    CHECK(std::abs(value / number(row, column) - 1) < tolerance);
  };
  CHECK(handle.statistic("unknowns") == number(row, "unknowns"));
  check("interface_flux", handle.total_flux(tag::interface));
  for (const int region : {SDHDG_STOKES, SDHDG_DARCY}) {
    const std::string name = region == SDHDG_STOKES ? "_stokes" : "_darcy";
    check("norm_u" + name, handle.velocity_error([](const Point &) { return Point{}; }, region));
    check("norm_p" + name, handle.pressure_error([](const Point &) { return 0.0; }, region));
    Point probe = {0.3141, 0.5772, 0};
    probe[handle.dim() - 1] = region == SDHDG_STOKES ? 0.7123 : 0.3217;
    check("probe_p" + name, handle.pressure(probe));
    for (int i = 0; i < handle.dim(); ++i)
      check(std::string("probe_u") + "xyz"[i] + name, handle.velocity(probe)[i]);
  }
}

}  // namespace

TEST_CASE("the stirred case is the same discrete scheme as the peer's") {
  for (const Row &row : read_table("stirred.csv")) {
    INFO(row.at("mesh"), " order ", row.at("order"));
    Handle handle(row.at("mesh") + ".msh", std::stoi(row.at("order")));
    set_stirred(handle);
    handle.solve();
    check_flow(handle, row, 2e-10);
  }
}

TEST_CASE("the stream over a heterogeneous bed agrees with the peer") {
  for (const Row &row : read_table("surface.csv")) {
    Handle handle(row.at("mesh") + ".msh", std::stoi(row.at("order")));
    set_surface(handle);
    handle.solve();
    check_flow(handle, row, 3e-7);
  }
}

TEST_CASE("the manufactured errors are the peer's, and mass is conserved to round-off") {
  constexpr std::array columns = {"error_u_stokes", "error_p_stokes", "error_u_darcy",
                                  "error_p_darcy"};
  for (const Row &row : read_table("manufactured.csv")) {
    INFO(row.at("mesh"), " order ", row.at("order"), " mu ", row.at("mu"), " kappa ",
         row.at("kappa"));
    Handle handle(row.at("mesh") + ".msh", std::stoi(row.at("order")));
    const Exact exact = manufactured(handle.dim(), number(row, "mu"), number(row, "kappa"));
    exact.set_on(handle);
    handle.solve();
    CHECK(handle.statistic("unknowns") == number(row, "unknowns"));
    const auto errors = exact.errors(handle);
    for (int i = 0; i < 4; ++i) {
      CHECK(errors[i] > 0.95 * number(row, columns[i]));
      CHECK(errors[i] < 1.01 * number(row, columns[i]));
    }
    double defect = 1;
    double jump = 1;
    handle.ok(sdhdg_get_divergence_defect(handle, SDHDG_ALL, &defect));
    handle.ok(sdhdg_get_normal_jump(handle, SDHDG_ALL, &jump));
    CHECK(defect < 2e-12);
    CHECK(jump < 1e-11);
  }
}
