#include "scheme/operators/cell_operators.hpp"

#include <bit>

#include "core/round_off.hpp"

namespace sdhdg {
namespace {

/// The paper's penalty, which makes its form stable on any shape if h is the height.
double usual_penalty(int order) { return 10.0 * order * order; }

/// beta of the lifted form under the usual penalty. On round cells it is near the value that gives
/// the least error in the velocity. It must be small on flat cells, which would lock, and over a
/// tight curved bed, which feels the noise that it puts into the pressure.
double lifted_penalty(const Spaces &spaces, Id simplex) {
  // Order 1 has no parabola, so the penalty carries the friction of a thin layer.
  if (spaces.element.order == 1) return 1;
  constexpr double least = 0.1;
  if (spaces.conditions.has_mean_flux) return least;
  const double on_round_cells = (spaces.element.dim == 2 ? 1 : 0.2) * spaces.element.order;
  return std::max(least, on_round_cells * std::min(1.0, 4 / spaces.cells.flatness(simplex)));
}

}  // namespace

CellOperators::CellOperators(const Spaces &spaces, const SampledData &data)
    : mobility_range(spaces.cells.mesh.simplex_count()),
      spaces_(spaces),
      data_(data),
      darcy_shape_{&spaces.element, spaces.element.solenoidal_size},
      darcy_tensor_(spaces.element) {
  for (const auto nodes : {TraceLayout::shared, TraceLayout::by_side}) {
    stokes_shapes_[nodes] = {&spaces.element, spaces.element.solenoidal_size,
                             &spaces.cells.layouts[nodes], spaces.conditions.is_lifted};
  }
}

Index CellOperators::packs_before(Region region, Id batch) const {
  if (region == darcy) return Index{batch} * darcy_shape_.storage();
  const Index shared = std::min(batch, spaces_.batches.first_by_side);
  return shared * stokes_shapes_[TraceLayout::shared].storage() +
         (batch - shared) * stokes_shapes_[TraceLayout::by_side].storage();
}

double CellOperators::bytes() const {
  const CellShape with_storage{&spaces_.element, spaces_.element.velocity_size};
  const Index packs = packs_before(stokes, spaces_.batches.count(stokes)) +
                      Index{with_storage.storage()} * spaces_.batches.count(darcy);
  return static_cast<double>(packs) * sizeof(Pack);
}

double CellOperators::resistance_behind(const RimFacet &facet) const {
  const Id simplex = facet.simplex[darcy];
  const double height =
      spaces_.element.dim * spaces_.cells.geometry[simplex].volume / facet.geometry.area;
  return height / mobility_range[simplex][1];
}

void CellOperators::build(Region region, const CellParameters &parameters, ThreadPool &pool) {
  parameters_[region] = parameters;
  region == stokes ? build_stokes(pool) : build_darcy(pool);
}

void CellOperators::build_stokes(ThreadPool &pool) {
  const Id count = spaces_.batches.count(stokes);
  if (count == 0) return;
  for (const Id batch : {0, count - 1}) {
    auto &tensors = stokes_tensors_[spaces_.batches.layout_of(batch)];
    if (!tensors) tensors.emplace(shape(stokes, batch));
  }
  const std::size_t bytes = sizeof(Pack) * packs_before(stokes, count);
  memory_[stokes].reserve(bytes, bytes);
  const int size = spaces_.element.velocity_size;
  const Index outer = padded(largest_shape(stokes).outer());
  scratch_.assign(pool.size(), padded(packed_size(size)) + outer * (outer + size));
  pool.for_each(count, [&](Id batch, int thread) { build_stokes_batch(batch, scratch_[thread]); });
}

void CellOperators::build_darcy(ThreadPool &pool) {
  const ReferenceElement &e = spaces_.element;
  const Id count = spaces_.batches.count(darcy);
  darcy_shape_.active = parameters_[darcy].rate > 0 ? e.velocity_size : e.solenoidal_size;
  const std::size_t bytes = sizeof(Pack) * packs_before(darcy, count);
  memory_[darcy].reserve(bytes, bytes);
  scratch_.assign(pool.size(), darcy_tensor_.matrix_size());
  std::vector<double> means(Index{spaces_.cells.mesh.simplex_count()} * e.dim * e.dim);
  std::vector<double> conditions(count + 1);
  pool.for_each(count, [&](Id batch, int thread) {
    conditions[batch] = build_darcy_batch(batch, scratch_[thread], means);
  });
  worst_condition_ = std::ranges::max(conditions);
  permeability = std::make_shared<const std::vector<double>>(std::move(means));
}

StokesCell CellOperators::stokes_cell(Id simplex) const {
  const CellParameters &parameters = parameters_[stokes];
  const ReferenceElement &e = spaces_.element;
  const SimplexGeometry &geometry = spaces_.cells.geometry[simplex];
  const Sample viscosity = data_.viscosity[simplex];
  const double beta = spaces_.conditions.is_lifted ? lifted_penalty(spaces_, simplex) *
                                                         parameters.penalty / usual_penalty(e.order)
                                                   : parameters.penalty;
  const double diameter =
      parameters.penalty_by_diameter ? simplex_diameter(spaces_.cells.mesh, simplex) : 0;
  return {&geometry,
          viscosity,
          parameters.rate > 0 ? data_.density[simplex] : Sample{},
          parameters.rate,
          side_penalties(geometry, beta, viscosity.largest(e.cell_rule.size()), diameter),
          data_.brinkman_drag[simplex]};
}

void CellOperators::build_stokes_batch(Id batch, Pack *scratch) {
  const ReferenceElement &e = spaces_.element;
  const CellOperator out = at(stokes, batch);
  std::array<StokesCell, lanes> cells;
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = spaces_.batches.simplex_at(stokes, batch, lane);
    cells[lane] = stokes_cell(simplex);
    const double mu = cells[lane].viscosity.largest(e.cell_rule.size());
    mobility_range[simplex] = {1 / mu, 1 / mu};
    for (int side = 0; side < e.sides; ++side) out.penalty[side][lane] = cells[lane].penalty[side];
  }

  const StokesTensors &tensors = *stokes_tensors_[spaces_.batches.layout_of(batch)];
  Pack *matrix = scratch;
  tensors.build(cells, matrix, out, scratch + tensors.matrix_size());
  for (int lane = 0; lane < lanes; ++lane) {
    if (cells[lane].varies())
      integrate_stokes_cell(shape(stokes, batch), cells[lane], lane, matrix, out);
  }
  keep(stokes, batch, matrix);
  factor(stokes, batch);
  if (!penalty_is_safe()) require_coercive(batch, scratch);
}

Mat3 CellOperators::mobility_at(Id simplex, int point) const {
  const Sample given = data_.conductivity[simplex];
  Mat3 mobility = given.tensor(point, spaces_.element.dim);
  if (mobility == Mat3{}) {
    for (int i = 0; i < spaces_.element.dim; ++i) mobility[i][i] = round_off::no_permeability;
    return mobility;
  }
  if (given.quantity->id != SDHDG_PERMEABILITY) return mobility;
  for (Vec3 &entries : mobility) entries = 1 / data_.viscosity[simplex].scalar(point) * entries;
  return mobility;
}

Mat3 CellOperators::open_closed(Id simplex, Mat3 &mobility) const {
  const double share = parameters_[darcy].limits_condition ? round_off::closed_share_at_first
                                                           : round_off::closed_share;
  return open_closed_directions(mobility, spaces_.cells.geometry[simplex], share,
                                !spaces_.cells.mesh.height_gradients.empty());
}

double CellOperators::build_darcy_batch(Id batch, Pack *scratch,
                                        std::vector<double> &mean_permeability) {
  double worst = 0;
  const ReferenceElement &e = spaces_.element;
  std::array<Mat3, lanes> first;
  std::array<std::array<Mat3, max_cell_points>, lanes> resistivity;
  std::array<bool, lanes> varies{};
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = spaces_.batches.simplex_at(darcy, batch, lane);
    const Sample given = data_.conductivity[simplex];
    const Sample viscosity =
        given.quantity->id == SDHDG_PERMEABILITY ? data_.viscosity[simplex] : Sample{};
    varies[lane] = given.varies() || viscosity.varies();
    auto &[least, most] = mobility_range[simplex] = {HUGE_VAL, 0};
    Mat3 mean{};
    for (int q = 0; q < (varies[lane] ? e.cell_rule.size() : 1); ++q) {
      const Mat3 tensor = given.tensor(q, e.dim);
      Mat3 mobility = mobility_at(simplex, q);
      if (given.components > 1 && open_closed(simplex, mobility) != Mat3{}) worst = HUGE_VAL;
      const double condition = condition_of(mobility, spaces_.cells.geometry[simplex]);
      worst = std::max(worst, condition);
      if (parameters_[darcy].limits_condition && condition > round_off::worst_condition)
        limit_condition(mobility, spaces_.cells.geometry[simplex]);
      for (int i = 0; i < e.dim; ++i) {
        mean[i] = mean[i] + (varies[lane] ? e.cell_rule.weights[q] : 1.0) * tensor[i];
        least = std::min(least, mobility[i][i]);
        most = std::max(most, mobility[i][i]);
      }
      resistivity[lane][q] = pulled_back_resistivity(mobility, spaces_.cells.geometry[simplex]);
    }
    for (int a = 0; a < e.dim; ++a) {
      std::copy_n(mean[a].begin(), e.dim,
                  row(mean_permeability, Index{simplex} * e.dim + a, e.dim).begin());
    }
    if (darcy_tangent != nullptr && darcy_tangent->add_to(simplex, varies[lane], resistivity[lane]))
      varies[lane] = true;
    first[lane] = resistivity[lane][0];
  }
  darcy_tensor_.build(first, scratch);
  for (int lane = 0; lane < lanes; ++lane) {
    if (varies[lane]) integrate_darcy_cell(e, resistivity[lane], lane, scratch);
  }
  keep(darcy, batch, scratch);
  if (darcy_shape_.has_storage()) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Id simplex = spaces_.batches.simplex_at(darcy, batch, lane);
      add_storage(e, data_.storage[simplex],
                  parameters_[darcy].rate * spaces_.cells.geometry[simplex].volume, lane,
                  at(darcy, batch));
    }
  }
  factor(darcy, batch);
  return worst;
}

void CellOperators::keep(Region region, Id batch, const Pack *matrix) const {
  const ReferenceElement &e = spaces_.element;
  const CellOperator cell = at(region, batch);
  std::copy_n(matrix, packed_size(shape(region, batch).active), cell.factor);
  Pack *out = cell.pressure_rows;
  for (int i = e.solenoidal_size; i < e.velocity_size; ++i) {
    for (int j = 0; j < e.velocity_size; ++j)
      *out++ = matrix[packed(std::max(i, j), std::min(i, j))];
  }
}

void CellOperators::factor(Region region, Id batch) const {
  const unsigned failed = factor_cholesky(shape(region, batch).active, at(region, batch).factor);
  if (failed != 0) refuse(region, batch, failed);
}

bool CellOperators::penalty_is_safe() const {
  const CellParameters &parameters = parameters_[stokes];
  return spaces_.conditions.is_lifted ||
         (!parameters.penalty_by_diameter &&
          parameters.penalty >= usual_penalty(spaces_.element.order));
}

/// The condensed matrix of the facet velocity must have no negative direction. The shift lifts the
/// rigid motions clear of round-off.
void CellOperators::require_coercive(Id batch, Pack *scratch) const {
  const CellShape &shape = this->shape(stokes, batch);
  const CellOperator cell = at(stokes, batch);
  const Index stride = padded(shape.outer());
  Pack *matrix = scratch;
  condense(shape, cell, scratch + stride * stride, matrix);
  for (int i = 0; i < shape.trace(); ++i) {
    for (int j = 0; j <= i; ++j) matrix[packed(i, j)] = matrix[i * stride + j];
    for (int side = 0; side < shape.element->sides; ++side)
      matrix[packed(i, i)].v += round_off::rigid_motion_shift * cell.penalty[side].v;
  }
  if (const unsigned failed = factor_cholesky(shape.trace(), matrix); failed != 0)
    refuse(stokes, batch, failed);
}

void CellOperators::refuse(Region region, Id batch, unsigned failed_lanes) const {
  const std::string cell = spaces_.cells.describe(
      spaces_.batches.simplex_at(region, batch, std::countr_zero(failed_lanes)));
  if (region == stokes && !penalty_is_safe()) {
    fail(SDHDG_ERROR_ILL_POSED, "the penalty is too small for the shape of ", cell,
         ", whose matrix is indefinite; raise the option penalty, or set penalty_length to height");
  }
  fail(SDHDG_ERROR_ACCURACY, "the matrix of ", cell,
       " is not positive definite; the cell is too flat, or its coefficients are too anisotropic "
       "or vary too much in it");
}

}  // namespace sdhdg
