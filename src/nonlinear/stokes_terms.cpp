#include "nonlinear/stokes_terms.hpp"

#include "nonlinear/convection.hpp"
#include "nonlinear/eddy_stress.hpp"
#include "nonlinear/mixing_length.hpp"
#include "nonlinear/pack_math.hpp"
#include "nonlinear/physics.hpp"
#include "nonlinear/rim_terms.hpp"

namespace sdhdg {
namespace {

SDHDG_BEGIN_KERNEL_HELPERS

/// Between a cell's velocity functions and the Cartesian modes [scalar][dim].
struct Piola {
  const ReferenceElement &e;
  std::array<std::array<Pack, 3>, 3> map{};  // [i][a]: J / |K|

  void to_modes(const Pack *solenoidal, Pack *modes) const {
    std::array<Pack, max_velocity_size> reference;
    std::fill_n(reference.begin(), e.velocity_size, Pack{});
    for (int v = 0; v < e.solenoidal_size; ++v) {
      for (int m = 0; m < e.velocity_size; ++m)
        reference[m] += e.velocity_modes[v][m] * solenoidal[v];
    }
    for (int n = 0; n < e.scalar_size; ++n) {
      for (int i = 0; i < e.dim; ++i) {
        Pack sum{};
        for (int a = 0; a < e.dim; ++a) sum += map[i][a] * reference[a * e.scalar_size + n];
        modes[n * e.dim + i] = sum;
      }
    }
  }

  /// The transposed map, on the first `count` functions. Entries lie `step` apart on both sides.
  void from_modes(const Pack *modes, int count, Pack *out, Index step = 1) const {
    std::array<Pack, max_velocity_size> reference;
    for (int n = 0; n < e.scalar_size; ++n) {
      for (int a = 0; a < e.dim; ++a) {
        Pack sum{};
        for (int i = 0; i < e.dim; ++i) sum += map[i][a] * modes[(n * e.dim + i) * step];
        reference[a * e.scalar_size + n] = sum;
      }
    }
    for (int v = 0; v < count; ++v)
      out[v * step] = inner_product(e.velocity_size, e.velocity_modes[v], reference.data());
  }
};

SDHDG_END_KERNEL_HELPERS

}  // namespace

template <class Value>
Table<Pack> StokesTerms::tabulate(const Value &value) const {
  Table<Pack> table(spaces_.batches.count(stokes), spaces_.element.cell_rule.size());
  for (Id batch = 0; batch < table.rows(); ++batch) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Id simplex = spaces_.batches.simplex_at(stokes, batch, lane);
      for (int q = 0; q < table.columns(); ++q) table[batch][q][lane] = value(simplex, q);
    }
  }
  return table;
}

void StokesTerms::update() {
  const Cells &cells = spaces_.cells;
  const Physics &physics = spaces_.conditions.physics;
  require_density(cells, data_, physics);
  if (physics.convection)
    density_ = tabulate([&](Id simplex, int q) { return data_.density[simplex].scalar(q); });
  wall_layers_.assign(spaces_.rim.size(), 0);
  if (physics.turbulence) {
    Walls walls(spaces_, data_);
    wall_layers_ = walls.layers();
    const Table<double> lengths = find_mixing_lengths(spaces_, data_, walls);
    mixing_ = tabulate([&](Id simplex, int q) {
      const double length = lengths[spaces_.batches.position[simplex]][q];
      return data_.density[simplex].scalar(q) * length * length;
    });
  }
  if (!physics.canopy) return;
  canopy_ = tabulate([&](Id simplex, int q) { return data_.canopy_drag[simplex].scalar(q); });
  double volume = 0;
  for (const Id simplex : cells.simplices[stokes]) volume += cells.geometry[simplex].volume;
  squared_extent_ = std::pow(cells.communicator.sum(volume), 2.0 / cells.mesh.dim);
}

Index StokesTerms::scratch_size() const {
  const TraceLayout &layout = *operators_.largest_shape(stokes).layout;
  const Index size = spaces_.element.velocity_size + layout.size;
  return size * (size + 2) + eddy_scratch_size(spaces_.element, layout);
}

void StokesTerms::add_forms(Id batch, bool with_rim, const LocalFlow &flow, Pack *scratch) const {
  const ReferenceElement &e = spaces_.element;
  const Physics &physics = spaces_.conditions.physics;
  EddyCell eddy;
  Pack drag_at_rest{};
  for (int lane = 0; lane < lanes; ++lane) {
    const Id position = spaces_.batches.position_at(stokes, batch, lane);
    const Id simplex = spaces_.batches.simplices[stokes][position];
    for (int side = 0; side < e.sides && with_rim; ++side) {
      const Id rim = spaces_.sides[stokes][position][side].rim;
      if (rim != none)
        add_rim_terms(spaces_, data_, operators_, rim, wall_layers_[rim], lane, flow);
    }
    const double viscosity = eddy.viscosity[lane] = 1 / operators_.mobility_range[simplex][0];
    if (physics.canopy) {
      drag_at_rest[lane] = viscosity / squared_extent_ + operators_.stokes_cell(simplex).reaction();
    }
    if (!physics.turbulence) continue;
    // The paper's large penalty has no place in a lifted form.
    const auto unit = spaces_.conditions.is_lifted
                          ? std::array<double, 4>{}
                          : side_penalties(spaces_.cells.geometry[simplex], 1, 1, 0);
    for (int side = 0; side < e.sides; ++side) {
      eddy.penalty[side][lane] = spaces_.conditions.is_lifted
                                     ? operators_.at(stokes, batch).penalty[side][lane] / viscosity
                                     : unit[side];
    }
  }
  if (physics.convection && flow.how.inertia > 0) add_convection(flow, density_[batch]);
  if (flow.how.slowness > 0) add_pseudo_time(flow, density_[batch]);
  if (physics.canopy) add_canopy_drag(flow, canopy_[batch], drag_at_rest);
  if (!physics.turbulence) return;
  eddy.mixing = mixing_[batch];
  add_eddy_stress(flow, eddy, scratch);
}

void StokesTerms::evaluate(Id batch, const Linearization &how, bool with_rim, const Pack *flow,
                           Pack *force, Pack *tangent, Pack *scratch) const {
  const ReferenceElement &e = spaces_.element;
  const TraceLayout &layout = *operators_.shape(stokes, batch).layout;
  const Index size = e.velocity_size + layout.size;
  Pack *modes = scratch;
  Pack *matrix = scratch + 2 * size;
  LocalFlow local{
      e, tables_, layout, how, modes, modes + size, tangent == nullptr ? nullptr : matrix};
  Piola piola{e};
  for (int lane = 0; lane < lanes; ++lane) {
    const SimplexGeometry &geometry =
        spaces_.cells.geometry[spaces_.batches.simplex_at(stokes, batch, lane)];
    local.volume[lane] = geometry.volume;
    const double inverse_volume = 1 / geometry.volume;
    for (int side = 0; side < e.sides; ++side) {
      const Vec3 normal = geometry.area_normal(side);
      for (int i = 0; i < e.dim; ++i) local.area_normal[side][i][lane] = normal[i];
    }
    for (int i = 0; i < e.dim; ++i) {
      for (int a = 0; a < e.dim; ++a) {
        local.inverse[a][i][lane] = geometry.inverse[a][i];
        piola.map[i][a][lane] = geometry.jacobian[i][a] * inverse_volume;
      }
    }
  }
  run_kernel([&] { piola.to_modes(flow, modes); });
  std::copy_n(flow + e.solenoidal_size, layout.size, modes + e.velocity_size);
  std::fill_n(local.force, tangent == nullptr ? size : size * (size + 1), Pack{});
  add_forms(batch, with_rim, local, matrix + size * size);

  run_kernel([&] {
    piola.from_modes(local.force, e.velocity_size, force);
    std::copy_n(local.force + e.velocity_size, layout.size, force + e.velocity_size);
    if (tangent == nullptr) return;
    const Index width = e.solenoidal_size + layout.size;
    for (Index i = 0; i < size; ++i) {
      piola.from_modes(matrix + i * size, e.solenoidal_size, tangent + i * width);
      std::copy_n(matrix + i * size + e.velocity_size, layout.size,
                  tangent + i * width + e.solenoidal_size);
    }
    for (Index j = 0; j < width; ++j)
      piola.from_modes(tangent + j, e.velocity_size, tangent + j, width);
  });
}

}  // namespace sdhdg
