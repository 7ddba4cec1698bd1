// The solution's polynomials in one simplex, from the values of the basis at a point.
#pragma once

#include "mesh/geometry.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

/// The sum of coefficients[m] * basis[m]. `basis` may be longer, since P_(k-1) leads P_k.
inline double expand(std::span<const double> coefficients, const double *basis) {
  double sum = 0;
  for (std::size_t m = 0; m < coefficients.size(); ++m) sum += coefficients[m] * basis[m];
  return sum;
}

/// A view of a solution, which must outlive it.
class Fields {
 public:
  explicit Fields(const Solution &solution)
      : solution_(solution),
        dim_(solution.dim()),
        velocity_size_(solution.velocity_size()),
        pressure_size_(solution.pressure_size()) {}

  [[nodiscard]] std::span<const double> velocity_coefficients(Id simplex, int component) const {
    return row(solution_.velocity, Index{simplex} * dim_ + component, velocity_size_);
  }
  [[nodiscard]] std::span<const double> pressure_coefficients(Id simplex) const {
    return row(solution_.pressure, simplex, pressure_size_);
  }

  [[nodiscard]] Vec3 velocity(Id simplex, const double *basis) const {
    Vec3 value{};
    for (int i = 0; i < dim_; ++i) value[i] = expand(velocity_coefficients(simplex, i), basis);
    return value;
  }
  [[nodiscard]] double pressure(Id simplex, const double *basis) const {
    const double value = expand(pressure_coefficients(simplex), basis);
    if (solution_.pressure_detail.empty()) return value;
    return value + expand(row(solution_.pressure_detail, simplex, velocity_size_ - pressure_size_),
                          basis + pressure_size_);
  }
  /// [i][j] = du_i/dx_j, from the basis's gradients in reference coordinates.
  [[nodiscard]] Mat3 velocity_gradient(Id simplex, const SimplexGeometry &geometry,
                                       const Vec3 *gradients) const {
    Mat3 gradient{};
    for (int i = 0; i < dim_; ++i) {
      const auto coefficients = velocity_coefficients(simplex, i);
      Vec3 reference{};
      for (int m = 1; m < velocity_size_; ++m)
        reference = reference + coefficients[m] * gradients[m];
      gradient[i] = transposed_times(geometry.inverse, reference);
    }
    return gradient;
  }

 private:
  const Solution &solution_;
  int dim_;
  int velocity_size_;
  int pressure_size_;
};

/// [point][basis.size()]
inline std::vector<double> basis_table(const Basis &basis, std::span<const Vec3> points) {
  std::vector<double> table(points.size() * basis.size());
  for (Id i = 0; i < count_of(points); ++i) {
    basis.evaluate(points[i], row(table, i, basis.size()).data());
  }
  return table;
}

/// Stores a vector as row i of a [][dim] array.
inline void store_row(std::span<double> array, Index i, int dim, const Vec3 &value) {
  for (int j = 0; j < dim; ++j) array[i * dim + j] = value[j];
}

inline const char *region_name(int region) { return region == SDHDG_STOKES ? "Stokes" : "Darcy"; }

}  // namespace sdhdg
