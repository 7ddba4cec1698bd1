#include "scheme/operators/cell_operators.hpp"

#include <bit>

#include "scheme/forms/varying_cells.hpp"

namespace sdhdg {
namespace {

using PointValues = std::array<double, max_cell_points>;

/// The packed lower triangle of rows^T rows or, with `by_rows`, of rows rows^T.
std::array<double, 6> gram(const Mat3 &m, int dim, bool by_rows) {
  std::array<double, 6> g{};
  for (int a = 0; a < dim; ++a) {
    for (int b = 0; b <= a; ++b) {
      for (int i = 0; i < dim; ++i)
        g[packed(a, b)] += by_rows ? m[a][i] * m[b][i] : m[i][a] * m[i][b];
    }
  }
  return g;
}

/// J^T mobility^-1 J / |K|, through the Cholesky factor of the mobility.
Mat3 pulled_back_resistivity(Mat3 mobility, const SimplexGeometry &geometry) {
  Mat3 solved = geometry.jacobian;
  Mat3 resistivity{};
  for (int i = 0; i < geometry.dim; ++i) {
    for (int j = i + 1; j < geometry.dim; ++j) {
      const double ratio = mobility[j][i] / mobility[i][i];
      mobility[j] = mobility[j] - ratio * mobility[i];
      solved[j] = solved[j] - ratio * solved[i];
    }
    const Vec3 scaled = 1 / (mobility[i][i] * geometry.volume) * solved[i];
    for (int a = 0; a < geometry.dim; ++a) resistivity[a] = resistivity[a] + scaled[a] * solved[i];
  }
  return resistivity;
}

/// Appends to one lane of a list of factors.
struct FactorList {
  Pack *next;
  int lane;

  void add(double factor) { (*next++)[lane] = factor; }
  void add(double scale, const std::array<double, 6> &symmetric, int dim) {
    for (int i = 0; i < packed_size(dim); ++i) add(scale * symmetric[i]);
  }
};

}  // namespace

void CellOperators::build(Region region, const CellParameters &parameters, ThreadPool &pool) {
  const ReferenceElement &e = cells_.element;
  const bool has_storage = region == darcy && parameters.rate > 0;
  const CellShape shape{&e, has_storage ? e.velocity_size : e.solenoidal_size,
                        region == stokes ? e.trace_size() : 0};
  parameters_[region] = parameters;
  shapes_[region] = shape;
  memory_[region].array<Pack>(static_cast<std::size_t>(cells_.batches(region)) * shape.storage());
  mobility_range.resize(cells_.mesh.simplex_count());
  const Index outer = padded(shape.outer());
  scratch_.assign(pool.size(), cells_.tensors.viscous.entries + outer * (outer + e.velocity_size));
  if (region == stokes) {
    pool.for_each(cells_.batches(stokes),
                  [&](Id batch, int thread) { build_stokes(batch, scratch_[thread]); });
    return;
  }
  std::vector<double> means(Index{cells_.mesh.simplex_count()} * e.dim * e.dim);
  pool.for_each(cells_.batches(darcy),
                [&](Id batch, int thread) { build_darcy(batch, scratch_[thread], means); });
  permeability = std::make_shared<const std::vector<double>>(std::move(means));
}

double CellOperators::bytes() const {
  const ReferenceElement &e = cells_.element;
  const double stokes_packs = CellShape{&e, e.solenoidal_size, e.trace_size()}.storage();
  const double darcy_packs = CellShape{&e, e.velocity_size, 0}.storage();
  return sizeof(Pack) *
         (stokes_packs * cells_.batches(stokes) + darcy_packs * cells_.batches(darcy));
}

void CellOperators::build_stokes(Id batch, Pack *scratch) {
  const ReferenceElement &e = cells_.element;
  const CellParameters &parameters = parameters_[stokes];
  const CellOperator cell = at(stokes, batch);
  const int points = e.cell_rule.size();
  std::array<Pack, 67> viscous;
  std::array<Pack, 10> coupling;
  std::array<Pack, 9> jacobian;
  std::array<Pack, 9> viscous_inverse;
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = cells_.simplex_at(stokes, batch, lane);
    const SimplexGeometry &g = cells_.geometry[simplex];
    const double mu = data_.viscosity[simplex].largest(points);
    const auto metric = gram(g.jacobian, e.dim, false);
    const auto inverse_metric = gram(g.inverse, e.dim, true);
    mobility_range[simplex] = {1 / mu, 1 / mu};
    FactorList to_viscous{viscous.data(), lane};
    FactorList to_coupling{coupling.data(), lane};
    for (int i = 0; i < packed_size(e.dim); ++i)
      to_viscous.add(mu * metric[i] / g.volume, inverse_metric, e.dim);
    to_viscous.add(mu / g.volume);
    for (int side = 0; side < e.sides; ++side) {
      const double area = norm(g.area_normal(side));
      const double length = parameters.penalty_by_diameter ? simplex_diameter(cells_.mesh, simplex)
                                                           : e.dim * g.volume / area;
      const double penalty = cell.penalty[side][lane] = 2 * parameters.penalty * mu * area / length;
      to_viscous.add(penalty / g.volume / g.volume, metric, e.dim);
      to_coupling.add(-penalty / g.volume);
    }
    to_viscous.add(parameters.rate * data_.density[simplex].scalar() / g.volume, metric, e.dim);
    to_coupling.add(mu, inverse_metric, e.dim);
    for (int i = 0; i < 9; ++i) {
      jacobian[i][lane] = g.jacobian[i / 3][i % 3];
      viscous_inverse[i][lane] = mu * g.inverse[i / 3][i % 3];
    }
  }
  Pack *matrix = scratch;
  Pack *contracted = scratch + cells_.tensors.viscous.entries;
  contract(cells_.tensors.viscous, viscous.data(), matrix);
  contract(cells_.tensors.coupling, coupling.data(), contracted);
  finish_coupling(e, cells_.tensors, jacobian.data(), viscous_inverse.data(), contracted,
                  cell.coupling);

  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = cells_.simplex_at(stokes, batch, lane);
    const Sample viscosity = data_.viscosity[simplex];
    const Sample density = parameters.rate > 0 ? data_.density[simplex] : Sample{};
    if (!viscosity.varies() && !density.varies()) continue;
    PointValues mu{};
    PointValues inertia{};
    std::array<double, 4> penalty{};
    for (int q = 0; q < points; ++q) {
      mu[q] = viscosity.scalar(q);
      inertia[q] = parameters.rate * density.scalar(q);
    }
    for (int side = 0; side < e.sides; ++side) penalty[side] = cell.penalty[side][lane];
    varying_stokes_cell(e, cells_.geometry[simplex], mu, inertia, penalty, lane, matrix,
                        cell.coupling);
  }
  keep(stokes, batch, matrix);
  factor(stokes, batch);
  if (!has_default_penalty()) require_coercive(batch, scratch);
}

void CellOperators::build_darcy(Id batch, Pack *scratch, std::vector<double> &mean_permeability) {
  const ReferenceElement &e = cells_.element;
  std::array<Pack, 6> factors;
  std::array<std::array<Mat3, max_cell_points>, lanes> resistivity;
  std::array<bool, lanes> varies{};
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = cells_.simplex_at(darcy, batch, lane);
    const Sample given = data_.conductivity[simplex];
    const Sample viscosity =
        given.quantity->id == SDHDG_PERMEABILITY ? data_.viscosity[simplex] : Sample{};
    varies[lane] = given.varies() || viscosity.varies();
    auto &[least, most] = mobility_range[simplex] = {HUGE_VAL, 0};
    Mat3 mean{};
    for (int q = 0; q < (varies[lane] ? e.cell_rule.size() : 1); ++q) {
      Mat3 mobility = given.tensor(q, e.dim);
      for (int i = 0; i < e.dim; ++i) {
        mean[i] = mean[i] + (varies[lane] ? e.cell_rule.weights[q] : 1.0) * mobility[i];
        if (viscosity) mobility[i] = 1 / viscosity.scalar(q) * mobility[i];
        least = std::min(least, mobility[i][i]);
        most = std::max(most, mobility[i][i]);
      }
      resistivity[lane][q] = pulled_back_resistivity(mobility, cells_.geometry[simplex]);
    }
    for (int a = 0; a < e.dim; ++a) {
      std::copy_n(mean[a].begin(), e.dim,
                  row(mean_permeability, Index{simplex} * e.dim + a, e.dim).begin());
      for (int b = 0; b <= a; ++b) factors[packed(a, b)][lane] = resistivity[lane][0][a][b];
    }
  }
  contract(cells_.tensors.mass, factors.data(), scratch);
  for (int lane = 0; lane < lanes; ++lane) {
    if (varies[lane]) varying_darcy_cell(e, resistivity[lane], lane, scratch);
  }
  keep(darcy, batch, scratch);
  for (int lane = 0; lane < lanes && parameters_[darcy].rate > 0; ++lane) {
    add_storage(cells_.simplex_at(darcy, batch, lane), lane, at(darcy, batch));
  }
  factor(darcy, batch);
}

/// Adds 1 / s to the rows of w. Where there is no storage, a huge entry holds them at the source.
void CellOperators::add_storage(Id simplex, int lane, const CellOperator &cell) const {
  const ReferenceElement &e = cells_.element;
  const int w = e.solenoidal_size;
  const Sample storage = data_.storage[simplex];
  const double most = storage.largest(e.cell_rule.size());
  const double s = parameters_[darcy].rate * cells_.geometry[simplex].volume * most;
  const double inverse = std::min(s > 0 ? 1 / s : HUGE_VAL, 1e60 * cell.factor[packed(w, w)][lane]);
  Table<double> shape;
  if (storage.varies()) {
    PointValues weight{};
    for (int q = 0; q < e.cell_rule.size(); ++q)
      weight[q] = std::max(storage.scalar(q) / most, 1e-10);
    shape = inverse_pressure_mass(e, weight);
  }
  for (int i = 0; i < e.pressure_size; ++i) {
    for (int j = 0; j <= i; ++j) {
      const double entry = storage.varies() ? inverse * shape[i][j] : (i == j ? inverse : 0);
      cell.factor[packed(w + i, w + j)][lane] += entry;
      cell.inverse_storage[i * e.pressure_size + j][lane] = entry;
      cell.inverse_storage[j * e.pressure_size + i][lane] = entry;
    }
  }
}

void CellOperators::keep(Region region, Id batch, const Pack *matrix) const {
  const ReferenceElement &e = cells_.element;
  const CellOperator cell = at(region, batch);
  std::copy_n(matrix, packed_size(shapes_[region].active), cell.factor);
  Pack *out = cell.pressure_rows;
  for (int i = e.solenoidal_size; i < e.velocity_size; ++i) {
    for (int j = 0; j < e.velocity_size; ++j)
      *out++ = matrix[packed(std::max(i, j), std::min(i, j))];
  }
}

void CellOperators::factor(Region region, Id batch) const {
  const unsigned failed = factor_cholesky(shapes_[region].active, at(region, batch).factor);
  if (failed != 0) refuse(region, batch, failed);
}

bool CellOperators::has_default_penalty() const {
  const int k = cells_.element.order;
  return !parameters_[stokes].penalty_by_diameter && parameters_[stokes].penalty >= 10 * k * k;
}

/// The condensed matrix of the facet velocity must have no negative direction. The shift lifts the
/// rigid motions clear of round-off.
void CellOperators::require_coercive(Id batch, Pack *scratch) const {
  const CellShape &shape = shapes_[stokes];
  const CellOperator cell = at(stokes, batch);
  const Index stride = padded(shape.outer());
  Pack *matrix = scratch;
  condense(shape, cell, scratch + stride * stride, matrix);
  for (int i = 0; i < shape.trace; ++i) {
    for (int j = 0; j <= i; ++j) matrix[packed(i, j)] = matrix[i * stride + j];
    for (int side = 0; side < shape.element->sides; ++side)
      matrix[packed(i, i)].v += 1e-8 * cell.penalty[side].v;
  }
  if (const unsigned failed = factor_cholesky(shape.trace, matrix); failed != 0)
    refuse(stokes, batch, failed);
}

void CellOperators::refuse(Region region, Id batch, unsigned failed_lanes) const {
  const std::string cell =
      cells_.describe(cells_.simplex_at(region, batch, std::countr_zero(failed_lanes)));
  if (region == stokes && !has_default_penalty()) {
    fail(SDHDG_ERROR_ILL_POSED, "the penalty is too small for the shape of ", cell,
         ", whose matrix is indefinite; raise the option penalty, or set penalty_length to height");
  }
  fail(SDHDG_ERROR_ACCURACY, "the matrix of ", cell,
       " is not positive definite; the cell is too flat, or its coefficients vary too much in it");
}

}  // namespace sdhdg
