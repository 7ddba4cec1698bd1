#include "element/trace_layout.hpp"

namespace sdhdg {

TraceLayout::TraceLayout(const ReferenceElement &element, Nodes nodes)
    : node_count(nodes == shared ? element.node_count : element.flux_size()),
      size(node_count * element.dim),
      side_nodes(element.sides, element.facet_size) {
  for (int side = 0; side < element.sides; ++side) {
    side_trace[side].assign(element.scalar_size, node_count);
    for (int m = 0; m < element.facet_size; ++m) {
      const int shared_node = element.side_nodes[side][m];
      const int node = nodes == shared ? shared_node : side * element.facet_size + m;
      side_nodes[side][m] = node;
      for (int n = 0; n < element.scalar_size; ++n)
        side_trace[side][n][node] = element.side_trace[side][n][shared_node];
    }
  }
}

}  // namespace sdhdg
