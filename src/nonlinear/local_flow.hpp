// A batch of Stokes cells as the nonlinear forms see it.
#pragma once

#include "element/trace_layout.hpp"
#include "nonlinear/linearization.hpp"
#include "scheme/local/pack.hpp"

namespace sdhdg {

/// What the forms need of the element, beyond its own tables.
struct PointTables {
  explicit PointTables(const ReferenceElement &element);

  std::array<Table<double>, 3> slopes;       // [a][cell point][scalar]: d phi / d xi_a
  std::array<Table<double>, 4> side_values;  // [side][facet point][scalar]
};

/// Its "functions" are the cell's scalar basis, and then the nodes of the facet velocity. Vectors
/// are [function][dim] and Cartesian. A form adds to `force`, and to `tangent` unless that is null.
struct LocalFlow {
  const ReferenceElement &element;
  const PointTables &tables;
  const TraceLayout &layout;
  Linearization how;
  const Pack *velocity;
  Pack *force;
  Pack *tangent;  // [size][size]

  Pack volume{};
  std::array<std::array<Pack, 3>, 3> inverse{};      // as in SimplexGeometry
  std::array<std::array<Pack, 3>, 4> area_normal{};  // [side]

  [[nodiscard]] int functions() const { return element.scalar_size + layout.node_count; }
  [[nodiscard]] Index size() const { return Index{functions()} * element.dim; }
};

}  // namespace sdhdg
