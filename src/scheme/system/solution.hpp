// Everything that the results are read from.
#pragma once

#include "element/basis.hpp"
#include "problem/domain.hpp"
#include "problem/level_states.hpp"

namespace sdhdg {

/// Polynomials are coefficients in Basis, on the reference coordinates of mesh/geometry.hpp.
/// "Rim" arrays follow Domain::rim_facets, with n out of the domain or from Stokes into Darcy.
/// Values on a facet that two ranks share are complete on both.
struct Solution : LevelStates {
  std::shared_ptr<const Domain> domain;
  int order = 0;
  double time = 0;

  std::vector<double> velocity;  // [simplex][dim][velocity_size]: Cartesian components
  std::vector<double> pressure;  // [simplex][pressure_size]
  /// [simplex][pressure_size]: integrals of q - S dp/dt, wells included, against the basis. They
  /// are those of div u.
  std::vector<double> divergence;
  std::vector<double> well_rate;     // [simplex]: the wells' part of the first integral
  std::vector<double> storage_rate;  // [simplex]: the integral of S dp/dt

  /// [facet]: out of its first simplex. On the interface it is the Darcy side's.
  std::vector<double> facet_flux;
  std::vector<double> facet_pressure;  // [facet][2]: the means of the Stokes and the Darcy side

  std::vector<double> rim_traction;   // [rim][dim]: the mean of sigma n
  std::vector<double> rim_slip;       // [rim][dim]: the mean tangential velocity
  std::vector<double> rim_flux_jump;  // [rim][facet_size]: u_stokes.n - u_darcy.n as prescribed

  /// [simplex][velocity_size - pressure_size]: the pressure's next coefficients, where there are
  /// bores, and at order 1 under a body force, whose pressure a constant would miss. Else empty.
  std::vector<double> pressure_detail;

  /// [simplex][dim][dim]: the mean of K or of kappa, whichever the host gave; 0 in Stokes cells.
  std::shared_ptr<const std::vector<double>> permeability;
  std::vector<std::pair<int, double>> wells;  // (number, rate)

  [[nodiscard]] int dim() const { return domain->mesh.dim; }
  [[nodiscard]] int velocity_size() const { return basis_size(dim(), order); }
  [[nodiscard]] int pressure_size() const { return basis_size(dim(), order - 1); }
  [[nodiscard]] int facet_size() const { return basis_size(dim() - 1, order); }

  /// The arrays that are linear in the loads, in the order of the snapshot format.
  template <class Self>
  static auto linear_arrays(Self &self) {
    return std::array{&self.velocity,       &self.pressure,     &self.divergence,
                      &self.well_rate,      &self.storage_rate, &self.facet_flux,
                      &self.facet_pressure, &self.rim_traction, &self.rim_slip,
                      &self.rim_flux_jump};
  }
  /// Sizes those arrays for a domain and order, and zeroes them.
  void reset(std::shared_ptr<const Domain> new_domain, int new_order);
};

}  // namespace sdhdg
