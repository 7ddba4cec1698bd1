// Where a cell keeps the facet velocity.
#pragma once

#include "element/reference_element.hpp"

namespace sdhdg {

/// The nodes of the facet velocity on a cell's boundary. The sides either share the nodes where
/// they meet, or each has its own, as a cell needs whose facet velocity jumps between its sides.
struct TraceLayout {
  enum Nodes : int { shared, by_side };

  TraceLayout(const ReferenceElement &element, Nodes nodes);

  int node_count = 0;
  int size = 0;                             // [node][dim]
  Table<int> side_nodes;                    // [side][facet node]: the cell's node
  std::array<Table<double>, 4> side_trace;  // [side][scalar][node]: the mean of their product
};

}  // namespace sdhdg
