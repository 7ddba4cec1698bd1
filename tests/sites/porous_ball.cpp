// Flow past a porous disc or sphere of radius 1 in a box, with mu = alpha = 1, on uneven facets.
#include <doctest/doctest.h>

#include <cmath>
#include <complex>

#include "support/layers.hpp"

using namespace support;

namespace {

constexpr int wall = 11, outlet = 12;

struct Errors {
  double outside = 0;  // of the velocity, relative, in L2
  double inside = 0;
  double fluxes = 0;  // of the interface's faces, relative, in L1
};

/// A uniform stream, a Stokeslet of strength a and a dipole of strength b. Inside, u is uniform.
class PorousBall {
 public:
  PorousBall(int dim, double permeability) : dim_(dim), permeability_(permeability) {
    const double k = permeability;
    const double c = k / (1 + 3 * k);
    b_ = dim == 2 ? -1 / (1 + 4 * std::sqrt(k)) : -(0.5 + 1.5 * c) / (6 * std::sqrt(k) + 2 + 3 * c);
    inside_ = dim == 2 ? 4 * k / (1 + 4 * k) : c * (3 + 6 * b_);
    a_ = b_ + (inside_ - 1) / (dim - 1);
  }

  [[nodiscard]] Errors measure(const TestMesh &mesh, const char *scheme = "auto") const {
    Handle handle(mesh);
    handle.set_option("scheme", scheme);
    const VectorField outside = [this](const Point &p) { return velocity(p); };
    const VectorField inside = [this](const Point &) { return Point{inside_, 0, 0}; };
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability_);
    handle.set_vector_field(SDHDG_BC_VELOCITY, wall, outside);
    handle.set_vector_field(SDHDG_BC_TRACTION, outlet,
                            [this](const Point &p) { return traction(p); });
    handle.solve();

    double volume = 0;
    const CellTable cells = handle.cells();
    for (std::size_t i = 0; i < cells.tags.size(); ++i)
      volume += cells.tags[i] == tag::darcy ? cells.volumes[i] : 0;
    double wrong = 0;
    double total = 0;
    const FaceTable faces = handle.faces();
    const std::vector<double> flux = handle.face_flux();
    for (const sdhdg_index face : handle.facet_faces(tag::interface)) {
      const double exact = inside_ * faces.normals[face][0] * faces.areas[face];
      wrong += std::abs(flux[face] - exact);
      total += std::abs(exact);
    }
    const double size = handle.velocity_error([](const Point &) { return Point{}; }, SDHDG_STOKES);
    return {handle.velocity_error(outside, SDHDG_STOKES) / size,
            handle.velocity_error(inside, SDHDG_DARCY) / std::abs(inside_) / std::sqrt(volume),
            wrong / total};
  }

 private:
  template <class Number>
  [[nodiscard]] std::array<Number, 3> velocity(const std::array<Number, 3> &x) const {
    const Number square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
    const Number r = std::sqrt(square);
    const Number power = dim_ == 2 ? square : square * r;
    const Number radial = x[0] / power * (a_ - b_ * dim_ / square);
    const Number along = 1.0 + a_ * (dim_ == 2 ? -std::log(r) : 1.0 / r) + b_ / power;
    return {along + radial * x[0], radial * x[1], radial * x[2]};
  }

  /// sigma e_x, with derivatives by a complex step.
  [[nodiscard]] Point traction(const Point &p) const {
    const auto slope = [&](int i, int j) {
      std::array<std::complex<double>, 3> x = {p[0], p[1], p[2]};
      x[j].imag(1e-30);
      return velocity(x)[i].imag() * 1e30;
    };
    const double pressure = 2 * a_ * p[0] / std::pow(std::hypot(p[0], p[1], p[2]), dim_);
    return {2 * slope(0, 0) - pressure, slope(1, 0) + slope(0, 1), slope(2, 0) + slope(0, 2)};
  }

  int dim_;
  double permeability_, a_ = 0, b_ = 0, inside_ = 0;
};

/// Halves every edge, and moves the interface's new vertices onto the circle.
TestMesh refined_disc(const TestMesh &coarse) {
  TestMesh mesh = refined(coarse);
  for (std::size_t i = 0; i < mesh.facets.size(); ++i) {
    if (mesh.facet_tags[i] != tag::interface) continue;
    for (const sdhdg_index vertex : mesh.facets[i]) {
      Point &p = mesh.vertices[vertex];
      const double r = std::hypot(p[0], p[1]);
      p = {p[0] / r, p[1] / r, 0};
    }
  }
  return mesh;
}

}  // namespace

TEST_CASE("the flow in a porous disc is right for every K, and converges") {
  const TestMesh mesh = simplex_mesh("disc_48.msh");
  const TestMesh fine = refined_disc(mesh);
  for (int exponent = 0; exponent <= 16; ++exponent) {
    const PorousBall ball(2, std::pow(10.0, -exponent));
    const Errors errors = ball.measure(mesh);
    MESSAGE("K 1e-", exponent, ": outside ", errors.outside, ", inside ", errors.inside,
            ", fluxes ", errors.fluxes);
    CHECK(errors.inside < 0.015);
    CHECK(errors.fluxes < 0.04);
    if (exponent < 4 || exponent % 6 != 4) continue;
    const double refined_inside = ball.measure(fine).inside;
    MESSAGE("  refined: inside ", refined_inside);
    CHECK(refined_inside < errors.inside);
  }
}

TEST_CASE("the paper's scheme locks on the disc") {
  CHECK(PorousBall(2, 1e-10).measure(simplex_mesh("disc_48.msh"), "paper").inside ==
        doctest::Approx(62).epsilon(0.01));
}

TEST_CASE("the flow in a porous sphere is right") {
  const Errors errors = PorousBall(3, 1e-10).measure(simplex_mesh("sphere_360.msh"));
  MESSAGE("outside ", errors.outside, ", inside ", errors.inside, ", fluxes ", errors.fluxes);
  CHECK(errors.inside < 0.25);
}
