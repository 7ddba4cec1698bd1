#include "solver/direct_estimate.hpp"

#include <numeric>

#include "core/graph.hpp"

namespace sdhdg {
namespace {

/// MUMPS's peak, over its factors.
constexpr double bytes_per_entry = 1.6 * sizeof(double);

/// A sample of a nested dissection of the simplices.
class Dissection {
 public:
  explicit Dissection(const Spaces &spaces)
      : cells_(spaces.cells),
        mesh_(cells_.mesh),
        index_(mesh_.simplex_count(), none),
        unknowns_(mesh_.facet_count()) {
    // A separator has k^2 / 2 nodes of the velocity for each face.
    const double velocity = 1.5 * spaces.element.order * spaces.element.order;
    std::vector<double> facets(spaces.layout.block_count());
    for (const auto &blocks : spaces.facet_blocks) {
      for (const Id block : blocks) {
        if (block != none) ++facets[block];
      }
    }
    for (Id facet = 0; facet < mesh_.facet_count(); ++facet) {
      const auto [own, bed] = spaces.facet_blocks[facet];
      const Id block = bed != none ? bed : own;
      if (block == none) continue;
      unknowns_[facet] =
          spaces.layout.block_size(block) / facets[block] + (bed == none ? velocity : 0);
    }
    std::vector<Id> all(mesh_.simplex_count());
    std::iota(all.begin(), all.end(), 0);
    dissect(all, 1, 0);
  }

  FactorCost cost;

 private:
  /// Below the first cut, one half stands for both.
  void dissect(std::span<const Id> simplices, double copies,
               int depth) {  // NOLINT(misc-no-recursion)
    if (simplices.size() < 16) return;
    for (Id i = 0; i < count_of(simplices); ++i) index_[simplices[i]] = i;
    std::vector<Edge> edges;
    std::vector<double> edge_unknowns;
    std::vector<Id> weights;
    double border = 0;
    for (const Id simplex : simplices) {
      weights.push_back(cells_.region_of(simplex) == stokes ? 2 : 1);
      for (int side = 0; side <= mesh_.dim; ++side) {
        const Id facet = mesh_.simplex_facets[simplex][side];
        const auto [first, second] = mesh_.facet_simplices[facet];
        if (second == none) continue;
        if (index_[first] == none || index_[second] == none) {
          border += unknowns_[facet];
        } else if (first == simplex) {
          edges.push_back({index_[first], index_[second]});
          edge_unknowns.push_back(unknowns_[facet]);
        }
      }
    }
    const std::vector<Id> parts = partition_graph(make_graph(std::move(weights), edges), 2);
    double cut = 0;
    for (std::size_t i = 0; i < edges.size(); ++i)
      cut += parts[edges[i][0]] != parts[edges[i][1]] ? edge_unknowns[i] : 0;
    cost.flops += copies * cut * (cut * cut / 3 + cut * border + border * border);
    cost.entries += copies * cut * (cut / 2 + border);

    std::array<std::vector<Id>, 2> halves;
    for (Id i = 0; i < count_of(simplices); ++i) {
      halves[parts[i]].push_back(simplices[i]);
      index_[simplices[i]] = none;
    }
    if (halves[0].empty() || halves[1].empty()) return;
    if (depth > 0) return dissect(halves[depth % 2], 2 * copies, depth + 1);
    for (const std::vector<Id> &half : halves) dissect(half, copies, 1);
  }

  const Cells &cells_;
  const Mesh &mesh_;
  std::vector<Id> index_;         // [simplex], among those that are being cut
  std::vector<double> unknowns_;  // [facet]
};

}  // namespace

FactorCost estimate_direct_cost(const Spaces &spaces) {
  const Communicator &communicator = spaces.cells.communicator;
  const FactorCost own = Dissection(spaces).cost;
  // In 3D the work grows as the square of the size, and the factors as its power 4/3.
  const double flops = std::pow(communicator.sum(std::sqrt(own.flops)), 2);
  const double entries = std::pow(communicator.sum(std::pow(own.entries, 0.75)), 4.0 / 3);
  const double halves = spaces.conditions.physics.in_stokes() ? 2 : 1;
  return {halves * flops, halves * entries, bytes_per_entry * halves * entries};
}

}  // namespace sdhdg
