#include "iterative/tile_order.hpp"

#include <numeric>

namespace sdhdg {
namespace {

/// The separators are worked on by one thread, so they get no more than this share of the work.
constexpr double most_in_separators = 0.25;

/// The passes before it look for a far end.
constexpr int last_pass = 3;

class Orderer {
 public:
  Orderer(const BlockLayout &layout, std::span<const Role> roles, const Cliques &cliques)
      : layout_(layout), roles_(roles), cliques_(cliques), touching_(cliques.transposed(size())) {}

  /// Cuthill and McKee's order of all blocks but the levels: from those that ranks share, so that
  /// the elimination runs towards them, or else from a far end of each piece.
  [[nodiscard]] std::vector<Id> spread_out() const {
    std::vector<Id> order;
    std::vector<int> block_pass(size());
    std::vector<int> clique_pass(cliques_.size());
    for (Id block = 0; block < size(); ++block) {
      if (roles_[block] == Role::level || !layout_.block_sharing.is_shared(block)) continue;
      order.push_back(block);
      block_pass[block] = last_pass;
    }
    for (Id at = 0; at < count_of(order); ++at)
      add_neighbours(order[at], last_pass, block_pass, clique_pass, order);
    for (Id seed = 0; seed < size(); ++seed) {
      if (block_pass[seed] != 0 || roles_[seed] == Role::level) continue;
      const Id begin = count_of(order);
      for (int pass = 1, start = seed; pass <= last_pass; ++pass, start = order.back()) {
        order.resize(begin);
        order.push_back(start);
        block_pass[start] = pass;
        for (Id at = begin; at < count_of(order); ++at)
          add_neighbours(order[at], pass, block_pass, clique_pass, order);
      }
    }
    return order;
  }

  /// [block]: its run, where the separator is run `parts`. Returns the separator's share.
  double find_runs(std::span<const Id> order, int parts, std::vector<int> &runs) const {
    std::vector<double> work(size());
    for (const Id block : order) {
      for (const Id clique : touching_[block]) work[block] += count_of(cliques_[clique]);
      work[block] *= layout_.block_size(block);
    }
    const double total = std::accumulate(work.begin(), work.end(), 1.0);
    std::vector<int> slabs(size(), parts + 2);
    double before = 0;
    for (const Id block : order) {
      const int slab = static_cast<int>(parts * before / total);
      slabs[block] = layout_.block_sharing.is_shared(block) ? parts + 1 : slab;
      before += work[block];
    }
    runs = slabs;
    for (Id clique = 0; clique < cliques_.size() && parts > 1; ++clique) {
      int lowest = parts;
      for (const Id block : cliques_[clique]) lowest = std::min(lowest, slabs[block]);
      for (const Id block : cliques_[clique]) {
        if (slabs[block] > lowest) runs[block] = std::max(runs[block], parts);
      }
    }
    double in_separator = 0;
    for (const Id block : order) {
      if (precedes_velocity(roles_[block]) && runs[block] >= parts) delay_velocities(block, runs);
      in_separator += runs[block] == parts ? work[block] : 0;
    }
    return in_separator / total;
  }

  void find_pattern(const TileOrder &order, TileMatrix &matrix) const {
    std::vector<Id> seen_from(size(), none);
    std::vector<Id> others;
    matrix.starts = {0};
    matrix.columns.clear();
    // Pages that stay untouched cost nothing.
    matrix.columns.reserve(std::size_t{16} * order.group_count());
    for (Id group = 0; group < order.group_count();) {
      const Id block = order.group_block[group];
      others.clear();
      const auto include = [&](Id other) {
        if (seen_from[other] == block || matrix.block_group[other] < group) return;
        seen_from[other] = block;
        for (Id i = 0; i < matrix.groups_in(other); ++i)
          others.push_back(matrix.block_group[other] + i);
      };
      include(block);
      for (const Id clique : touching_[block]) std::ranges::for_each(cliques_[clique], include);
      std::ranges::sort(others);
      for (Id i = 0; i < matrix.groups_in(block); ++i, ++group) {
        matrix.columns.insert(matrix.columns.end(), others.begin() + i, others.end());
        matrix.starts.push_back(std::ssize(matrix.columns));
      }
    }
  }

 private:
  [[nodiscard]] Id size() const { return layout_.block_count(); }

  void add_neighbours(Id block, int pass, std::vector<int> &block_pass,
                      std::vector<int> &clique_pass, std::vector<Id> &order) const {
    const Id begin = count_of(order);
    for (const Id clique : touching_[block]) {
      if (std::exchange(clique_pass[clique], pass) == pass) continue;
      for (const Id other : cliques_[clique]) {
        if (roles_[other] != Role::level && std::exchange(block_pass[other], pass) != pass)
          order.push_back(other);
      }
    }
    if (pass < last_pass) return;
    std::sort(order.begin() + begin, order.end(), [this](Id a, Id b) {
      return std::pair(touching_[a].size(), a) < std::pair(touching_[b].size(), b);
    });
  }

  /// The velocity across the rim must come after the pressures there.
  void delay_velocities(Id pressure, std::vector<int> &runs) const {
    for (const Id clique : touching_[pressure]) {
      for (const Id other : cliques_[clique]) {
        if (roles_[other] == Role::velocity) runs[other] = std::max(runs[other], runs[pressure]);
      }
    }
  }

  const BlockLayout &layout_;
  std::span<const Role> roles_;
  const Cliques &cliques_;
  Cliques touching_;  // [block]: its cliques
};

}  // namespace

TileOrder order_tiles(const BlockLayout &layout, std::span<const Role> roles,
                      const Cliques &cliques, int threads, TileMatrix &matrix) {
  const Orderer orderer(layout, roles, cliques);
  std::vector<Id> blocks = orderer.spread_out();
  std::vector<int> runs;
  int parts = threads;
  while (orderer.find_runs(blocks, parts, runs) > most_in_separators) parts = parts * 2 / 3;
  std::ranges::reverse(blocks);
  for (Id block = layout.levels_begin; block < layout.border_end; ++block) blocks.push_back(block);
  // The Stokes pressures and the velocities stay mixed.
  std::ranges::stable_sort(blocks, {}, [&](Id block) {
    return 4 * runs[block] + static_cast<int>(std::min(roles[block], Role::stokes_pressure));
  });

  TileOrder order;
  matrix.first = layout.first;
  matrix.block_group.resize(layout.block_count());
  std::vector<Id> run_starts(parts + 4);
  for (const Id block : blocks) {
    matrix.block_group[block] = order.group_count();
    order.group_block.insert(order.group_block.end(), matrix.groups_in(block), block);
    run_starts[runs[block] + 1] += matrix.groups_in(block);
  }
  std::partial_sum(run_starts.begin(), run_starts.end(), run_starts.begin());
  order.part_starts.assign(run_starts.begin(), run_starts.begin() + parts + 1);
  order.tail_begin = run_starts[parts + 1];
  order.levels_begin = run_starts[parts + 2];
  orderer.find_pattern(order, matrix);
  return order;
}

}  // namespace sdhdg
