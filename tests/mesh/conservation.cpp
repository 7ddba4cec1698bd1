// What a finite-volume host needs of its own distorted cells.
#include "mesh/common.hpp"

using namespace support;

namespace {

/// The net outflow of every cell, of whatever `carried(face, flux)` says that a face carries.
template <class Carried>
std::vector<double> outflows(const FaceTable &faces, const std::vector<double> &flux,
                             std::size_t cell_count, Carried carried) {
  std::vector<double> sums(cell_count);
  for (std::size_t face = 0; face < flux.size(); ++face) {
    const double amount = carried(face, flux[face]);
    sums[faces.cells[face][0]] += amount;
    if (faces.cells[face][1] != SDHDG_NONE) sums[faces.cells[face][1]] -= amount;
  }
  return sums;
}

double largest(const std::vector<double> &values) {
  double most = 0;
  for (const double value : values) most = std::max(most, std::abs(value));
  return most;
}

int small_size(Cells cells) { return dim_of(cells) == 2 ? 8 : 4; }

}  // namespace

TEST_CASE("the face fluxes of every distorted cell add up to its source") {
  for (const Cells kind : all_cells) {
    INFO(std::string(name_of(kind)));
    Handle handle(rough_box(kind, small_size(kind)));
    const CellTable cells = handle.cells();
    Random random(2);
    std::vector<double> source(cells.tags.size());
    for (double &value : source) value = random.between(-1, 1);
    handle.set_array(SDHDG_SOURCE, SDHDG_ALL, source);
    solve_infiltration(handle);

    const std::vector<double> flux = handle.face_flux();
    std::vector<double> defects =
        outflows(handle.faces(), flux, source.size(), [](std::size_t, double q) { return q; });
    for (std::size_t cell = 0; cell < source.size(); ++cell) {
      if (cells.tags[cell] == tag::darcy) defects[cell] -= source[cell] * cells.volumes[cell];
    }
    CHECK(largest(defects) < 3e-13 * largest(flux));
  }
}

TEST_CASE("the Beavers-Joseph channel is exact on distorted cells") {
  constexpr double mu = 0.5, kappa = 0.01, gamma = 3, drop = 2, depth = 0.5;
  constexpr double slip = drop * depth * depth / (2 * (mu + gamma * depth));
  for (const Cells kind : all_cells) {
    INFO(std::string(name_of(kind)));
    const auto free_flow = [up = dim_of(kind) - 1](const Point &x) {
      const double y = x[up] - 0.5;
      return Point{slip * (1 + gamma * y / mu) - drop * y * y / (2 * mu), 0, 0};
    };
    const auto seepage = [](const Point &) { return Point{kappa * drop, 0, 0}; };
    const auto pressure = [](const Point &x) { return -drop * x[0]; };

    Handle handle(rough_box(kind, small_size(kind), 2));
    handle.set(SDHDG_VISCOSITY, SDHDG_ALL, mu);
    handle.set(SDHDG_MOBILITY, SDHDG_ALL, kappa);
    handle.set(SDHDG_SLIP_FRICTION, SDHDG_ALL, gamma);
    handle.set_vector_field(SDHDG_BC_VELOCITY, SDHDG_ALL, free_flow);
    handle.set_scalar_field(SDHDG_BC_PRESSURE, tag::darcy_left, pressure);
    handle.set_scalar_field(SDHDG_BC_PRESSURE, tag::darcy_right, pressure);
    handle.solve();
    CHECK(handle.velocity_error(free_flow, SDHDG_STOKES) < 1e-11 * slip);
    CHECK(handle.velocity_error(seepage, SDHDG_DARCY) < 1e-11 * kappa * drop);
    CHECK(handle.pressure_error(pressure) < 1e-11 * drop);
  }
}

TEST_CASE("an upwind tracer on the face fluxes keeps a constant concentration") {
  for (const Cells kind : all_cells) {
    INFO(std::string(name_of(kind)));
    Handle handle(rough_box(kind, small_size(kind), 3));
    solve_infiltration(handle);
    const std::vector<double> volumes = handle.cells().volumes;
    const FaceTable faces = handle.faces();
    const std::vector<double> flux = handle.face_flux();
    const double step = std::ranges::min(volumes) / (6 * largest(flux));
    // Long enough for the inflow to fill the whole box twice.
    const int steps = static_cast<int>(2 / handle.total_flux(tag::interface) / step);
    REQUIRE(steps > 10);

    std::vector<double> concentration(volumes.size(), 1);
    const auto upwind = [&](std::size_t face, double q) {
      const sdhdg_index from = faces.cells[face][q > 0 ? 0 : 1];
      return from == SDHDG_NONE ? q : q * concentration[from];
    };
    for (int n = 0; n < steps; ++n) {
      const std::vector<double> out = outflows(faces, flux, volumes.size(), upwind);
      for (std::size_t i = 0; i < out.size(); ++i) concentration[i] -= step * out[i] / volumes[i];
    }
    for (double &value : concentration) value -= 1;
    CHECK(largest(concentration) < 1e-12);
  }
}
