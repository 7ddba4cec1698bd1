#include "mesh/sharing.hpp"

#include <algorithm>
#include <tuple>

namespace sdhdg {
namespace {

struct Holder {
  EntityKey key;
  int rank;
  Id entity;
};

struct Match {
  EntityKey key;
  int other_rank;
  Id entity;
};

/// Candidates meet on a rank chosen by their key, which tells each holder of the others.
std::vector<Match> find_matches(const Communicator &communicator,
                                std::span<const Attached<EntityKey>> candidates) {
  std::vector<std::vector<Holder>> outgoing(communicator.size());
  for (const auto &[entity, key] : candidates) {
    outgoing[key[0] % communicator.size()].push_back({key, communicator.rank(), entity});
  }
  std::vector<Holder> holders;
  for (const auto &part : communicator.exchange(std::move(outgoing))) {
    holders.insert(holders.end(), part.begin(), part.end());
  }
  std::sort(holders.begin(), holders.end(),
            [](const Holder &a, const Holder &b) { return a.key < b.key; });

  std::vector<std::vector<Match>> replies(communicator.size());
  for (auto first = holders.begin(); first != holders.end();) {
    const auto last =
        std::find_if(first, holders.end(), [&](const Holder &h) { return h.key != first->key; });
    for (auto a = first; a != last; ++a) {
      for (auto b = first; b != last; ++b) {
        if (a != b) replies[a->rank].push_back({a->key, b->rank, a->entity});
      }
    }
    first = last;
  }
  std::vector<Match> matches;
  for (const auto &part : communicator.exchange(std::move(replies))) {
    matches.insert(matches.end(), part.begin(), part.end());
  }
  return matches;
}

double combine(double a, double b, Reduction reduction) {
  if (reduction == Reduction::sum) return a + b;
  return reduction == Reduction::min ? std::min(a, b) : std::max(a, b);
}

}  // namespace

EntityKey entity_key(const Mesh &mesh, const std::array<Id, 3> &vertices) {
  EntityKey key = {none, none, none};
  for (int i = 0; i < 3 && vertices[i] != none; ++i) {
    key[i] = mesh.vertex_numbers.empty() ? vertices[i] : mesh.vertex_numbers[vertices[i]];
  }
  return key;
}

Sharing::Sharing(const Communicator &communicator, Id entity_count,
                 std::span<const Attached<EntityKey>> candidates) {
  if (communicator.size() == 1) return;
  communicator_ = &communicator;
  shared_.resize(communicator.size());
  positions_.resize(communicator.size());
  holders_.assign(entity_count, 1);
  owned_.assign(entity_count, 1);

  std::vector<Match> matches = find_matches(communicator, candidates);
  std::sort(matches.begin(), matches.end(),
            [](const Match &a, const Match &b) { return a.key < b.key; });
  for (const Match &match : matches) {
    positions_[match.other_rank].push_back({match.entity, count_of(shared_[match.other_rank])});
    shared_[match.other_rank].push_back(match.entity);
    ++holders_[match.entity];
    if (match.other_rank < communicator.rank()) owned_[match.entity] = 0;
  }
  for (auto &positions : positions_) std::sort(positions.begin(), positions.end());
}

Id Sharing::position_of(int rank, Id entity) const {
  const auto &positions = positions_[rank];
  const auto found = std::lower_bound(positions.begin(), positions.end(), std::array{entity, 0});
  return found != positions.end() && (*found)[0] == entity ? (*found)[1] : none;
}

void Sharing::reduce(std::span<double> values, int width, Reduction reduction) const {
  if (communicator_ == nullptr) return;
  const int own_rank = communicator_->rank();
  std::vector<std::vector<double>> outgoing(shared_.size());
  for (int rank = 0; rank < count_of(shared_); ++rank) {
    for (const Id entity : shared_[rank]) {
      const auto own = row(values, entity, width);
      outgoing[rank].insert(outgoing[rank].end(), own.begin(), own.end());
    }
  }
  const auto incoming = communicator_->exchange(outgoing);

  // Combining in rank order gives the same bits on every holder.
  std::vector<int> last_rank(holders_.size(), none);
  const auto take = [&](int rank, int neighbour, const std::vector<double> &from) {
    for (Id position = 0; position < count_of(shared_[neighbour]); ++position) {
      const Id entity = shared_[neighbour][position];
      if (last_rank[entity] == rank) continue;
      const auto to = row(values, entity, width);
      for (int i = 0; i < width; ++i) {
        const double value = from[Index{position} * width + i];
        to[i] = last_rank[entity] == none ? value : combine(to[i], value, reduction);
      }
      last_rank[entity] = rank;
    }
  };
  for (int rank = 0; rank < count_of(shared_); ++rank) {
    if (rank != own_rank) {
      take(rank, rank, incoming[rank]);
      continue;
    }
    for (int other = 0; other < count_of(shared_); ++other) take(rank, other, outgoing[other]);
  }
}

}  // namespace sdhdg
