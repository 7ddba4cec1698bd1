// Forchheimer's term (F |u| u, v) in Darcy cells. Its tangent F (|u| I + u u^T / |u|) is a
// symmetric resistivity, so the cells and the matrix are built as ever.
#pragma once

#include "nonlinear/linearization.hpp"
#include "scheme/operators/cell_operators.hpp"

namespace sdhdg {

class Forchheimer final : public ResistivityTangent {
 public:
  Forchheimer(const Spaces &spaces, const SampledData &data, const CellOperators &operators)
      : spaces_(spaces), data_(data), operators_(operators) {}

  [[nodiscard]] double bytes() const;
  void allocate();
  /// velocity: [velocity]. The cells' operators must then be built again.
  void linearize(Id batch, const Linearization &how, const Pack *velocity);
  /// force = T u - N(u).
  void find_remainder(Id batch, const Pack *velocity, Pack *force) const;

  bool add_to(Id simplex, bool varies, std::span<Mat3> resistivity) const override;

 private:
  /// The tangent at a point is friction I + along along^T.
  struct Tangent {
    double friction = 0;
    Vec3 along{};
  };
  using PointValues = std::array<std::array<Pack, max_cell_points>, 3>;  // [a][cell point]

  void evaluate(const Pack *velocity, PointValues &values) const;
  [[nodiscard]] Vec3 velocity_at(const PointValues &values, Id simplex, int lane, int point) const;

  const Spaces &spaces_;
  const SampledData &data_;
  const CellOperators &operators_;
  Table<Tangent> tangents_;  // [position, in whole batches][cell point]
};

}  // namespace sdhdg
