// The setters of wells.
#include "problem/problem.hpp"

namespace sdhdg {
namespace {

/// Beyond these, the radius that a skin stands for is no longer a length that a site has.
constexpr double least_skin = -20;
constexpr double greatest_skin = 1e12;

void check_load(const char *name, int number, double value) {
  if (const char *fault = find_quantity(SDHDG_SOURCE).fault(std::span(&value, 1), 0))
    fail(SDHDG_ERROR_DATA, "the ", name, " of well ", number, " is ", value, "; it ", fault);
}

}  // namespace

void Problem::set_well(int number, std::span<const Vec3> points) {
  const Mesh &cells = mesh();
  communicator_.require_same(number, "the well's number");
  communicator_.require_same(count_of(points), "point_count");
  for (const Vec3 &point : points)
    communicator_.require_same(dot(point, {1, 3, 7}), "the well's points");
  if (cells.dim == 2 && points.size() > 1) {
    fail(SDHDG_ERROR_ARGUMENT, "point_count is ", points.size(), ", but a well in 2D is one point");
  }
  if (points.empty()) {
    if (wells_.erase(number) == 0) fail(SDHDG_ERROR_ARGUMENT, "there is no well ", number);
  } else {
    (void)spread_well(*part_, number, points, [&](Id simplex) {
      return region_of(cells.simplex_cell[simplex]) != SDHDG_STOKES;
    });
    Well well;
    well.path.assign(points.begin(), points.end());
    well.serial = revision_ + 1;
    wells_.insert_or_assign(number, std::move(well));
  }
  well_revision_ = ++revision_;
}

Well &Problem::existing_well(int number) {
  const auto well = wells_.find(number);
  if (well == wells_.end())
    fail(SDHDG_ERROR_ARGUMENT, "there is no well ", number, "; call sdhdg_set_well first");
  communicator_.require_same(number, "the well's number");
  return well->second;
}

void Problem::set_well_rate(int number, double rate) {
  Well &well = existing_well(number);
  check_load("rate", number, rate);
  communicator_.require_same(rate, "the well's rate");
  well.rate = rate;
  well.pressure.reset();
  ++revision_;
}

void Problem::set_well_pressure(int number, double pressure) {
  Well &well = existing_well(number);
  if (!well.has_bore())
    fail(SDHDG_ERROR_STATE, "well ", number, " has no bore; call sdhdg_set_well_bore first");
  check_load("pressure", number, pressure);
  communicator_.require_same(pressure, "the well's pressure");
  well.rate = 0;
  well.pressure = pressure;
  ++revision_;
}

void Problem::set_well_bore(int number, double radius, double skin) {
  Well &well = existing_well(number);
  if (const char *fault = find_quantity(SDHDG_VISCOSITY).fault(std::span(&radius, 1), 0))
    fail(SDHDG_ERROR_DATA, "the radius of well ", number, " is ", radius, "; it ", fault);
  if (!(skin >= least_skin && skin <= greatest_skin)) {
    fail(SDHDG_ERROR_DATA, "the skin of well ", number, " is ", skin, "; it must lie between ",
         least_skin, " and ", greatest_skin);
  }
  if (mesh().dim == 3 && well.path.size() == 1) {
    fail(SDHDG_ERROR_ARGUMENT, "well ", number,
         " is one point, and a bore in 3D needs a length; give sdhdg_set_well the two ends of its "
         "screen");
  }
  communicator_.require_same(radius, "the well's radius");
  communicator_.require_same(skin, "the well's skin");
  well.radius = radius;
  well.skin = skin;
  well_revision_ = ++revision_;
}

}  // namespace sdhdg
