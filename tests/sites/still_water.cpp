// Where nothing flows there is only round-off to check, and the solve must still succeed.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "support/layers.hpp"

using namespace support;

namespace {

constexpr double viscosity = 1e-3;

/// Runs the check on coarse boxes 3 m tall, whose solves have the least round-off to go by.
void for_each_site(const std::function<void(const TestMesh &, int, double)> &check) {
  for (const Cells cells : {Cells::quadrilaterals, Cells::hexahedra}) {
    for (const int across : {1, 2, 4}) {
      if (cells == Cells::hexahedra && across != 2) continue;
      for (const double length : {1.0, 100.0}) {
        const Point size = dim_of(cells) == 2 ? Point{length, 3, 1} : Point{length, length, 3};
        const TestMesh mesh = mapped(box(cells, across, 4), scaling(size));
        // At order 1, walls would hold every node of a single facet.
        for (int order = across == 1 ? 2 : 1; order <= 2; ++order) {
          for (const double permeability : {1e-10, 1e-13, 1e-16}) {
            INFO(std::string(name_of(cells)), " across ", across, " length ", length, " order ",
                 order, " K ", permeability);
            check(mesh, order, permeability);
          }
        }
      }
    }
  }
}

double largest_of(const std::vector<double> &values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

double area_of_bed(const Handle &handle) {
  const FaceTable faces = handle.faces();
  double area = 0;
  for (const sdhdg_index face : handle.facet_faces(tag::interface)) area += faces.areas[face];
  return area;
}

}  // namespace

TEST_CASE("a closed pond stays still over a bed that drains") {
  for_each_site([](const TestMesh &mesh, int order, double permeability) {
    for (const int quantity : {int{SDHDG_FLUX_JUMP}, int{SDHDG_SOURCE}}) {
      Handle handle(mesh, order);
      const double rate = 1e5 * permeability;
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
      handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
      handle.set(SDHDG_BC_SLIP, tag::stokes_top, 0);
      handle.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, 0);
      handle.set(quantity, SDHDG_ALL, rate);
      handle.solve();
      const double drained = (quantity == SDHDG_SOURCE ? 1.5 : -1) * rate * area_of_bed(handle);
      CHECK(std::abs(handle.total_flux(tag::darcy_bottom) / drained - 1) < 1e-12);
      const Point in_pond = mesh.dim == 2 ? Point{0.3, 2.2, 0} : Point{0.3, 0.4, 2.2};
      for (const double speed : handle.velocity(in_pond)) CHECK(std::abs(speed) < 3e-12 * rate);
    }
  });
}

TEST_CASE("a pressure that rises under the whole of a closed pond moves no water") {
  for_each_site([](const TestMesh &mesh, int order, double permeability) {
    Handle handle(only(mesh, tag::stokes), order);
    const double resistance = viscosity / permeability;
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
    handle.set_constant(SDHDG_BC_POROUS, tag::interface,
                        {0, resistance, viscosity / std::sqrt(permeability)});
    handle.set(SDHDG_BC_STOKES_FLOW_RATE, tag::stokes_top, -1e5 * permeability);
    handle.solve();
    const sdhdg_index count = handle.facet_count(tag::interface);
    const std::vector<double> rise(count, 5);
    std::vector<double> change(count);
    handle.ok(sdhdg_apply_response(handle, tag::interface, count, rise.data(), change.data()));
    CHECK(largest_of(change) < 1e-14 * 5 * area_of_bed(handle) / resistance);
  });
}

TEST_CASE("fresh water rests on salt water, beside a flow rate or pressures by face") {
  constexpr double fresh = 9810, salt = 10055, depth = 20;
  const auto pressure_at = [](double height) {
    return fresh * (depth - height) + (salt - fresh) * std::max(depth / 2 - height, 0.0);
  };
  for (const Cells cells : {Cells::triangles, Cells::hexahedra}) {
    const int up = dim_of(cells) - 1;
    TestMesh mesh = mapped(box(cells, 3, 4), scaling({depth, depth, depth}));
    std::ranges::replace(mesh.facet_tags, tag::darcy_left, tag::stokes_left);
    for (const int region : {SDHDG_STOKES, SDHDG_DARCY}) {
      for (const bool by_face : {false, true}) {
        INFO(std::string(name_of(cells)), " region ", region, " by face ", by_face);
        const bool is_free = region == SDHDG_STOKES;
        const int given = is_free ? int{SDHDG_BC_OUTLET_PRESSURE} : int{SDHDG_BC_PRESSURE};
        Handle handle(mesh);
        handle.set_option("face_pressure", "hydrostatic");
        handle.ok(sdhdg_set_region(handle, SDHDG_ALL, region));
        handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
        handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-11);
        for (const int layer : {tag::stokes, tag::darcy}) {
          Point force{};
          force[up] = layer == tag::stokes ? -fresh : -salt;
          handle.set_vector(SDHDG_BODY_FORCE, layer, force);
        }
        handle.set(given, tag::stokes_top, 0);
        const FaceTable faces = handle.faces();
        std::vector<double> pressures;
        for (const sdhdg_index face : handle.facet_faces(tag::stokes_left))
          pressures.push_back(pressure_at(faces.centroids[face][up]));
        if (by_face) {
          handle.set_array(given, tag::stokes_left, pressures);
        } else {
          handle.set(is_free ? int{SDHDG_BC_STOKES_FLOW_RATE} : int{SDHDG_BC_DARCY_FLOW_RATE},
                     tag::stokes_left, 0);
        }
        handle.solve();
        // The flux that the salt's extra weight would drive if nothing held it.
        const double speed = (salt - fresh) / viscosity * (is_free ? depth * depth : 1e-11);
        CHECK(largest_of(handle.face_flux()) < 1e-14 * speed * std::pow(depth, up));
      }
    }
  }
}

TEST_CASE("a closed aquifer stores a uniform source, in clay and in gravel") {
  const TestMesh mesh = mapped(box(Cells::quadrilaterals, 4), scaling({400, 400, 1}));
  constexpr double storage = 1e-9, start = 2e7;
  for (const double permeability : {1e-20, 1e-14, 1e-8}) {
    for (const double step : {1e-4, 1.0, 1e9}) {
      for (const double rise : {0.0, 100.0}) {
        INFO("K ", permeability, " step ", step, " rise ", rise);
        Handle handle(only(mesh, tag::darcy));
        handle.set(SDHDG_MOBILITY, SDHDG_ALL, permeability / viscosity);
        handle.set(SDHDG_STORAGE, SDHDG_ALL, storage);
        handle.set(SDHDG_INITIAL_PRESSURE, SDHDG_ALL, start);
        handle.set(SDHDG_SOURCE, SDHDG_ALL, rise * storage / step);
        take_step(handle, step);
        CHECK(std::abs(handle.pressure({130, 160, 0}) - start - rise) < 1e-8);
      }
    }
  }
}

TEST_CASE("wells under one covered pond leave a far one still, whichever comes first") {
  std::vector<double> exchange;
  for (const double mirror : {1.0, -1.0}) {
    const auto tag_of = [](const Point &p) {
      return p[1] < 0 ? tag::darcy : (std::abs(p[0]) > 35 ? tag::stokes : -1);
    };
    Handle handle(layers({planes(-50, 50, 20), {-10, -5, 0, 1, 2}}, tag_of));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, 1e-12);
    for (const int well : {0, 1}) {
      const std::array at = {mirror * (well == 0 ? -46 : -37), well == 0 ? -3.3 : -2.5};
      handle.ok(sdhdg_set_well(handle, well, 1, at.data()));
      handle.ok(sdhdg_set_well_rate(handle, well, well == 0 ? -1e-6 : 1e-6));
    }
    handle.solve();
    handle.ok(sdhdg_get_budget(handle, SDHDG_STOKES, SDHDG_ALL, SDHDG_BUDGET_EXCHANGE_IN,
                               &exchange.emplace_back()));
  }
  // The cells are cut along other diagonals.
  CHECK(exchange[0] == doctest::Approx(exchange[1]).epsilon(0.1).scale(0));
}

TEST_CASE("a lens of gravel in shale lies in still water beyond a well") {
  for (const char *precision : {"double", "single"}) {
    for (const double gravel : {1e-13, 1e-10, 1e-7}) {
      INFO(std::string(precision), ", gravel ", gravel);
      Handle handle(layers({planes(0, 3000, 14), planes(-30, 0, 9)}));
      handle.set_option("factor_precision", precision);
      handle.set(SDHDG_VISCOSITY, SDHDG_ALL, viscosity);
      std::vector<double> permeability(14 * 9, 1e-19);
      for (const int cell : {48, 49, 62, 63}) permeability[cell] = gravel;
      handle.set_array(SDHDG_PERMEABILITY, SDHDG_ALL, permeability);
      handle.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 0);
      handle.ok(sdhdg_set_well(handle, 1, 1, std::array{301.0, -28.0}.data()));
      handle.ok(sdhdg_set_well_rate(handle, 1, -1e-12));
      handle.solve();
      CHECK(std::abs(handle.total_flux(SDHDG_SIDE_X_MIN) / 1e-12 + 1) < 1e-12);
      const double drawdown = 1e-12 / 30 * 301 * viscosity / 1e-19;
      CHECK(handle.pressure({1500, -17, 0}) == doctest::Approx(-drawdown).epsilon(1e-3));
      CHECK(handle.pressure({2900, -3, 0}) ==
            doctest::Approx(handle.pressure({1500, -17, 0})).epsilon(1e-6));
    }
  }
}
