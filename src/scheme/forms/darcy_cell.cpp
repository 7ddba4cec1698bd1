#include "scheme/forms/darcy_cell.hpp"

#include <bit>

#include "core/round_off.hpp"
#include "core/semidefinite.hpp"
#include "core/small_matrix.hpp"
#include "scheme/forms/cell_algebra.hpp"

namespace sdhdg {

/// Through the Cholesky factor of the mobility.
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

namespace {

double trace_of(const Mat3 &m) { return m[0][0] + m[1][1] + m[2][2]; }

/// The trace of J^-1 kappa J^-T.
double greatest_conductance(const Mat3 &mobility, const SimplexGeometry &geometry) {
  double trace = 0;
  for (int a = 0; a < geometry.dim; ++a)
    trace += dot(geometry.inverse[a], mobility * geometry.inverse[a]);
  return trace;
}

}  // namespace

double condition_of(const Mat3 &mobility, const SimplexGeometry &geometry) {
  return trace_of(pulled_back_resistivity(mobility, geometry)) * geometry.volume *
         greatest_conductance(mobility, geometry);
}

/// The tightest direction dominates the resistivity, which so serves as a projector on it.
Mat3 limit_condition(Mat3 &mobility, const SimplexGeometry &geometry) {
  const Mat3 identity = {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
  Mat3 added{};
  // No mobility mends a shape, and trying would make a sliver a short circuit.
  if (condition_of(identity, geometry) > round_off::limited_condition) return added;
  for (int round = 1; round < geometry.dim; ++round) {
    if (condition_of(mobility, geometry) <= round_off::worst_condition) break;

    const Mat3 resistivity =
        pulled_back_resistivity(mobility, {geometry.dim, {}, identity, identity, 1});
    const double size = trace_of(resistivity);
    const double squared_height =
        geometry.volume * trace_of(pulled_back_resistivity(mobility, geometry)) / size;
    const double raise =
        squared_height * greatest_conductance(mobility, geometry) / round_off::limited_condition;
    for (int i = 0; i < geometry.dim; ++i) {
      added[i] = added[i] + raise / size * resistivity[i];
      mobility[i] = mobility[i] + raise / size * resistivity[i];
    }
  }
  return added;
}

Mat3 open_closed_directions(Mat3 &mobility, const SimplexGeometry &geometry, double share,
                            bool is_layered) {
  const unsigned axes = nullity_of(mobility, geometry.dim).axes;
  Mat3 added{};
  if (axes == 0) return added;
  const double conductance = share * greatest_conductance(mobility, geometry);
  const double size = trace_of(mobility);
  const bool is_diagonal = mobility[1][0] == 0 && mobility[2][0] == 0 && mobility[2][1] == 0;
  const double least = is_diagonal ? 0 : 1e3 * round_off::lost_pivot;
  const auto open = [&](const Mat3 &projector, double diagonal) {
    const double amount =
        std::clamp(conductance / greatest_conductance(projector, geometry), least * diagonal, size);
    for (int i = 0; i < geometry.dim; ++i) added[i] = added[i] + amount * projector[i];
  };
  if (is_layered || is_diagonal) {
    for (int i = 0; i < geometry.dim; ++i) {
      Mat3 projector{};
      projector[i][i] = 1;
      if ((axes >> i & 1U) != 0) open(projector, mobility[i][i]);
    }
  } else {
    open(null_projector(mobility, geometry.dim, std::popcount(axes)), size);
  }
  for (int i = 0; i < geometry.dim; ++i) mobility[i] = mobility[i] + added[i];
  return added;
}

void integrate_darcy_cell(const ReferenceElement &e, std::span<const Mat3> resistivity, int lane,
                          Pack *matrix) {
  const Index n = e.scalar_size;
  Dense blocks(e.velocity_size, e.velocity_size);
  for_each_pair(e.dim, [&](int a, int b, int /*ab*/) {
    const Dense mass = weighted_mass(e, [&](int q) { return resistivity[q][a][b]; });
    blocks.block(a * n, b * n, n, n) = mass;
    blocks.block(b * n, a * n, n, n) = mass;
  });
  const auto modes = as_dense(e.velocity_modes);
  store_symmetric_part(product(modes, Dense(product(modes, blocks).transpose())), lane, matrix);
}

DarcyTensor::DarcyTensor(const ReferenceElement &e)
    : dim_(e.dim), tensor_(packed_size(e.velocity_size), packed_size(e.dim)) {
  const Dense identity = Dense::Identity(e.scalar_size, e.scalar_size);
  for_each_pair(e.dim, [&](int a, int b, int ab) {
    set_lower(tensor_, ab, between_components(e, identity, a, b));
  });
}

void DarcyTensor::build(const std::array<Mat3, lanes> &resistivity, Pack *matrix) const {
  std::array<Pack, packed_size(3)> factors;
  for_each_pair(dim_, [&](int a, int b, int ab) {
    for (int lane = 0; lane < lanes; ++lane) factors[ab][lane] = resistivity[lane][a][b];
  });
  contract(tensor_, factors.data(), matrix);
}

void add_storage(const ReferenceElement &e, const Sample &storage, double scale, int lane,
                 const CellOperator &cell) {
  const int w = e.solenoidal_size;
  const double most = storage.largest(e.cell_rule.size());
  const double s = scale * most;
  const double inverse =
      std::min(s > 0 ? 1 / s : HUGE_VAL, round_off::no_storage * cell.factor[packed(w, w)][lane]);
  Dense shape;
  if (storage.varies()) {
    const auto share = [&](int q) {
      return std::max(storage.scalar(q) / most, round_off::least_storage_share);
    };
    shape = weighted_mass(e, share).topLeftCorner(e.pressure_size, e.pressure_size);
    invert_positive_definite(shape.data(), e.pressure_size);
  }
  for_each_pair(e.pressure_size, [&](int i, int j, int /*ij*/) {
    const double entry = storage.varies() ? inverse * shape(i, j) : (i == j ? inverse : 0);
    cell.factor[packed(w + i, w + j)][lane] += entry;
    cell.inverse_storage[i * e.pressure_size + j][lane] = entry;
    cell.inverse_storage[j * e.pressure_size + i][lane] = entry;
  });
}

}  // namespace sdhdg
