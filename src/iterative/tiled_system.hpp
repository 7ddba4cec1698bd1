// The facet system's matrix in tiles, scaled to a diagonal near 1, and its product with a vector.
#pragma once

#include "core/memory.hpp"
#include "core/thread_pool.hpp"
#include "iterative/quad.hpp"
#include "iterative/tile_order.hpp"
#include "linear/linear_solver.hpp"

namespace sdhdg {

/// [group]
using Quads = std::span<Quad>;
using ConstQuads = std::span<const Quad>;

/// Each rank has the terms of its own cells. Vectors are whole on every rank that holds a group,
/// unless they are said to be this rank's share of a sum.
class TiledSystem {
 public:
  TiledSystem(const Communicator &ranks, const BlockLayout &blocks, std::vector<Role> block_roles,
              const Cliques &cliques, bool unsymmetric, ThreadPool &threads);

  const Communicator &communicator;
  const BlockLayout &layout;
  ThreadPool &pool;
  const std::vector<Role> roles;  // [block]
  TileMatrix matrix;
  const TileOrder order;
  /// The powers of two that rows and columns were multiplied by; 0 for a pin and for padding.
  LargeVector<Quad> scale;
  LargeVector<Quad> diagonal;  // of the scaled matrix, summed over the ranks

  [[nodiscard]] Id size() const { return order.group_count(); }
  [[nodiscard]] bool is_symmetric() const { return !unsymmetric_; }
  [[nodiscard]] Role role_of(Id group) const { return roles[order.group_block[group]]; }
  /// Among the unknowns of the layout.
  [[nodiscard]] Id first_unknown(Id group) const {
    const Id block = order.group_block[group];
    return layout.first[block] + tile_width * (group - matrix.block_group[block]);
  }
  [[nodiscard]] int width_of(Id group) const {
    return std::min(tile_width, layout.first[order.group_block[group] + 1] - first_unknown(group));
  }
  /// Of the groups from the tail on, which it counts from 0.
  [[nodiscard]] const Sharing &tail_sharing() const { return tail_sharing_; }
  [[nodiscard]] double bytes() const;

  /// Collective.
  void assemble(const FactorRequest &request);
  /// y gets this rank's share of A x.
  void multiply(ConstQuads x, Quads y);
  void copy(ConstQuads from, Quads to) const {
    for_each_group([=](Id group) { to[group] = from[group]; });
  }
  /// Turns the ranks' shares into their sum. Collective.
  void add_shares(Quads x) const;
  /// Turns a whole vector into a share.
  void keep_share(Quads x) const;

  /// Runs body(begin, end, late) on the rows of each part at once. What a part adds to a group
  /// beyond the parts must go to late[group - order.separator_begin()], and ends up in y.
  void for_each_part(Quads y, FunctionRef<void(Id begin, Id end, Quad *late)> body);
  /// Runs body(begin, end, thread) on an equal run of the groups for each thread.
  void for_each_run(FunctionRef<void(Id begin, Id end, int thread)> body) const;
  /// Calls body(group) for all groups, in the widest instructions.
  template <class Body>
  void for_each_group(const Body &body) const {
    for_each_run([&](Id begin, Id end, int /*run*/) {
      run_kernel([=] {
        for (Id group = begin; group < end; ++group) body(group);
      });
    });
  }

 private:
  void find_scale();

  bool unsymmetric_;
  Sharing tail_sharing_;
  Workspace values_;
  Table<Quad> late_;  // [part][group beyond the parts]
};

}  // namespace sdhdg
