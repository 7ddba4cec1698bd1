#include "scheme/system/assembly.hpp"

namespace sdhdg {
namespace {

/// The rows of a rim facet's velocity on which the pressures act, and then those of one of them.
void map_coupling(const Spaces &spaces, Id rim, Id pressure_block, LocalMap &map) {
  const ReferenceElement &e = spaces.element;
  map.add_nodes(spaces.trace.nodes_of_rim(rim), spaces.rim[rim].has_own_velocity() ? 1 : e.dim);
  map.add_block(pressure_block, e.facet_size * e.dim);
}

}  // namespace

Cliques find_cliques(const Spaces &spaces, Region part) {
  Cliques cliques;
  for (Id position = 0; position < spaces.cells.count(part); ++position) {
    if (part == darcy && spaces.composites.at(position) != none) continue;
    LocalMap map(spaces);
    map.add_cell(part, position, false);
    map.append_to(cliques);
  }
  for (Id c = 0; c < count_of(spaces.composites.all) && part == darcy; ++c)
    cliques.add(spaces.composites.outer_blocks[c]);
  for (Id rim = 0; rim < count_of(spaces.rim); ++rim) {
    const FluxCoupling coupling(spaces, rim, false);
    for (const FluxCoupling::Pressure &pressure : coupling.pressures()) {
      if (pressure.part != part) continue;
      LocalMap map(spaces);
      map_coupling(spaces, rim, pressure.block, map);
      map.append_to(cliques);
    }
    const RimFacet &facet = spaces.rim[rim];
    if (part == spaces.conditions.friction_part && facet.kind->is_interface() &&
        facet.has_own_velocity()) {
      LocalMap map(spaces);
      map.add_nodes(spaces.trace.nodes_of_rim(rim), spaces.element.dim);
      map.append_to(cliques);
    }
  }
  // Every level has a diagonal entry, which a pin may need.
  for (Id level = 0; level < spaces.level_count(); ++level)
    cliques.add(std::array{spaces.level_block(level)});
  return cliques;
}

void Assembler::assemble(Region region, MatrixPart &part, ThreadPool &pool) {
  const CellShape &largest = cell_operators_.largest_shape(region);
  const Index stride = padded(largest.outer());
  const Id chunk = pool.size() == 1 ? 1 : std::max<Id>(pool.size(), (1 << 16) / (stride * stride));
  condensed_.assign(chunk, stride * stride);
  scratch_.assign(pool.size(), stride * largest.active);
  dense_.resize(pool.size());
  // Either way each row takes the cells in order, so sums do not depend on the number of threads.
  if (region == stokes && part.tiles != nullptr && part.tiles->shares.size() > 1) {
    pool.for_each(count_of(part.tiles->shares), [&](Id share, int /*thread*/) {
      MatrixPart rows;
      rows.tiles = part.tiles;
      rows.share = part.tiles->shares[share];
      add_stokes_share(rows);
    });
  } else {
    add_by_chunks(region, part, pool);
  }
  for (Id rim = 0; rim < count_of(spaces_.rim); ++rim) add_rim(region, rim, part);
}

void Assembler::condense_batch(Region region, Id batch, Pack *scratch, Pack *condensed) const {
  if (region == stokes && cell_operators_.stokes_tangent != nullptr)
    return cell_operators_.stokes_tangent->condense(batch, scratch, condensed);
  condense(cell_operators_.shape(region, batch), cell_operators_.at(region, batch), scratch,
           condensed);
}

/// All threads condense a chunk of batches, and one adds it.
void Assembler::add_by_chunks(Region region, MatrixPart &part, ThreadPool &pool) {
  const Batches &batches = spaces_.batches;
  const auto chunk = static_cast<Id>(condensed_.rows());
  for (Id first = 0; first < batches.count(region); first += chunk) {
    const Id count = std::min(chunk, batches.count(region) - first);
    pool.for_each(count, [&](Id i, int thread) {
      condense_batch(region, first + i, scratch_[thread], condensed_[i]);
    });
    const Id end = std::min((first + count) * lanes, batches.cell_count(region));
    for (Id position = first * lanes; position < end; ++position)
      add_cell(region, position, condensed_[position / lanes - first], part);
  }
}

/// A batch that has rows in several shares is condensed for each.
void Assembler::add_stokes_share(MatrixPart &rows) {
  const auto is_own = [&](Id block) { return rows.share.has(rows.tiles->block_group[block]); };
  Pack *condensed = condensed_[rows.share.thread];
  for (Id position = 0, batch = none; position < spaces_.cells.count(stokes); ++position) {
    bool has_rows = false;
    for (int side = 0; side < spaces_.element.sides; ++side) {
      const Id block = spaces_.sides[stokes][position][side].block;
      has_rows = has_rows || (block != none && is_own(block));
    }
    for (const Id node : spaces_.trace.nodes_of_cell(position)) {
      if (!has_rows)
        spaces_.for_each_block(node, [&](Id block) { has_rows = has_rows || is_own(block); });
    }
    if (!has_rows) continue;
    if (std::exchange(batch, position / lanes) != position / lanes)
      condense_batch(stokes, batch, scratch_[rows.share.thread], condensed);
    add_cell(stokes, position, condensed, rows);
  }
}

template <class Entry>
void Assembler::add(LocalMap &map, int size, const Entry &entry, MatrixPart &part) {
  const int rows = std::max(size, map.row_end());
  if (map.is_plain() && rows == size) return part.add(map.blocks(), entry);
  Table<double> &dense = dense_[part.share.thread];
  dense.assign(rows, rows);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) dense[i][j] = entry(i, j);
  }
  map.change_basis(dense);
  part.add(map.blocks(), [&](int i, int j) { return dense[i][j]; });
}

void Assembler::add_cell(Region region, Id position, const Pack *condensed, MatrixPart &part) {
  const Table<double> bores = region == darcy ? bores_.matrix_at(position) : Table<double>();
  if (region == darcy && spaces_.composites.at(position) != none)
    return composites_.add_simplex(position, condensed, bores, part);
  const int size = cell_operators_.shape(region, position / lanes).outer();
  const int stride = padded(size);
  const double *entries = reinterpret_cast<const double *>(condensed) + position % lanes;
  const auto entry = [=](int i, int j) {
    return entries[Index{lanes} * (std::max(i, j) * stride + std::min(i, j))];
  };
  LocalMap map(spaces_);
  map.add_cell(region, position, rim_operators_.levels_carry_bed());
  if (!bores.empty()) {
    const auto sum = [&](int i, int j) {
      return bores[i][j] + (i < size && j < size ? entry(i, j) : 0);
    };
    return add(map, static_cast<int>(bores.rows()), sum, part);
  }
  if (region == darcy || cell_operators_.stokes_tangent == nullptr)
    return add(map, size, entry, part);
  add(
      map, size, [=](int i, int j) { return entries[Index{lanes} * (i * stride + j)]; }, part);
}

void Assembler::add_rim(Region region, Id rim, MatrixPart &part) {
  const ReferenceElement &e = spaces_.element;
  const int size = e.facet_size * e.dim;
  const bool has_resistance = rim_operators_.resistance_part(rim) == region;
  const bool has_friction = rim_operators_.friction_part(rim) == region;
  if (const double *leakage = rim_operators_.leakage(rim);
      has_resistance && leakage != nullptr &&
      spaces_.facet_blocks[spaces_.rim[rim].facet][darcy] != none) {
    LocalMap map(spaces_);
    map.add_block(spaces_.facet_blocks[spaces_.rim[rim].facet][darcy], 0);
    add(
        map, e.facet_size, [&](int i, int j) { return -leakage[i * e.facet_size + j]; }, part);
  }
  if (const double *drag = rim_operators_.drag(rim);
      drag != nullptr && (has_resistance || has_friction)) {
    // The two lie in different parts only on facets whose first axis is the normal.
    const auto entry = [&](int i, int j) {
      const bool is_normal = i % e.dim == 0 && j % e.dim == 0;
      return (is_normal ? has_resistance : has_friction) ? drag[i * size + j] : 0;
    };
    LocalMap map(spaces_);
    map.add_nodes(spaces_.trace.nodes_of_rim(rim), has_friction ? e.dim : 1);
    add(map, size, entry, part);
  }
  const FluxCoupling coupling = rim_operators_.flux_coupling(rim);
  for (const FluxCoupling::Pressure &pressure : coupling.pressures()) {
    if (pressure.part != region) continue;
    const auto entry = [&](int i, int j) {
      const int velocity = std::min(i, j);
      const int mode = std::max(i, j) - size;
      if (velocity >= size || mode < 0) return 0.0;
      const int m = velocity / e.dim;
      return coupling.weight(pressure, mode, m) *
             spaces_.trace.rim_normals[rim][m][velocity % e.dim];
    };
    LocalMap map(spaces_);
    map_coupling(spaces_, rim, pressure.block, map);
    add(map, size + spaces_.layout.block_size(pressure.block), entry, part);
  }
}

}  // namespace sdhdg
