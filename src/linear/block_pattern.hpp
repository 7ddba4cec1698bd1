// The fixed pattern of a sparse symmetric matrix whose unknowns come in blocks.
#pragma once

#include <algorithm>

#include "core/types.hpp"

namespace sdhdg {

/// Sets of blocks, each of which is fully coupled.
struct Cliques {
  std::vector<Index> offsets{0};
  std::vector<Id> blocks;

  [[nodiscard]] Id size() const { return count_of(offsets) - 1; }
  std::span<const Id> operator[](Id clique) const {
    return {blocks.data() + offsets[clique], blocks.data() + offsets[clique + 1]};
  }
  /// For each block, the cliques that it is in.
  [[nodiscard]] Cliques transposed(Id block_count) const;

  void add(std::span<const Id> members) {
    blocks.insert(blocks.end(), members.begin(), members.end());
    offsets.push_back(std::ssize(blocks));
  }
};

/// A block of a small dense matrix: its unknowns are rows[0], rows[1], ... there.
struct LocalBlock {
  Id block;
  const int *rows;
};

/// The lower triangle, stored by rows. The values live elsewhere.
class BlockPattern {
 public:
  BlockPattern() = default;
  /// first: [block + 1], the first unknown of each block. It must outlive the pattern.
  BlockPattern(std::span<const Id> first, const Cliques &cliques);

  [[nodiscard]] Index size() const { return row_starts_.back(); }
  /// Where an unknown's diagonal entry lies, or `none` if no clique has it.
  [[nodiscard]] Index diagonal(Id unknown) const {
    return row_starts_[unknown + 1] > row_starts_[unknown] ? row_starts_[unknown + 1] - 1 : none;
  }

  /// Where an entry on or below the diagonal lies, given the blocks of its row and column.
  [[nodiscard]] Index position(Id row_block, Id row, Id column_block, Id column) const {
    const Neighbour *neighbour =
        find(&neighbours_[neighbour_starts_[row_block]],
             neighbours_.data() + neighbour_starts_[row_block + 1], column_block);
    return row_starts_[row] + neighbour->offset + column - first_[column_block];
  }

  /// Adds the lower triangle of entry(i, j) on blocks that lie in one clique. It sorts them.
  template <class Entry>
  void add(double *values, std::span<LocalBlock> blocks, const Entry &entry) const {
    std::sort(blocks.begin(), blocks.end(),
              [](const auto &a, const auto &b) { return a.block < b.block; });
    for (auto row = blocks.begin(); row != blocks.end(); ++row) {
      const Neighbour *neighbour = &neighbours_[neighbour_starts_[row->block]];
      const Neighbour *end = neighbours_.data() + neighbour_starts_[row->block + 1];
      const Index *starts = &row_starts_[first_[row->block]];
      const int height = first_[row->block + 1] - first_[row->block];
      for (auto column = blocks.begin(); column <= row; ++column) {
        neighbour = find(neighbour, end, column->block);
        const int width = first_[column->block + 1] - first_[column->block];
        for (int i = 0; i < height; ++i) {
          double *target = values + starts[i] + neighbour->offset;
          const int count = column == row ? i + 1 : width;
          for (int j = 0; j < count; ++j) target[j] += entry(row->rows[i], column->rows[j]);
        }
      }
    }
  }

  /// Calls visit(position, row, first column, count) for each run of entries from a block on.
  template <class Visit>
  void for_each_run(Id first_block, const Visit &visit) const {
    Index position = row_starts_[first_[first_block]];
    for (Id block = first_block; block + 1 < count_of(first_); ++block) {
      for (Id row = first_[block]; row < first_[block + 1]; ++row) {
        for (Index n = neighbour_starts_[block]; n < neighbour_starts_[block + 1]; ++n) {
          const Id other = neighbours_[n].block;
          const Id count = std::min(first_[other + 1], row + 1) - first_[other];
          visit(position, row, first_[other], count);
          position += count;
        }
      }
    }
  }

  /// Writes number(unknown) for the row and the column of every entry.
  template <class Number>
  void write_indices(const Number &number, Id *rows, Id *columns) const {
    for (Id block = 0; block + 1 < count_of(first_); ++block) {
      if (neighbour_starts_[block] == neighbour_starts_[block + 1]) continue;
      for (Id row = first_[block]; row < first_[block + 1]; ++row) {
        Id *next = columns + row_starts_[row];
        if (row > first_[block]) {
          next = std::copy(columns + row_starts_[row - 1], next, next);
        } else {
          for (Index n = neighbour_starts_[block]; n + 1 < neighbour_starts_[block + 1]; ++n) {
            const Id other = neighbours_[n].block;
            for (Id column = first_[other]; column < first_[other + 1]; ++column)
              *next++ = number(column);
          }
        }
        *next = number(row);
        std::fill(rows + row_starts_[row], rows + row_starts_[row + 1], number(row));
      }
    }
  }

 private:
  struct Neighbour {
    Id block;
    Id offset;  // within the row
  };

  static const Neighbour *find(const Neighbour *from, const Neighbour *end, Id block) {
    if (end - from > 32) {
      return std::lower_bound(from, end, block,
                              [](const Neighbour &n, Id b) { return n.block < b; });
    }
    while (from->block != block) ++from;
    return from;
  }

  std::span<const Id> first_;
  std::vector<Index> neighbour_starts_;  // [block + 1]
  std::vector<Neighbour> neighbours_;    // ascending, ending with the block itself
  std::vector<Index> row_starts_{0};     // [unknown + 1]
};

}  // namespace sdhdg
