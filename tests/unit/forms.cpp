// The cells' forms: reference tensors against plain quadrature of the formulas, and the kernels
// against dense algebra.
#include <doctest/doctest.h>

#include <cmath>

#include "scheme/forms/darcy_cell.hpp"
#include "scheme/forms/stokes_cell.hpp"
#include "support/meshes.hpp"

using namespace sdhdg;

namespace {

using Numbers = std::vector<double>;
using Packs = std::vector<Pack>;

constexpr double viscosity = 0.7, density = 1.3, rate = 2;

Numbers random_numbers(int count, unsigned seed) {
  support::Random random(seed);
  Numbers numbers(count);
  for (double &number : numbers) number = random.between(-1, 1);
  return numbers;
}

Packs in_all_lanes(const Numbers &numbers) {
  Packs packs(numbers.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) packs[i].v += numbers[i];
  return packs;
}

/// x^T A x for one lane of a packed matrix.
double quadratic_form(const Pack *matrix, const Numbers &x, int lane) {
  double sum = 0;
  for (int i = 0; i < count_of(x); ++i) {
    for (int j = 0; j <= i; ++j) sum += (i == j ? 1 : 2) * x[i] * x[j] * matrix[packed(i, j)][lane];
  }
  return sum;
}

double double_dot(const Mat3 &a, const Mat3 &b) {
  return dot(a[0], b[0]) + dot(a[1], b[1]) + dot(a[2], b[2]);
}

Mat3 symmetric_product(const Vec3 &a, const Vec3 &b) {
  Mat3 m{};
  for (int i = 0; i < 3; ++i) m[i] = 0.5 * (a[i] * b + b[i] * a);
  return m;
}

void add(Mat3 &sum, double factor, const Mat3 &m) {
  for (int i = 0; i < 3; ++i) sum[i] = sum[i] + factor * m[i];
}

/// A skewed cell with a random velocity, which is read point by point.
struct Specimen {
  Specimen(int dim, int order)
      : e(dim, order),
        geometry(
            simplex_geometry({Vec3{0.1, 0, 0}, {2, 0.3, 0}, {0.4, 0.7, 0}, {0.5, 0.2, -1.1}}, dim)),
        coefficients(random_numbers(e.velocity_size, 1)),
        cartesian(e.velocity_size) {
    for (int v = 0; v < e.velocity_size; ++v) {
      for (int entry = 0; entry < e.velocity_size; ++entry) {
        for (int i = 0; i < dim; ++i) {
          cartesian[i * e.scalar_size + entry % e.scalar_size] +=
              coefficients[v] * e.velocity_modes[v][entry] *
              geometry.jacobian[i][entry / e.scalar_size] / geometry.volume;
        }
      }
    }
  }

  [[nodiscard]] Vec3 mode(int n) const {
    Vec3 value{};
    for (int i = 0; i < e.dim; ++i) value[i] = cartesian[i * e.scalar_size + n];
    return value;
  }
  [[nodiscard]] Numbers basis(const Vec3 &xi) const {
    Numbers values(e.scalar_size);
    e.basis.evaluate(xi, values.data());
    return values;
  }
  [[nodiscard]] Vec3 velocity(const Vec3 &xi) const {
    const Numbers values = basis(xi);
    Vec3 sum{};
    for (int n = 0; n < e.scalar_size; ++n) sum = sum + values[n] * mode(n);
    return sum;
  }
  [[nodiscard]] Mat3 strain(const Vec3 &xi) const {
    std::array<Vec3, max_basis_size> slopes{};
    e.basis.differentiate(xi, slopes.data());
    Mat3 sum{};
    for (int n = 0; n < e.scalar_size; ++n)
      add(sum, 1, symmetric_product(mode(n), transposed_times(geometry.inverse, slopes[n])));
    return sum;
  }

  /// a_h^s(u, u), term by term.
  [[nodiscard]] double stokes_energy(const CellShape &shape, const StokesCell &cell,
                                     const Numbers &trace) const {
    double energy = 0;
    for (int q = 0; q < e.cell_rule.size(); ++q) {
      const Vec3 &xi = e.cell_rule.points[q];
      energy += geometry.volume * e.cell_rule.weights[q] *
                (2 * viscosity * double_dot(strain(xi), strain(xi)) +
                 rate * density * dot(velocity(xi), velocity(xi)));
    }
    std::vector<Mat3> lifting(e.pressure_size);
    for (int point = 0; point < e.sides * e.facet_rule.size(); ++point) {
      const int side = point % e.sides, q = point / e.sides;
      const Vec3 xi = point_on_side(e.dim, side, e.facet_rule.points[q]);
      Vec3 jump = velocity(xi);
      for (int m = 0; m < e.facet_size; ++m)
        jump = jump - e.node_values[q][m] *
                          to_vec3(&trace[shape.layout->side_nodes[side][m] * e.dim], e.dim);
      const Vec3 normal = e.facet_rule.weights[q] * geometry.area_normal(side);
      energy += e.facet_rule.weights[q] * cell.penalty[side] * dot(jump, jump) -
                4 * viscosity * dot(strain(xi) * normal, jump);
      for (int l = 0; l < e.pressure_size; ++l)
        add(lifting[l], basis(xi)[l] / geometry.volume, symmetric_product(jump, normal));
    }
    if (!shape.is_lifted) return energy;
    for (const Mat3 &l : lifting) energy += 2 * viscosity * geometry.volume * double_dot(l, l);
    return energy;
  }

  ReferenceElement e;
  SimplexGeometry geometry;
  Numbers coefficients;
  Numbers cartesian;  // [dim][scalar]
};

/// Lane 0 has the reference tensors' matrices, and lane 1 those of the definition.
struct StokesMatrices {
  StokesMatrices(const Specimen &specimen, TraceLayout::Nodes nodes, bool is_lifted)
      : layout(specimen.e, nodes),
        shape{&specimen.e, specimen.e.velocity_size, &layout, is_lifted},
        cell{&specimen.geometry,
             {nullptr, &viscosity, 1},
             {nullptr, &density, 1},
             rate,
             side_penalties(specimen.geometry, is_lifted ? 0.1 : 400, viscosity, 0)},
        memory(shape.storage()),
        out(shape, memory.data()),
        matrix(padded(packed_size(shape.active))),
        scratch(Index{padded(shape.outer())} * shape.active),
        trace(random_numbers(shape.trace(), 2)),
        response(Response::size(shape)) {
    StokesTensors(shape).build({cell, cell, cell, cell}, matrix.data(), out, scratch.data());
    integrate_stokes_cell(shape, cell, 1, matrix.data(), out);
    for (int side = 0; side < specimen.e.sides; ++side) out.penalty[side].v += cell.penalty[side];
  }

  /// B^T c + D ubar.
  const Pack *momentum(const Numbers &velocity, const Numbers &facet_velocity) {
    cell_response(shape, out, in_all_lanes(velocity).data(), in_all_lanes(facet_velocity).data(),
                  response.data());
    return &response[Response::momentum(*shape.element)];
  }
  double work(const Numbers &velocity, const Numbers &facet_velocity, int lane) {
    const Pack *force = momentum(velocity, facet_velocity);
    double sum = 0;
    for (int i = 0; i < shape.trace(); ++i) sum += trace[i] * force[i][lane];
    return sum;
  }

  TraceLayout layout;
  CellShape shape;
  StokesCell cell;
  Packs memory;
  CellOperator out;
  Packs matrix, scratch;
  Numbers trace;
  Packs response;
};

template <class Check>
void for_each_stokes_form(const Check &check) {
  for (const int dim : {2, 3}) {
    for (int order = 1; order <= (dim == 2 ? max_order(2) : 3); ++order) {
      const Specimen specimen(dim, order);
      for (int variant = 0; variant < 4; ++variant) {
        INFO(dim, "D, order ", order, ", variant ", variant);
        StokesMatrices matrices(specimen, TraceLayout::Nodes{variant % 2}, variant >= 2);
        check(specimen, matrices);
      }
    }
  }
}

doctest::Approx near(double value) { return doctest::Approx(value).epsilon(1e-11); }

}  // namespace

TEST_CASE("the tensors and the definition of a_h^s are its formula") {
  for_each_stokes_form([](const Specimen &specimen, StokesMatrices &m) {
    const double energy = specimen.stokes_energy(m.shape, m.cell, m.trace);
    for (const int lane : {0, 1}) {
      CHECK(quadratic_form(m.matrix.data(), specimen.coefficients, lane) +
                m.work(specimen.coefficients, m.trace, lane) +
                m.work(specimen.coefficients, Numbers(m.trace.size()), lane) ==
            near(energy));
    }
  });
}

TEST_CASE("the tractions on a cell's sides are its momentum, however the viscosity varies") {
  for_each_stokes_form([](const Specimen &specimen, StokesMatrices &m) {
    const ReferenceElement &e = specimen.e;
    Numbers varying = random_numbers(e.cell_rule.size(), 3);
    for (double &value : varying) value += 1.5;
    m.cell.viscosity = {nullptr, varying.data(), 1, 1};
    integrate_stokes_cell(m.shape, m.cell, 0, m.matrix.data(), m.out);
    std::vector<Vec3> trace;
    for (int i = 0; i < m.shape.trace(); i += e.dim) trace.push_back(to_vec3(&m.trace[i], e.dim));
    double work = 0;
    for (int side = 0; side < e.sides; ++side) {
      std::array<Vec3, max_facet_basis_size> moments{};
      viscous_traction(m.shape, m.cell, specimen.cartesian.data(), trace.data(), side,
                       moments.data());
      for (int n = 0; n < e.facet_size; ++n)
        work += dot(moments[n], trace[m.layout.side_nodes[side][n]]);
    }
    CHECK(work == near(m.work(specimen.coefficients, m.trace, 0)));
  });
}

TEST_CASE("the condensed matrix is the response of the cell's solution") {
  for_each_stokes_form([](const Specimen &specimen, StokesMatrices &m) {
    const ReferenceElement &e = specimen.e;
    // The memory keeps its layout, and only the solenoidal block is factored.
    m.shape.active = e.solenoidal_size;
    std::copy_n(m.matrix.begin(), packed_size(m.shape.active), m.out.factor);
    REQUIRE(factor_cholesky(m.shape.active, m.out.factor) == 0);
    const Index stride = padded(m.shape.outer());
    Packs condensed(stride * stride);
    condense(m.shape, m.out, m.scratch.data(), condensed.data());

    const Numbers x = random_numbers(m.shape.outer(), 4);
    const Packs outer = in_all_lanes(x);
    Packs velocity(e.velocity_size), pressure(e.pressure_size);
    add_cell_solution(m.shape, m.out, {nullptr, nullptr, nullptr, outer.data()}, velocity.data(),
                      pressure.data());
    cell_response(m.shape, m.out, velocity.data(), outer.data(), m.response.data());
    for (int i = 0; i < m.shape.outer(); ++i) {
      double product = 0;
      double size = 0;
      for (int j = 0; j < m.shape.outer(); ++j) {
        const double term = condensed[std::max(i, j) * stride + std::min(i, j)][0] * x[j];
        product += term;
        size += std::abs(term);
      }
      const int at = i < m.shape.trace() ? Response::momentum(e) + i
                                         : Response::flux(e, 0) + i - m.shape.trace();
      CHECK(std::abs(m.response[at][0] - product) < 1e-11 * size);
    }
  });
}

TEST_CASE("Cholesky's method names the lanes that are not positive definite") {
  Packs matrix = in_all_lanes({4, 2, 5});
  matrix[2][1] = 0.5;
  matrix[0][3] = NAN;
  CHECK(factor_cholesky(2, matrix.data()) == 0b1010);
  CHECK(Numbers{matrix[0][0], matrix[1][0], matrix[2][0]} == Numbers{0.5, 1, 0.5});
}

TEST_CASE("the tensor and the definition of a_h^d are its formula") {
  const Mat3 mobility = {Vec3{2, 1, 0}, Vec3{1, 1, 0}, Vec3{0, 0, 4}};
  const Mat3 inverse = {Vec3{1, -1, 0}, Vec3{-1, 2, 0}, Vec3{0, 0, 0.25}};
  for (const int dim : {2, 3}) {
    for (int order = 1; order <= max_order(dim); ++order) {
      INFO(dim, "D, order ", order);
      const Specimen specimen(dim, order);
      const ReferenceElement &e = specimen.e;
      double energy = 0;
      for (int q = 0; q < e.cell_rule.size(); ++q) {
        const Vec3 u = specimen.velocity(e.cell_rule.points[q]);
        energy += specimen.geometry.volume * e.cell_rule.weights[q] * dot(u, inverse * u);
      }
      const Mat3 pulled_back = pulled_back_resistivity(mobility, specimen.geometry);
      const DarcyTensor tensor(e);
      Packs matrix(tensor.matrix_size());
      tensor.build({pulled_back, pulled_back, pulled_back, pulled_back}, matrix.data());
      integrate_darcy_cell(e, std::vector(e.cell_rule.size(), pulled_back), 1, matrix.data());
      for (const int lane : {0, 1})
        CHECK(quadratic_form(matrix.data(), specimen.coefficients, lane) == near(energy));
    }
  }
}
