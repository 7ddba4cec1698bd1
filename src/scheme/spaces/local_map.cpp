#include "scheme/spaces/local_map.hpp"

#include <algorithm>
#include <numeric>

namespace sdhdg {

/// A block that is new gets no rows yet.
int *LocalMap::rows_of(Id block) {
  for (int i = block_count_ - 1; i >= 0; --i) {
    if (blocks_[i].block == block) return &rows_[blocks_[i].rows - rows_.data()];
  }
  int *rows = &rows_[row_count_];
  blocks_[block_count_++] = {block, rows};
  row_count_ += spaces_.layout.block_size(block);
  std::fill(rows, rows_.data() + row_count_, none);
  return rows;
}

void LocalMap::add(int row, Id unknown) {
  row_end_ = std::max(row_end_, row + 1);
  const Id block = spaces_.block_of[unknown];
  int &first = rows_of(block)[unknown - spaces_.layout.first[block]];
  if (first == none) {
    first = row;
  } else {
    repeats_[repeat_count_++] = {row, first};
  }
}

void LocalMap::add_block(Id block, int first_row) {
  if (block == none) return;
  int *rows = rows_of(block);
  std::iota(rows, rows + spaces_.layout.block_size(block), first_row);
  row_end_ = std::max(row_end_, first_row + spaces_.layout.block_size(block));
}

void LocalMap::add_nodes(std::span<const Id> nodes, int axes) {
  for (int m = 0; m < count_of(nodes); ++m) {
    for (int c = 0; c < axes; ++c) {
      const Id unknown = spaces_.node_unknowns[nodes[m]][c];
      if (unknown != none) add(m * spaces_.element.dim + c, unknown);
    }
  }
}

void LocalMap::add_cell(Region region, Id position, bool levels_carry_bed) {
  const ReferenceElement &e = spaces_.element;
  int first_side = 0;
  if (region == stokes) {
    const std::span<const Id> nodes = spaces_.trace.nodes_of_cell(position);
    add_nodes(nodes, e.dim);
    const auto is_turned = [&](Id node) { return spaces_.trace.entity_of(node).frame != none; };
    if (std::ranges::any_of(nodes, is_turned)) turned_ = nodes;
    first_side = count_of(nodes) * e.dim;
  }
  for (int s = 0; s < e.sides; ++s) {
    const Side &side = spaces_.sides[region][position][s];
    const int mean_row = first_side + s * e.facet_size;
    add_block(side.block, mean_row);
    if (region == stokes || side.rim == none || spaces_.rim_level[side.rim] == none) continue;
    // A level is the constant mode of each side that rides on it. Its entries exist either way.
    const Id level = spaces_.level_unknown(spaces_.rim_level[side.rim]);
    add(e.flux_size() + s, level);
    if (spaces_.rim[side.rim].rides_on_level(levels_carry_bed)) add(mean_row, level);
  }
  int row = e.flux_size() + e.sides;
  for (const BoreLink &link :
       spaces_.conditions.bores_in(spaces_.batches.simplices[region][position]))
    add_block(spaces_.port_block(link.port), row++);
}

void LocalMap::turn_to_axes(Table<double> &matrix) const {
  const Index size = matrix.rows();
  const TraceSpace &trace = spaces_.trace;
  const int dim = spaces_.element.dim;
  for (int m = 0; m < count_of(turned_); ++m) {
    const TraceEntity &entity = trace.entity_of(turned_[m]);
    if (entity.frame == none) continue;
    const int first = m * dim;
    for (int i = 0; i < size; ++i) {
      const Vec3 turned = trace.to_axes(entity, to_vec3(matrix[i] + first, dim));
      std::copy_n(turned.begin(), dim, matrix[i] + first);
    }
    for (int j = 0; j < size; ++j) {
      const Vec3 turned = trace.to_axes(
          entity, {matrix[first][j], matrix[first + 1][j], dim == 3 ? matrix[first + 2][j] : 0});
      for (int c = 0; c < dim; ++c) matrix[first + c][j] = turned[c];
    }
  }
}

void LocalMap::change_basis(Table<double> &matrix) const {
  const Index size = matrix.rows();
  turn_to_axes(matrix);
  const auto repeats = std::span(repeats_).first(repeat_count_);
  for (const auto [from, to] : repeats) {
    for (int j = 0; j < size; ++j) matrix[to][j] += matrix[from][j];
  }
  for (int i = 0; i < size; ++i) {
    for (const auto [from, to] : repeats) matrix[i][to] += matrix[i][from];
  }
}

void LocalMap::append_to(Cliques &cliques) {
  for (const LocalBlock &block : blocks()) cliques.blocks.push_back(block.block);
  cliques.offsets.push_back(std::ssize(cliques.blocks));
}

}  // namespace sdhdg
