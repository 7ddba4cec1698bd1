// A bore's pressure and the drawdown round it, against Thiem's and Theis's solutions.
#include <doctest/doctest.h>

#include "wells/site.hpp"

using namespace wells;

namespace {

/// Relative errors: the worst so far.
struct Errors {
  double bore = 0;
  double share = 0;   // of the rate, in the poorer layer
  double circle = 0;  // of the mean drawdown 1.5 cells away, in either layer
  double point = 0;   // of the drawdown at any point there
};

void raise(double &worst, double found, double exact) {
  worst = std::max(worst, error_of(found, exact));
}

/// Silt and sand, each 10 m thick, in cells 20 m wide. The drawdown reaches 1 km.
void measure(int order, const char *face_flux, const Point &place, int silt, Errors &errors) {
  Handle handle;
  handle.set_option("order", std::to_string(order));
  handle.set_option("darcy_face_flux", face_flux);
  set_layers(handle, planes(5, 20, -40), planes(2, 10, 0));
  handle.set_constant(SDHDG_MOBILITY, silt, {1e-10, 1e-10, 1e-11});
  handle.set_constant(SDHDG_MOBILITY, 1 - silt, {1e-8, 1e-8, 1e-9});
  const double x = 20 * place[0];
  const double y = 20 * place[1];
  const Thiem thiem{1.01e-7, 1000, {x, y, 0}};
  thiem.hold_sides(handle);
  drill(handle, {{x, y, 20}, {x, y, 0}});
  handle.solve();
  raise(errors.bore, bore_pressure(handle), thiem.at(radius));
  raise(errors.share, layer_rate(handle, silt), rate / 101);
  for (const double z : {5.0, 15.0}) {
    double mean = 0;
    for (int i = 0; i < 16; ++i) {
      const double angle = 0.1 + i * two_pi / 16;
      const double found = handle.pressure({x + 30 * std::cos(angle), y + 30 * std::sin(angle), z});
      raise(errors.point, found, thiem.at(30));
      mean += found / 16;
    }
    raise(errors.circle, mean, thiem.at(30));
  }
}

}  // namespace

TEST_CASE("Thiem through two layers of contrast 100, wherever the well lies in its cell") {
  struct Case {
    int order;
    const char *face_flux;
    Errors bounds;
  };
  for (const auto &[order, face_flux, bounds] : {Case{1, "polynomial", {0.01, 0.01, 0.1, 0.3}},
                                                 {2, "polynomial", {0.005, 0.01, 0.02, 0.05}},
                                                 {3, "polynomial", {0.005, 0.01, 0.01, 0.015}},
                                                 {2, "constant", {0.01, 0.01, 0.03, 0.08}}}) {
    Errors errors;
    for (const Point &place : places(order == 3 ? 0 : 4)) {
      measure(order, face_flux, place, 0, errors);
      if (order < 3) measure(order, face_flux, place, 1, errors);
    }
    MESSAGE("order ", order, ", ", std::string(face_flux), ": bore ", errors.bore, ", silt's rate ",
            errors.share, ", circle ", errors.circle, ", point ", errors.point);
    CHECK(errors.bore < bounds.bore);
    CHECK(errors.share < bounds.share);
    CHECK(errors.circle < bounds.circle);
    CHECK(errors.point < bounds.point);
  }
}

TEST_CASE("Thiem in 2D, with a skin, from cells narrower than the bore to cells 1 km wide") {
  double worst = 0;
  for (const double size : {0.08, 1.0, 1000.0}) {
    for (const double skin : {-0.5, 0.0, 20.0}) {
      for (const Point &place : places(1)) {
        Handle handle;
        set_layers(handle, planes(15, size, -7 * size), {});
        handle.set(SDHDG_MOBILITY, SDHDG_ALL, 1e-8);
        const Thiem thiem{1e-8, 50 * size, {size * place[0], size * place[1], 0}};
        thiem.hold_sides(handle);
        drill(handle, {thiem.centre}, skin);
        handle.solve();
        raise(worst, bore_pressure(handle), thiem.at(radius * std::exp(-skin)));
      }
    }
  }
  MESSAGE("bore ", worst);
  CHECK(worst < 0.03);
}

TEST_CASE("Theis at the bore") {
  constexpr double mobility = 1e-8;
  constexpr double storage = 1e-8;
  for (const Point &place : places(0)) {
    Handle handle;
    handle.set_option("time_scheme", "bdf2");
    set_layers(handle, planes(21, 20, -200), {});
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, mobility);
    handle.set(SDHDG_STORAGE, SDHDG_ALL, storage);
    drill(handle, {{20 * place[0], 20 * place[1], 0}});
    double worst = 0;
    double last = 0;
    for (int i = 1; i <= 40; ++i) {
      take_step(handle, 100);
      const double u = radius * radius * storage / (4 * mobility * 100 * i);
      last = error_of(bore_pressure(handle), -rate / (2 * two_pi * mobility) * std::expint(-u));
      // By then the drawdown has spread over a cell.
      if (i >= 4) worst = std::max(worst, last);
    }
    MESSAGE("bore ", worst, ", at the end ", last);
    CHECK(worst < 0.03);
    CHECK(last < 0.005);
  }
}

TEST_CASE("a slanted bore in ground whose anisotropy is turned") {
  // In the coordinates y = S^-1 R^T x the mobility is 1e-8, and the flow is radial.
  const Point scales = {2, 1, 0.5};
  const Affine turn = rotation(0.5, {1, 2, 2});
  const Affine back = rotation(-0.5, {1, 2, 2});
  const auto mapped_from = [&](const Point &a, const Point &b) {
    const Point y = back.turn({b[0] - a[0], b[1] - a[1], b[2] - a[2]});
    return Point{y[0] / scales[0], y[1] / scales[1], y[2] / scales[2]};
  };
  std::vector<double> mobility(9);
  for (int i = 0; i < 27; ++i) {
    mobility[i / 3] += 1e-8 * turn.matrix[i / 9][i % 3] * turn.matrix[i / 3 % 3][i % 3] *
                       scales[i % 3] * scales[i % 3];
  }
  const Point top = {31, 42, 40};
  const Point foot = {66, 55, 0};
  const Point axis = mapped_from(top, foot);
  const double length = std::hypot(axis[0], axis[1], axis[2]);
  const auto across = [&](const Point &from, const Point &to) {
    const Point y = mapped_from(from, to);
    const double along = (y[0] * axis[0] + y[1] * axis[1] + y[2] * axis[2]) / (length * length);
    return Point{y[0] - along * axis[0], y[1] - along * axis[1], y[2] - along * axis[2]};
  };
  const auto size_of = [](const Point &p) { return std::hypot(p[0], p[1], p[2]); };
  const Thiem thiem{1e-8 * length, 1000, {}};
  // The bore is an ellipse there, which acts as a circle with the mean of its half axes.
  const double slant = size_of({35, 13, 40});
  const double run = std::hypot(35, 13);
  std::vector<double> radii;
  for (int i = 0; i < 360; ++i) {
    const double level = radius * std::cos(i * two_pi / 720) / run;
    const double steep = radius * std::sin(i * two_pi / 720) / (run * slant);
    radii.push_back(size_of(
        across({}, {-13 * level + 1400 * steep, 35 * level + 520 * steep, run * run * steep})));
  }
  const double exact = thiem.at((std::ranges::min(radii) + std::ranges::max(radii)) / 2);

  Handle handle;
  set_layers(handle, planes(5, 20, 0), planes(4, 10, 0));
  handle.set_constant(SDHDG_MOBILITY, SDHDG_ALL, mobility);
  for (const int side : sides) {
    handle.set_scalar_field(SDHDG_BC_PRESSURE, side,
                            [&](const Point &p) { return thiem.at(size_of(across(top, p))); });
  }
  for (const auto &[side, sign] : {std::pair(SDHDG_SIDE_Z_MIN, -1), {SDHDG_SIDE_Z_MAX, 1}}) {
    handle.set_scalar_field(SDHDG_BC_FLUX, side, [&, outward = sign](const Point &p) {
      const Point y = across(top, p);
      const Point u = turn.turn({scales[0] * y[0], scales[1] * y[1], scales[2] * y[2]});
      return outward * rate / (two_pi * length) * u[2] / std::pow(size_of(y), 2);
    });
  }
  drill(handle, {top, foot});
  handle.solve();
  MESSAGE("bore ", error_of(bore_pressure(handle), exact));
  CHECK(error_of(bore_pressure(handle), exact) < 0.02);
}
