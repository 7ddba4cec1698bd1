#include "iterative/tile_order.hpp"

#include <numeric>

namespace sdhdg {
namespace {

/// The separators are worked on by one thread, so they get no more than this share of the work.
constexpr double most_in_separators = 0.25;

/// The passes before it look for a far end.
constexpr int last_pass = 3;
constexpr int smoothing_passes = 2;

class Orderer {
 public:
  Orderer(const BlockLayout &layout, std::span<const Role> roles, const Cliques &cliques)
      : layout_(layout), roles_(roles), cliques_(cliques), touching_(cliques.transposed(size())) {}

  /// Cuthill and McKee's order of all blocks but the levels: from some that are eliminated last, so
  /// that the elimination runs towards them, or else from a far end of each piece.
  [[nodiscard]] std::vector<Id> spread_out(FunctionRef<bool(Id block)> is_start) const {
    std::vector<Id> order;
    std::vector<int> block_pass(size());
    std::vector<int> clique_pass(cliques_.size());
    for (Id block = 0; block < size(); ++block) {
      if (roles_[block] == Role::level || !is_start(block)) continue;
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
    const std::vector<int> clique_slabs = find_clique_slabs(slabs, parts);
    runs = slabs;
    for (const Id block : order) {
      if (slabs[block] > parts || touching_[block].empty()) continue;
      runs[block] = clique_slabs[touching_[block][0]];
      for (const Id clique : touching_[block]) {
        if (clique_slabs[clique] != runs[block]) runs[block] = parts;
      }
    }
    double in_separator = 0;
    for (const Id block : order) {
      if (precedes_velocity(roles_[block]) && runs[block] >= parts) delay_velocities(block, runs);
      in_separator += runs[block] == parts ? work[block] : 0;
    }
    return in_separator / total;
  }

  /// Appends the rows of the blocks that start in a range of groups. lengths: [group].
  void find_rows(const TileOrder &order, const TileMatrix &matrix, Id begin, Id end,
                 LargeVector<Id> &columns, std::span<Index> lengths) const {
    std::vector<Id> seen_from(size(), none);
    std::vector<Id> others;
    // Pages that stay untouched cost nothing.
    columns.reserve(std::size_t{24} * (end - begin));
    for (Id group = begin; group < end; ++group) {
      const Id block = order.group_block[group];
      if (matrix.block_group[block] != group) continue;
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
      for (Id i = 0; i < matrix.groups_in(block); ++i) {
        columns.insert(columns.end(), others.begin() + i, others.end());
        lengths[group + i] = count_of(others) - i;
      }
    }
  }

  void find_pattern(const TileOrder &order, ThreadPool &pool, TileMatrix &matrix) const {
    const Index groups = order.group_count();
    matrix.starts.assign(groups + 1, 0);
    std::vector<LargeVector<Id>> runs(pool.size());
    pool.for_each(pool.size(), [&](Id run, int /*thread*/) {
      find_rows(order, matrix, static_cast<Id>(groups * run / pool.size()),
                static_cast<Id>(groups * (run + 1) / pool.size()), runs[run],
                std::span(matrix.starts).subspan(1));
    });
    std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
    matrix.columns = std::move(runs[0]);
    matrix.columns.reserve(matrix.starts.back());
    for (int run = 1; run < pool.size(); ++run)
      matrix.columns.insert(matrix.columns.end(), runs[run].begin(), runs[run].end());
  }

 private:
  [[nodiscard]] Id size() const { return layout_.block_count(); }

  /// A clique joins the lowest slab of its blocks, so that a separator is one surface of facets.
  /// That is then smoothed, since the pivots on a jagged one break down.
  [[nodiscard]] std::vector<int> find_clique_slabs(std::span<const int> block_slabs,
                                                   int parts) const {
    std::vector<int> slabs(cliques_.size(), parts - 1);
    if (parts == 1) return slabs;
    for (Id clique = 0; clique < cliques_.size(); ++clique) {
      for (const Id block : cliques_[clique])
        slabs[clique] = std::min(slabs[clique], block_slabs[block]);
    }
    for (int pass = 0; pass < smoothing_passes; ++pass) {
      for (Id clique = 0; clique < cliques_.size(); ++clique) {
        int lead = 0;  // of its own slab among its neighbours
        int other = none;
        for (const Id block : cliques_[clique]) {
          const auto pair = touching_[block];
          if (pair.size() != 2) continue;
          const int slab = slabs[pair[pair[0] == clique ? 1 : 0]];
          lead += slab == slabs[clique] ? 1 : -1;
          if (slab != slabs[clique]) other = slab;
        }
        if (lead < 0) slabs[clique] = other;
      }
    }
    return slabs;
  }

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
                      const Cliques &cliques, ThreadPool &pool, TileMatrix &matrix) {
  const Orderer orderer(layout, roles, cliques);
  std::vector<Id> blocks =
      orderer.spread_out([&](Id block) { return layout.block_sharing.is_shared(block); });
  std::vector<int> runs;
  int parts = pool.size();
  while (orderer.find_runs(blocks, parts, runs) > most_in_separators) parts = parts * 2 / 3;
  if (parts > 1) blocks = orderer.spread_out([&](Id block) { return runs[block] >= parts; });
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
  for (int part = 0; part < parts; ++part) {
    matrix.shares.push_back(
        {part, run_starts[part], part + 1 < parts ? run_starts[part + 1] : order.group_count()});
  }
  orderer.find_pattern(order, pool, matrix);
  return order;
}

}  // namespace sdhdg
