// The linear problem that stands in for the nonlinear one.
//
// With L the linear terms and N the others, it is (L + T) u = f + g, where T is a tangent of N and
// g = T w - N(w) is the remainder at a flow w. If its solution is w, that solves L u + N(u) = f,
// however old T is. Its equations of mass are those of L, so every solution conserves mass.
#pragma once

#include "nonlinear/flow_space.hpp"
#include "nonlinear/forchheimer.hpp"
#include "nonlinear/stokes_terms.hpp"
#include "nonlinear/tangent_cells.hpp"

namespace sdhdg {

class LinearModel {
 public:
  /// The operators use its tangents from here on.
  LinearModel(const Spaces &spaces, const SampledData &data, CellOperators &operators,
              const FlowSpace &space, ThreadPool &pool);

  [[nodiscard]] double bytes() const;
  /// Takes in new coefficients. Collective.
  void update();
  /// Remembers f.
  void take_loads(const Loads &loads);

  /// Sets T. Returns false if that leaves a cell singular. Collective.
  [[nodiscard]] bool linearize(const Flow &flow, const Linearization &how);
  /// Makes the loads f + g, or f alone for a null flow.
  void load(const Flow *flow, double inertia, Loads &loads);
  /// By how much that has raised Loads::force.
  [[nodiscard]] const std::array<Table<Pack>, 2> &added_force() const { return added_; }
  /// Makes State::momentum that of the true stresses, from which the tractions are recovered.
  void restore_momentum(const Flow &flow, State &state);

 private:
  void find_remainder(const Flow &flow, double inertia, bool with_rim);

  const Spaces &spaces_;
  const FlowSpace &space_;
  ThreadPool &pool_;
  StokesTerms terms_;
  TangentCells cells_;
  Forchheimer forchheimer_;
  Table<Pack> scratch_;  // [thread][]

  std::array<Table<Pack>, 2> given_force_;  // of f, as in Loads
  std::vector<Vec3> given_node_force_;
  std::array<Table<Pack>, 2> remainder_;  // [region][batch][]: g, as a force of StokesTerms
  std::vector<Vec3> node_remainder_;      // [node], Cartesian
  std::array<Table<Pack>, 2> loaded_;     // [region][batch][velocity]: the g in the loads
  std::array<Table<Pack>, 2> added_;
};

}  // namespace sdhdg
