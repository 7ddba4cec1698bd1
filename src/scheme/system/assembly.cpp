#include "scheme/system/assembly.hpp"

namespace sdhdg {
namespace {

/// The blocks of a cell or a facet, each with its rows in the local matrix.
class LocalBlocks {
 public:
  explicit LocalBlocks(const Spaces &spaces) : spaces_(spaces) {}

  void add(Id block, int first_row, int count) {
    if (block == none) return;
    blocks_[block_count_++] = {block, &rows_[row_count_]};
    for (int i = 0; i < count; ++i) rows_[row_count_++] = first_row + i;
  }

  /// The free components of nodes, whose rows are [node][dim].
  void add_nodes(const Id *nodes, int count) {
    for (int m = 0; m < count;) {
      const TraceEntity &entity = spaces_.trace.entity_of(nodes[m]);
      add(spaces_.entity_block[spaces_.trace.node_entity[nodes[m]]], 0, 0);
      for (const int end = m + entity.nodes; m < end; ++m) {
        for (int c = 0; c < entity.free; ++c) rows_[row_count_++] = m * spaces_.element.dim + c;
      }
    }
  }

  void add_stokes_cell(Id slot) {
    add_nodes(spaces_.trace.cell_nodes[slot], spaces_.element.node_count);
    add_sides(stokes, slot, spaces_.element.trace_size());
  }

  /// The rows of levels follow those of the sides. Returns each side's level row, or `none`.
  std::array<int, 4> add_darcy_cell(Id slot) {
    add_sides(darcy, slot, 0);
    std::array<int, 4> level_rows = {none, none, none, none};
    const Side *sides = spaces_.sides[darcy][slot];
    const auto level = [&](int s) {
      return sides[s].rim == none ? none : spaces_.rim_level[sides[s].rim];
    };
    for (int side = 0; side < spaces_.element.sides; ++side) {
      if (level(side) == none) continue;
      int first = 0;
      while (level(first) != level(side)) ++first;
      level_rows[side] = spaces_.element.flux_size() + first;
      if (first == side) add(spaces_.level_block(level(side)), level_rows[side], 1);
    }
    return level_rows;
  }

  [[nodiscard]] std::span<LocalBlock> blocks() { return std::span(blocks_).first(block_count_); }

  void append_to(Cliques &cliques) {
    for (const LocalBlock &block : blocks()) cliques.blocks.push_back(block.block);
    cliques.offsets.push_back(std::ssize(cliques.blocks));
  }

 private:
  void add_sides(Region region, Id slot, int first_row) {
    const int size = spaces_.element.facet_size;
    for (int side = 0; side < spaces_.element.sides; ++side) {
      add(spaces_.sides[region][slot][side].block, first_row + side * size, size);
    }
  }

  const Spaces &spaces_;
  std::array<LocalBlock, 20> blocks_;
  std::array<int, max_velocity_size + 4 * max_facet_basis_size> rows_;
  int block_count_ = 0;
  int row_count_ = 0;
};

/// A pressure that acts on u.n of a rim facet.
struct Load {
  Id block = none;
  int modes = 0;
  double sign = 0;
};

/// The term is the integral of (outside pressure - Stokes pressure) v.n.
std::array<Load, 2> pressures_on(const Spaces &spaces, Region part, Id rim, double level_sign) {
  const RimFacet &facet = spaces.rim[rim];
  const bool is_interface = facet.kind == RimKind::interface;
  if (!facet.carries_trace_flux() || (part == darcy && !is_interface)) return {};
  const Load own{spaces.facet_blocks[facet.facet][part], spaces.element.facet_size,
                 part == stokes ? -1.0 : 1.0};
  if (part == stokes && is_interface) return {own};
  return {own, {spaces.level_block(spaces.rim_level[rim]), 1, level_sign}};
}

}  // namespace

Cliques find_cliques(const Spaces &spaces, Region part) {
  Cliques cliques;
  for (Id slot = 0; slot < spaces.cells.count(part); ++slot) {
    LocalBlocks local(spaces);
    part == stokes ? local.add_stokes_cell(slot) : (void)local.add_darcy_cell(slot);
    local.append_to(cliques);
  }
  for (Id rim = 0; rim < count_of(spaces.rim); ++rim) {
    for (const Load &pressure : pressures_on(spaces, part, rim, 0)) {
      if (pressure.block == none) continue;
      LocalBlocks local(spaces);
      local.add_nodes(spaces.trace.rim_nodes[rim], spaces.element.facet_size);
      local.add(pressure.block, 0, 0);
      local.append_to(cliques);
    }
  }
  // Every level has a diagonal entry, which a pin may need.
  for (Id level = 0; level < spaces.level_count(); ++level)
    cliques.add(std::array{spaces.level_block(level)});
  return cliques;
}

void Assembler::assemble(Region region, MatrixPart &part, ThreadPool &pool) {
  const Cells &cells = spaces_.cells;
  const CellShape &shape = cells_.shape(region);
  const Index stride = padded(shape.outer());
  // Threads condense a chunk, and one adds it in order, so sums do not depend on their number.
  const Id chunk = pool.size() == 1 ? 1 : std::max<Id>(pool.size(), (1 << 16) / (stride * stride));
  condensed_.assign(chunk, stride * stride);
  scratch_.assign(pool.size(), stride * shape.active);
  dense_.assign(stride + 4, stride + 4);

  for (Id first = 0; first < cells.batches(region); first += chunk) {
    const Id count = std::min(chunk, cells.batches(region) - first);
    pool.for_each(count, [&](Id i, int thread) {
      condense(shape, cells_.at(region, first + i), scratch_[thread], condensed_[i]);
    });
    for (Id slot = first * lanes; slot < std::min((first + count) * lanes, cells.count(region));
         ++slot) {
      const Pack *condensed = condensed_[slot / lanes - first];
      region == stokes ? add_stokes_cell(slot, condensed, part)
                       : add_darcy_cell(slot, condensed, part);
    }
  }
  for (Id rim = 0; rim < count_of(spaces_.rim); ++rim) add_rim(region, rim, part);
}

void Assembler::unpack(Region region, int lane, const Pack *condensed) {
  const int size = cells_.shape(region).outer();
  dense_.fill(0);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= i; ++j)
      dense_[i][j] = dense_[j][i] = condensed[i * padded(size) + j][lane];
  }
}

namespace {

void add_packed(MatrixPart &part, LocalBlocks &local, const Pack *condensed, int stride, int lane) {
  const double *entries = reinterpret_cast<const double *>(condensed) + lane;
  part.pattern.add(part.values.data(), local.blocks(), [&](int i, int j) {
    return entries[Index{lanes} * (std::max(i, j) * stride + std::min(i, j))];
  });
}

void add_dense(MatrixPart &part, LocalBlocks &local, const double *matrix, Index stride) {
  part.pattern.add(part.values.data(), local.blocks(),
                   [&](int i, int j) { return matrix[i * stride + j]; });
}

}  // namespace

void Assembler::add_stokes_cell(Id slot, const Pack *condensed, MatrixPart &part) {
  const TraceSpace &trace = spaces_.trace;
  const int dim = spaces_.element.dim;
  const int size = cells_.shape(stokes).outer();
  const std::span<const Id> nodes(trace.cell_nodes[slot], spaces_.element.node_count);
  LocalBlocks local(spaces_);
  local.add_stokes_cell(slot);
  if (std::all_of(nodes.begin(), nodes.end(),
                  [&](Id node) { return trace.entity_of(node).frame == none; })) {
    return add_packed(part, local, condensed, padded(size), slot % lanes);
  }
  unpack(stokes, slot % lanes, condensed);
  for (int m = 0; m < count_of(nodes); ++m) {
    const TraceEntity &entity = trace.entity_of(nodes[m]);
    if (entity.frame == none) continue;
    const int first = m * dim;
    for (int i = 0; i < size; ++i) {
      const Vec3 turned = trace.to_axes(entity, to_vec3(dense_[i] + first, dim));
      std::copy_n(turned.begin(), dim, dense_[i] + first);
    }
    for (int j = 0; j < size; ++j) {
      const Vec3 turned = trace.to_axes(
          entity, {dense_[first][j], dense_[first + 1][j], dim == 3 ? dense_[first + 2][j] : 0});
      for (int c = 0; c < dim; ++c) dense_[first + c][j] = turned[c];
    }
  }
  add_dense(part, local, dense_[0], dense_.columns());
}

void Assembler::add_darcy_cell(Id slot, const Pack *condensed, MatrixPart &part) {
  const ReferenceElement &e = spaces_.element;
  LocalBlocks local(spaces_);
  const std::array<int, 4> level_rows = local.add_darcy_cell(slot);
  if (*std::max_element(level_rows.begin(), level_rows.end()) == none) {
    return add_packed(part, local, condensed, padded(e.flux_size()), slot % lanes);
  }
  // A level is the constant mode of each side that it carries.
  unpack(darcy, slot % lanes, condensed);
  for (const bool rows : {true, false}) {
    for (int side = 0; side < e.sides; ++side) {
      if (level_rows[side] == none || !rim_.rides_on_level(spaces_.sides[darcy][slot][side].rim))
        continue;
      for (int i = 0; i < e.flux_size() + e.sides; ++i) {
        if (rows) {
          dense_[level_rows[side]][i] += dense_[Index{side} * e.facet_size][i];
        } else {
          dense_[i][level_rows[side]] += dense_[i][side * e.facet_size];
        }
      }
    }
  }
  add_dense(part, local, dense_[0], dense_.columns());
}

void Assembler::add_rim(Region region, Id rim, MatrixPart &part) const {
  const ReferenceElement &e = spaces_.element;
  const RimFacet &facet = spaces_.rim[rim];
  const int size = e.facet_size * e.dim;
  if (region == darcy && facet.kind == RimKind::leaky) {
    LocalBlocks local(spaces_);
    local.add(spaces_.facet_blocks[facet.facet][darcy], 0, e.facet_size);
    part.pattern.add(part.values.data(), local.blocks(),
                     [&](int i, int j) { return -rim_.leakage(rim)[i * e.facet_size + j]; });
  }
  if (rim_.drag(rim) != nullptr && (facet.kind == RimKind::interface) == (region == darcy)) {
    LocalBlocks local(spaces_);
    local.add_nodes(spaces_.trace.rim_nodes[rim], e.facet_size);
    add_dense(part, local, rim_.drag(rim), size);
  }
  for (const Load &pressure : pressures_on(spaces_, region, rim, rim_.level_sign(rim))) {
    if (pressure.block == none) continue;
    LocalBlocks local(spaces_);
    local.add_nodes(spaces_.trace.rim_nodes[rim], e.facet_size);
    local.add(pressure.block, size, pressure.modes);
    part.pattern.add(part.values.data(), local.blocks(), [&](int i, int j) {
      const int velocity = std::min(i, j);
      const int mode = std::max(i, j) - size;
      if (velocity >= size || mode < 0) return 0.0;
      const int m = velocity / e.dim;
      return pressure.sign * facet.geometry.area * e.node_modes[mode][m] *
             spaces_.trace.rim_normals[rim][m][velocity % e.dim];
    });
  }
}

}  // namespace sdhdg
