// The warning about what lies too near a bore for its cells.
#include <doctest/doctest.h>

#include <span>

#include "support/layers.hpp"
#include "wells/site.hpp"

using namespace wells;

namespace {

/// Cells 20 m wide from -60 to 60, in 2D or in three layers. The mobility has four quadrants.
struct Aquifer : Handle {
  explicit Aquifer(bool is_3d, const std::vector<double> &xy = wells::planes(6, 20, -60)) {
    set_layers(*this, xy, is_3d ? wells::planes(3, 5, 0) : std::vector<double>());
    set_quadrants({1, 1, 1});
    for (const int side : std::span(sides).subspan(1)) set(SDHDG_BC_PRESSURE, side, 0);
  }
  /// Of x < 0, of y < 0 and of both, over that of the rest.
  void set_quadrants(const Point &contrasts) {
    set_scalar_field(SDHDG_MOBILITY, SDHDG_ALL, [contrasts](const Point &p) {
      const int quadrant = (p[0] < 0 ? 1 : 0) + (p[1] < 0 ? 2 : 0);
      return quadrant == 0 ? 1e-8 : 1e-8 * contrasts[quadrant - 1];
    });
  }
  void drill_at(double x, double y, int well = 1) {
    drill(*this,
          dim() == 3 ? std::vector<Point>{{x, y, 15}, {x, y, 0}} : std::vector<Point>{{x, y, 0}}, 0,
          well);
  }
  /// Returns the warnings.
  std::string solve_at(double x, double y) {
    drill_at(x, y);
    return solve_again();
  }
  std::string solve_again() {
    warnings.text.clear();
    solve();
    return warnings.text;
  }

  Warnings warnings{*this};
};

bool has(const std::string &text, const char *fragment) {
  return text.find(fragment) != std::string::npos;
}

}  // namespace

TEST_CASE("a bore is told, once, of what is too near it") {
  for (const bool is_3d : {false, true}) {
    INFO(is_3d);
    Aquifer aquifer(is_3d);
    CHECK(has(aquifer.solve_at(-59.5, 7), "well 1 is within 2.7 of the edge of the ground"));
    aquifer.set_quadrants({100, 1, 100});
    CHECK(has(aquifer.solve_at(0.5, 7), "ground that conducts much better"));
    aquifer.set_quadrants({200, 1, 200});
    CHECK(aquifer.solve_again().empty());
    aquifer.set_quadrants({0.01, 0.01, 0.01});
    CHECK(has(aquifer.solve_at(0.5, 0.5), "ground that conducts much less, on two sides"));

    aquifer.set_quadrants({1, 1, 1});
    CHECK(aquifer.solve_at(20.5, 7).empty());
    Indices wall;
    const FaceTable faces = aquifer.faces();
    for (sdhdg_index face = 0; face < aquifer.face_count(); ++face) {
      if (std::abs(faces.centroids[face][0] - 20) < 1e-6) wall.push_back(face);
    }
    aquifer.ok(sdhdg_tag_faces(aquifer, std::ssize(wall), wall.data(),
                               std::vector(wall.size(), 30).data()));
    aquifer.set(SDHDG_INTERFACE_RESISTANCE, 30, 1e6);
    CHECK(aquifer.solve_again().empty());
    aquifer.set(SDHDG_INTERFACE_RESISTANCE, 30, 1e10);
    CHECK(has(aquifer.solve_again(), "a barrier"));

    aquifer.drill_at(-19.5, 7, 2);
    const std::string pair = aquifer.solve_at(-20.5, 7);
    CHECK(has(pair, "well 1 is within 2.7 of another bore"));
    CHECK(has(pair, "well 2 is within 2.7 of another bore"));
    // A piezometer changes nothing for the well beside it.
    aquifer.ok(sdhdg_set_well_rate(aquifer, 2, 0));
    CHECK(aquifer.solve_at(-20.6, 7).empty());
  }
}

TEST_CASE("a bore whose index holds gets no warning") {
  for (const bool is_3d : {false, true}) {
    INFO(is_3d);
    Aquifer aquifer(is_3d);
    CHECK(aquifer.solve_at(-60, 7).empty());
    aquifer.set_quadrants({100, 0.01, 1});
    for (const Point &at : {Point{10, 10, 0}, {4, 15, 0}, {0, 7, 0}, {0, 0, 0}, {7, 0.3, 0}})
      CHECK_MESSAGE(aquifer.solve_at(at[0], at[1]).empty(), at[0], " ", at[1]);
    aquifer.drill_at(14, 10, 2);
    CHECK(aquifer.solve_at(8, 10).empty());
  }
  Aquifer layered(true);
  layered.set_scalar_field(SDHDG_MOBILITY, SDHDG_ALL,
                           [](const Point &p) { return p[2] < 10 ? 1e-10 : 1e-8; });
  for (const Point &place : places(0))
    CHECK(layered.solve_at(20 * place[0], 20 * place[1]).empty());
  for (const Point &top : {Point{12, 9, 15}, {37, 26, 15}, {45, 3, 2}}) {
    drill(layered, {top, {-8, 3, 2}});
    CHECK_MESSAGE(layered.solve_again().empty(), top[0]);
  }
}

TEST_CASE("flat cells give no warning, with a slanted bore or with steps between the columns") {
  for (const char *order : {"1", "2"}) {
    Handle flat;
    Warnings warnings(flat);
    flat.set_option("order", order);
    set_layers(flat, wells::planes(3, 100, 0), wells::planes(1, 10, 0));
    flat.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-8);
    flat.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 0);
    for (const double run : {1.8, 6.0, 30.0}) {
      drill(flat, {{140, 150, 10}, {140 + run, 150, 0}});
      flat.solve();
    }
    CHECK(warnings.text == "");
  }

  Plan plan = voronoi_plan(4);
  for (Point &vertex : plan.vertices) vertex = scaling({400, 400, 1}, {})(vertex);
  Layers layers(plan, 2, [](const Point &p, int level) { return 0.04 * p[0] - 4 * level; });
  const std::size_t columns = plan.polygons.size();
  for (std::size_t i = 0; i < layers.tags.size(); ++i) layers.tags[i] = i < columns ? 0 : 1;
  Handle stepped;
  Warnings warnings(stepped);
  stepped.ok(layers.set_on(stepped));
  stepped.ok(sdhdg_set_region(stepped, SDHDG_ALL, SDHDG_DARCY));
  stepped.set(SDHDG_MOBILITY, 0, 1e-10);
  stepped.set(SDHDG_MOBILITY, 1, 1e-8);
  stepped.set(SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 0);
  for (int i = 0; i < 12; ++i) {
    Point at = {140.0 + 10 * i, 190, -4};
    sdhdg_index cell = SDHDG_NONE;
    for (; cell == SDHDG_NONE; at[2] += 1)
      stepped.ok(sdhdg_locate(stepped, SDHDG_ALL, 1, at.data(), &cell));
    const double top = layers.levels[0][cell % columns];
    drill(stepped, {{at[0], at[1], top}, {at[0], at[1], top - 8}});
    stepped.solve();
  }
  CHECK(warnings.text == "");
}

TEST_CASE("near a corner in patchy ground, a bore is right to 15% or is warned of") {
  std::vector<double> graded = wells::planes(6, 20, -60);
  for (double size = 10; size > 0.05; size /= 2) graded.insert(graded.end(), {-size, size});
  std::ranges::sort(graded);
  Aquifer coarse(false);
  Aquifer fine(false, graded);
  Random random(11);
  std::array<std::vector<double>, 2> errors;  // without a warning, and with one
  for (int i = 0; i < 60; ++i) {
    const auto power = [&](double low, double high) {
      return std::pow(10, random.between(low, high));
    };
    const Point contrasts = {power(-2, 2), power(-2, 2), power(-2, 2)};
    const Point at = {power(-0.5, 1), power(-0.5, 1), 0};
    for (Aquifer *aquifer : {&coarse, &fine}) aquifer->set_quadrants(contrasts);
    const bool is_warned = !coarse.solve_at(at[0], at[1]).empty();
    fine.solve_at(at[0], at[1]);
    errors[is_warned ? 1 : 0].push_back(error_of(bore_pressure(coarse), bore_pressure(fine)));
  }
  for (std::vector<double> &some : errors) {
    REQUIRE(some.size() > 10);
    std::ranges::sort(some);
    MESSAGE(some.size(), " bores: median ", some[some.size() / 2], ", worst ", some.back());
  }
  CHECK(errors[0].back() < 0.15);
  // Most warnings are due.
  CHECK(errors[1][errors[1].size() / 2] > 0.08);
}
