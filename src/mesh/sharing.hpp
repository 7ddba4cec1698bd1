// Entities that several ranks hold, matched by their global vertex numbers.
#pragma once

#include "core/communicator.hpp"
#include "mesh/mesh.hpp"

namespace sdhdg {

/// The global numbers of an entity's vertices, ascending and padded with `none`.
using EntityKey = std::array<Index, 3>;

EntityKey entity_key(const Mesh &mesh, const std::array<Id, 3> &vertices);

/// Tells apart up to seven things on one entity.
inline EntityKey with_variant(EntityKey key, int variant) {
  key[0] = 7 * key[0] + variant;
  return key;
}

/// A value that belongs to an entity.
template <class T>
struct Attached {
  Id entity;
  T value;
};

/// Which other ranks hold each entity. On one rank nothing is shared and no call does anything.
class Sharing {
 public:
  Sharing() = default;
  /// `candidates` are the entities that another rank might hold. Collective.
  Sharing(const Communicator &communicator, Id entity_count,
          std::span<const Attached<EntityKey>> candidates);

  [[nodiscard]] bool is_shared(Id entity) const {
    return !holders_.empty() && holders_[entity] > 1;
  }
  [[nodiscard]] int holder_count(Id entity) const {
    return holders_.empty() ? 1 : holders_[entity];
  }
  /// Whether this is the lowest rank that holds the entity.
  [[nodiscard]] bool owns(Id entity) const { return owned_.empty() || owned_[entity] != 0; }

  /// Combines values [entity][width] over the ranks that hold each entity, with the same result on
  /// all of them. Collective.
  void reduce(std::span<double> values, int width, Reduction reduction) const;

  /// Sends each record to the other holders of its entity, and returns theirs. Collective.
  template <class T>
  [[nodiscard]] std::vector<Attached<T>> swap(const std::vector<Attached<T>> &records) const {
    std::vector<Attached<T>> received;
    if (communicator_ == nullptr) return received;
    std::vector<std::vector<Attached<T>>> outgoing(shared_.size());
    for (const auto &record : records) {
      if (!is_shared(record.entity)) continue;
      for (int rank = 0; rank < count_of(shared_); ++rank) {
        const Id position = position_of(rank, record.entity);
        if (position != none) outgoing[rank].push_back({position, record.value});
      }
    }
    const auto incoming = communicator_->exchange(std::move(outgoing));
    for (int rank = 0; rank < count_of(shared_); ++rank) {
      for (const auto &record : incoming[rank]) {
        received.push_back({shared_[rank][record.entity], record.value});
      }
    }
    return received;
  }

 private:
  [[nodiscard]] Id position_of(int rank, Id entity) const;

  const Communicator *communicator_ = nullptr;
  std::vector<std::vector<Id>> shared_;  // [rank]: entities in an order that both ranks agree on
  std::vector<std::vector<std::array<Id, 2>>> positions_;  // [rank]: (entity, position), sorted
  std::vector<int> holders_;
  std::vector<char> owned_;
};

}  // namespace sdhdg
