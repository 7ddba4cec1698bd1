// Flow past a porous disc of radius 1, with mu = 1, on a faceted interface.
#include <doctest/doctest.h>

#include <cmath>

#include "support/sites.hpp"

using namespace support;

namespace {

struct Outcome {
  double outside = 0;  // relative L2 errors of the velocity
  double inside = 0;
  double slip = 0;  // the fastest facet's, over the exact one
  bool warned = false;
};

/// The stream function is (a r + b / r + r ln r) sin(theta) outside, and the flow inside is
/// uniform. The normal stress gives (a + b) / K = 4 (1 - b), and the slip law 4 b = gamma (a - b +
/// 1).
class PorousDisc {
 public:
  explicit PorousDisc(double permeability)
      : permeability_(permeability),
        friction_(1 / std::sqrt(permeability)),
        b_(friction_ * (1 + 4 * permeability) / (4 + friction_ * (2 + 4 * permeability))),
        inside_(4 * permeability * (1 - b_)) {}

  [[nodiscard]] Outcome measure(int rings, const char *normals, const char *scheme) const {
    Handle handle(disc(rings, rings));
    handle.set_option("scheme", scheme);
    handle.set_option("interface_normals", normals);
    const VectorField outside = [this](const Point &p) { return velocity(p); };
    const VectorField nothing = [](const Point &) { return Point{}; };
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, 1);
    handle.set(SDHDG_PERMEABILITY, SDHDG_ALL, permeability_);
    handle.set(SDHDG_SLIP_FRICTION, SDHDG_ALL, friction_);
    handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, outside);
    handle.ok(sdhdg_tag_between(handle, tag::stokes, tag::darcy, tag::interface));
    bool warned = false;
    const sdhdg_log_callback note = [](void *user, int level, const char *message) {
      if (level == SDHDG_LOG_WARNING)
        *static_cast<bool *>(user) =
            std::string(message).find("option scheme") != std::string::npos;
    };
    handle.ok(sdhdg_set_log_callback(handle, note, &warned));
    handle.solve();

    const auto slip_count = handle.facet_count(tag::interface);
    std::vector<double> slip(2 * slip_count);
    handle.ok(sdhdg_get_facet_slip(handle, tag::interface, slip_count, slip.data()));
    double fastest = 0;
    for (sdhdg_index i = 0; i < slip_count; ++i)
      fastest = std::max(fastest, std::hypot(slip[2 * i], slip[2 * i + 1]));
    const double exact_slip = velocity({0, 1, 0})[0];
    return {
        handle.velocity_error(outside, SDHDG_STOKES) / handle.velocity_error(nothing, SDHDG_STOKES),
        handle.velocity_error(
            [this](const Point &) {
              return Point{inside_, 0, 0};
            },
            SDHDG_DARCY) /
            (inside_ * std::sqrt(std::acos(-1.0))),
        fastest / exact_slip, warned};
  }

 private:
  [[nodiscard]] Point velocity(const Point &p) const {
    const double r = std::hypot(p[0], p[1]), c = p[0] / r, s = p[1] / r;
    const double a = inside_ - b_;
    const double radial = a + b_ / (r * r) + std::log(r);
    const double around = a - b_ / (r * r) + std::log(r) + 1;
    return {radial * c * c + around * s * s, (radial - around) * c * s, 0};
  }

  double permeability_, friction_, b_, inside_;
};

}  // namespace

TEST_CASE("flow past a porous disc converges to the exact solution") {
  for (const double permeability : {1.0, 1e-2, 1e-4}) {
    const PorousDisc flow(permeability);
    for (const char *scheme : {"auto", "paper"}) {
      const Outcome coarse = flow.measure(8, "facet", scheme);
      const Outcome fine = flow.measure(16, "facet", scheme);
      CHECK(fine.outside < coarse.outside / 3.5);
      CHECK(fine.inside < coarse.inside / 2.5);
    }
  }
}

TEST_CASE("as K falls the paper's corners lock, with a warning, and smooth normals free them") {
  for (const double permeability : {1.0, 1e-2, 1e-4, 1e-6, 1e-8, 1e-16}) {
    const PorousDisc flow(permeability);
    const Outcome facet = flow.measure(16, "facet", "paper");
    const Outcome smooth = flow.measure(16, "smooth", "paper");
    MESSAGE("K ", permeability, ": errors outside and inside, and slip; facet ", facet.outside, " ",
            facet.inside, " ", facet.slip, ", smooth ", smooth.outside, " ", smooth.inside, " ",
            smooth.slip);
    CHECK(facet.outside < 3e-4);
    CHECK(facet.warned == (facet.inside > 0.5));
    CHECK(smooth.inside < 0.35);
    CHECK(!smooth.warned);
    const Outcome robust = flow.measure(16, "facet", "auto");
    CHECK(robust.outside < 3e-4);
    CHECK(robust.inside < 0.015);
    CHECK(std::abs(robust.slip - 1) < 0.005);
    CHECK(!robust.warned);
  }
}
