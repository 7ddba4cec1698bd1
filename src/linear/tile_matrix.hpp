// A sparse matrix in tiles of 3 by 3, which is what the iterative solver works on.
#pragma once

#include <limits>

#include "core/memory.hpp"
#include "linear/block_pattern.hpp"

namespace sdhdg {

/// Each block of unknowns is cut into groups of three, and the last is padded with zeros. A vector
/// keeps a group in four numbers, of which the fourth is zero.
inline constexpr int tile_width = 3;
inline constexpr int tile_size = tile_width * tile_width;

/// The rows that one of several threads adds to.
struct RowShare {
  int thread = 0;
  Id begin = 0;
  Id end = std::numeric_limits<Id>::max();

  [[nodiscard]] bool has(Id group) const { return group >= begin && group < end; }
};

/// Where the tiles of a matrix lie, and their values.
struct TileMatrix {
  std::span<const Id> first;    // [block + 1]: the first unknown
  std::vector<Id> block_group;  // [block]: the first of its groups, which follow each other
  std::vector<Index> starts;    // [group + 1], into `columns`
  LargeVector<Id> columns;      // ascending, from the diagonal on
  /// [tile][row][column]. The diagonal tiles are whole.
  std::span<double> upper;
  /// Likewise of the transposed matrix; empty if that is the same.
  std::span<double> lower;
  std::vector<Id> pins;  // unknowns
  /// Runs of rows that few cells have in common.
  std::vector<RowShare> shares;

  [[nodiscard]] Id group_count() const { return count_of(starts) - 1; }
  [[nodiscard]] Id groups_in(Id block) const {
    return (first[block + 1] - first[block] + tile_width - 1) / tile_width;
  }

  /// Adds the matrix entry(i, j) on blocks that lie in one clique. It sorts them.
  template <class Entry>
  void add(std::span<LocalBlock> blocks, const Entry &entry, const RowShare &share) {
    std::sort(blocks.begin(), blocks.end(), [this](const auto &a, const auto &b) {
      return block_group[a.block] < block_group[b.block];
    });
    add_upper(upper.data(), blocks, entry, share);
    if (!lower.empty())
      add_upper(
          lower.data(), blocks, [&](int i, int j) { return entry(j, i); }, share);
  }

 private:
  template <class Entry>
  void add_upper(double *values, std::span<const LocalBlock> blocks, const Entry &entry,
                 const RowShare &share) const {
    for (auto row = blocks.begin(); row != blocks.end(); ++row) {
      if (!share.has(block_group[row->block])) continue;
      const int height = first[row->block + 1] - first[row->block];
      for (int top = 0, group = block_group[row->block]; top < height; top += tile_width, ++group) {
        Index at = starts[group];
        for (auto column = row; column != blocks.end(); ++column) {
          const int width = first[column->block + 1] - first[column->block];
          const Id wanted = std::max(block_group[column->block], group);
          while (columns[at] != wanted) ++at;
          for (int left = column == row ? top : 0; left < width; left += tile_width, ++at) {
            add_tile(values + tile_size * at, {row->rows + top, row->rows + height},
                     {column->rows + left, column->rows + width}, entry);
          }
        }
      }
    }
  }

  template <class Entry>
  static void add_tile(double *tile, std::span<const int> rows, std::span<const int> columns,
                       const Entry &entry) {
    const auto add_part = [&](int height, int width) {
      for (int i = 0; i < height; ++i) {
        for (int j = 0; j < width; ++j) tile[i * tile_width + j] += entry(rows[i], columns[j]);
      }
    };
    if (count_of(rows) >= tile_width && count_of(columns) >= tile_width) {
      add_part(tile_width, tile_width);
    } else {
      add_part(std::min(count_of(rows), tile_width), std::min(count_of(columns), tile_width));
    }
  }
};

}  // namespace sdhdg
