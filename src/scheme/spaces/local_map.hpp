// The map from the rows of a cell's or a facet's small matrix to the unknowns of the system.
#pragma once

#include "linear/block_pattern.hpp"
#include "scheme/local/cell_kernels.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// A row that is given no unknown is held. Several rows may have the same unknown.
class LocalMap {
 public:
  explicit LocalMap(const Spaces &spaces) : spaces_(spaces) {}
  LocalMap(const LocalMap &) = delete;
  LocalMap &operator=(const LocalMap &) = delete;

  /// The rows from `first_row` on are a block's unknowns. `none` is passed over.
  void add_block(Id block, int first_row);
  /// The first rows are [node][dim], in the nodes' own axes, of which the first `axes` count.
  void add_nodes(std::span<const Id> nodes, int axes);
  /// The rows are those of CellShape::outer, then one for the level of each side, and then one for
  /// each bore.
  void add_cell(Region region, Id position, bool levels_carry_bed);

  /// One past the last row that has an unknown.
  [[nodiscard]] int row_end() const { return row_end_; }
  /// Whether the matrix can be added as it is.
  [[nodiscard]] bool is_plain() const { return repeat_count_ == 0 && turned_.empty(); }
  /// Changes the basis of a full matrix so that blocks() describe it.
  void change_basis(Table<double> &matrix) const;

  [[nodiscard]] std::span<LocalBlock> blocks() { return std::span(blocks_).first(block_count_); }
  void append_to(Cliques &cliques);

 private:
  void add(int row, Id unknown);
  int *rows_of(Id block);
  void turn_to_axes(Table<double> &matrix) const;

  const Spaces &spaces_;
  std::array<LocalBlock, 32> blocks_;
  std::array<int, max_outer_size> rows_;
  std::array<std::array<int, 2>, max_trace_size> repeats_;  // a row, and the one that it joins
  std::span<const Id> turned_;  // a cell's nodes, if any has axes of its own
  int block_count_ = 0;
  int row_count_ = 0;
  int row_end_ = 0;
  int repeat_count_ = 0;
};

}  // namespace sdhdg
