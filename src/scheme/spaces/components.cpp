#include "scheme/spaces/components.hpp"

#include <numeric>

#include "core/graph.hpp"

namespace sdhdg {
namespace {

class DisjointSets {
 public:
  explicit DisjointSets(Id size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  Id find(Id member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  void join(Id a, Id b) {
    const Id first = find(a);
    const Id second = find(b);
    parents_[std::max(first, second)] = std::min(first, second);
  }
  /// Numbers the sets whose members are `included`; the others get `none`. Returns their count.
  template <class Included>
  Id number(std::vector<Id> &labels, const Included &included) {
    Id count = 0;
    labels.assign(parents_.size(), none);
    for (Id member = 0; member < count_of(parents_); ++member) {
      if (included(member))
        labels[member] = find(member) == member ? count++ : labels[find(member)];
    }
    return count;
  }

 private:
  std::vector<Id> parents_;
};

/// Turns each rank's own labels into global ones, by joining those that meet across ranks.
void join_ranks(const Cells &cells, const Conditions &conditions, Components &components) {
  const Communicator &communicator = cells.communicator;
  const std::vector<Id> counts = communicator.all_gather(std::vector{components.count});
  const Id offset = std::accumulate(counts.begin(), counts.begin() + communicator.rank(), 0);
  const Sharing &sharing = cells.domain.part->facet_sharing;
  const auto label_at = [&](Id facet) {
    return components.of_simplex[cells.mesh.facet_simplices[facet][0]];
  };

  std::vector<Attached<Id>> own;
  for (Id facet = 0; facet < cells.mesh.facet_count(); ++facet) {
    if (sharing.is_shared(facet) && label_at(facet) != none && !conditions.is_sealed(facet))
      own.push_back({facet, offset + label_at(facet)});
  }
  std::vector<Edge> links;
  for (const auto &[facet, other] : sharing.swap(own)) {
    if (label_at(facet) != none) links.push_back({offset + label_at(facet), other});
  }
  std::vector<double> port_labels(components.of_port.size(), none);
  for (Id port = 0; port < count_of(port_labels); ++port) {
    if (components.of_port[port] != none) port_labels[port] = offset + components.of_port[port];
  }
  communicator.reduce(port_labels, Reduction::max);
  for (Id port = 0; port < count_of(port_labels); ++port) {
    if (components.of_port[port] == none) continue;
    links.push_back({offset + components.of_port[port], static_cast<Id>(port_labels[port])});
  }
  std::vector<double> pair_labels(conditions.seams.pair_count, none);
  for (const SeamFacet &seam : conditions.seams.facets) {
    if (!seam.is_image && label_at(seam.facet) != none)
      pair_labels[seam.pair] = offset + label_at(seam.facet);
  }
  communicator.reduce(pair_labels, Reduction::max);
  for (const SeamFacet &seam : conditions.seams.facets) {
    if (label_at(seam.facet) != none)
      links.push_back({offset + label_at(seam.facet), static_cast<Id>(pair_labels[seam.pair])});
  }
  std::sort(links.begin(), links.end());
  links.erase(std::unique(links.begin(), links.end()), links.end());

  DisjointSets sets(std::accumulate(counts.begin(), counts.end(), 0));
  for (const auto [a, b] : communicator.all_gather(std::move(links))) sets.join(a, b);
  std::vector<Id> labels;
  components.count = sets.number(labels, [](Id /*member*/) { return true; });
  for (Id &label : components.of_simplex) label = label == none ? none : labels[offset + label];
  for (Id port = 0; port < count_of(port_labels); ++port) {
    if (port_labels[port] != none)
      components.of_port[port] = labels[static_cast<Id>(port_labels[port])];
  }
}

}  // namespace

Id Components::find_simplex(Id component) const {
  const auto found = std::find(of_simplex.begin(), of_simplex.end(), component);
  return found == of_simplex.end() ? none : static_cast<Id>(found - of_simplex.begin());
}

Components find_components(const Cells &cells, std::span<const RimFacet> rim,
                           const Conditions &conditions, Joining joining) {
  const auto included = [&](Id simplex) {
    return simplex != none && (joining == Joining::pieces || cells.domain.is_stokes(simplex));
  };
  DisjointSets sets(cells.mesh.simplex_count());
  for (Id facet = 0; facet < cells.mesh.facet_count(); ++facet) {
    const auto [first, second] = cells.mesh.facet_simplices[facet];
    if (included(first) && included(second) && !conditions.is_sealed(facet))
      sets.join(first, second);
  }
  std::vector<Id> pair_simplex(conditions.seams.pair_count, none);
  for (const SeamFacet &seam : conditions.seams.facets) {
    const Id simplex = cells.mesh.facet_simplices[seam.facet][0];
    if (pair_simplex[seam.pair] == none) pair_simplex[seam.pair] = simplex;
    if (included(simplex)) sets.join(pair_simplex[seam.pair], simplex);
  }
  std::vector<Id> port_simplex(conditions.ports.size(), none);
  for (const RimFacet &facet : rim) {
    if (facet.port == none || joining == Joining::pools || !included(facet.any_simplex())) continue;
    if (port_simplex[facet.port] == none) port_simplex[facet.port] = facet.any_simplex();
    sets.join(port_simplex[facet.port], facet.any_simplex());
  }
  for (const auto [simplex, port] : conditions.bore_links) {
    if (!included(simplex)) continue;
    if (port_simplex[port] == none) port_simplex[port] = simplex;
    sets.join(port_simplex[port], simplex);
  }
  Components components;
  components.count = sets.number(components.of_simplex, included);
  for (const Id simplex : port_simplex) {
    components.of_port.push_back(simplex == none ? none : components.of_simplex[simplex]);
  }
  if (cells.communicator.size() > 1) join_ranks(cells, conditions, components);
  return components;
}

}  // namespace sdhdg
