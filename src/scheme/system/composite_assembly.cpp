#include "scheme/system/composite_assembly.hpp"

#include <numeric>

namespace sdhdg {

int CompositeAssembler::row_of_block(Id composite, Id block) const {
  int row = spaces_.composites.all[composite].inner_size;
  for (const Id other : spaces_.composites.outer_blocks[composite]) {
    if (other == block) break;
    row += spaces_.layout.block_size(other);
  }
  return row;
}

void CompositeAssembler::add_simplex(Id position, const Pack *condensed, const Table<double> &bores,
                                     MatrixPart &part) {
  const ReferenceElement &e = spaces_.element;
  const Id c = spaces_.composites.at(position);
  const Composite &composite = spaces_.composites.all[c];
  const int size = composite.inner_size + composite.outer_size;
  if (position == composite.first_position) matrix_.assign(size, size);

  struct Target {
    int own_row, row;
  };
  std::array<Target, 4 * (max_facet_basis_size + 1)> all_targets{};
  int count = 0;
  for (int s = 0; s < e.sides; ++s) {
    const Side &side = spaces_.sides[darcy][position][s];
    if (side.block != none || side.inner != none) {
      const int first =
          side.block != none ? row_of_block(c, side.block) : side.inner - composite.first_inner;
      for (int i = 0; i < e.facet_size; ++i)
        all_targets[count++] = {s * e.facet_size + i, first + i};
    }
    if (side.rim == none) continue;
    if (side.inner != none) add_leakage(composite, side);
    if (rim_operators_.rides_on_level(side.rim))
      all_targets[count++] = {s * e.facet_size,
                              row_of_block(c, spaces_.level_block(spaces_.rim_level[side.rim]))};
  }
  const auto targets = std::span(all_targets).first(count);
  const int stride = padded(e.flux_size());
  for (const auto [i, row] : targets) {
    for (const auto [j, column] : targets)
      matrix_[row][column] += condensed[std::max(i, j) * stride + std::min(i, j)][position % lanes];
  }
  if (!bores.empty()) {
    std::vector<Target> all(targets.begin(), targets.end());
    int own_row = e.flux_size() + e.sides;
    for (const BoreLink &link :
         spaces_.conditions.bores_in(spaces_.batches.simplices[darcy][position]))
      all.push_back({own_row++, row_of_block(c, spaces_.port_block(link.port))});
    for (const auto [i, row] : all) {
      for (const auto [j, column] : all) matrix_[row][column] += bores[i][j];
    }
  }
  if (position + 1 == composite.end_position) complete(c, part);
}

void CompositeAssembler::add_leakage(const Composite &composite, const Side &side) {
  const double *leakage = rim_operators_.leakage(side.rim);
  if (leakage == nullptr) return;
  const int first = side.inner - composite.first_inner;
  for (int i = 0; i < spaces_.element.facet_size; ++i) {
    for (int j = 0; j < spaces_.element.facet_size; ++j)
      matrix_[first + i][first + j] -= *leakage++;
  }
}

void CompositeAssembler::complete(Id composite, MatrixPart &part) {
  operators_.factor(composite, matrix_);
  rows_.resize(matrix_.rows());
  std::iota(rows_.begin(), rows_.end(), 0);
  blocks_.clear();
  int row = spaces_.composites.all[composite].inner_size;
  for (const Id block : spaces_.composites.outer_blocks[composite]) {
    blocks_.push_back({block, &rows_[row]});
    row += spaces_.layout.block_size(block);
  }
  part.add(blocks_, [&](int i, int j) { return matrix_[std::max(i, j)][std::min(i, j)]; });
}

}  // namespace sdhdg
