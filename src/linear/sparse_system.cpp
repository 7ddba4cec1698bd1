#include "linear/sparse_system.hpp"

#include <numeric>
#include <tuple>

namespace sdhdg {

Index SparseSystem::Stage::entry_count() const {
  Index count = schur_entries;
  for (const MatrixPart &part : parts) count += (unsymmetric ? 2 : 1) * part.pattern.size();
  return count;
}

void SparseSystem::Stage::place(std::span<double> values) {
  schur = values;
  for (MatrixPart &part : parts) {
    part.values = schur.first(part.pattern.size());
    part.mirrored = schur.subspan(part.values.size(), unsymmetric ? part.values.size() : 0);
    schur = schur.subspan(part.values.size() + part.mirrored.size());
  }
}

SparseSystem::SparseSystem(const Communicator &communicator, const BlockLayout &layout,
                           const Cliques &stokes, const Cliques &darcy, bool split,
                           bool unsymmetric)
    : communicator_(communicator), layout_(layout), stages_(split ? 2 : 1) {
  parts_[0].pattern = {layout.first, stokes};
  parts_[1].pattern = {layout.first, darcy};
  const std::span<MatrixPart> parts(parts_);
  stages_.front().unsymmetric = unsymmetric;
  stages_.front().end = split ? border_begin() + border_size() : layout.size();
  stages_.front().parts = split ? parts.first(1) : parts;
  if (!split) return;
  Stage &outer = stages_.back();
  outer.begin = border_begin();
  outer.end = layout.size();
  outer.parts = parts.last(1);
  outer.schur_entries = Index{border_size()} * (border_size() + 1) / 2;
}

/// Calls visit(values, row, first column, count) for each run of entries from a block on.
template <class Visit>
void SparseSystem::for_each_run(const Stage &stage, Id first_block, const Visit &visit) const {
  for (const MatrixPart &part : stage.parts) {
    part.pattern.for_each_run(first_block, [&](Index position, Id row, Id column, Id count) {
      visit(part.values.data() + position, row, column, count);
    });
  }
  if (stage.schur.empty()) return;
  const Id first_row = std::max(layout_.first[first_block] - border_begin(), 0);
  for (Id i = first_row; i < border_size(); ++i) {
    visit(stage.schur.data() + Index{i} * (i + 1) / 2, border_begin() + i, border_begin(), i + 1);
  }
}

void SparseSystem::order(const Stage &stage, std::span<const double> block_keys,
                         SparseStructure &structure) const {
  struct Block {
    Id first, size;
    bool is_late, is_level;
    double key;
  };
  std::vector<Block> blocks;
  for (Id b = 0; b < layout_.block_count(); ++b) {
    const Id first = layout_.first[b];
    if (first < stage.begin || first >= stage.end || !layout_.block_sharing.owns(b)) continue;
    const bool is_late = is_split() && b >= layout_.border_begin && b < layout_.border_end;
    blocks.push_back({layout_.global_number(first) - stage.begin, layout_.first[b + 1] - first,
                      is_late, layout_.is_level(first), is_late ? 0 : block_keys[b]});
  }
  blocks = communicator_.gather(std::move(blocks));
  if (!communicator_.is_root()) return;
  for (const Block &block : blocks) structure.block_starts.push_back(block.first + 1);
  structure.block_starts.push_back(structure.size + 1);
  std::sort(blocks.begin(), blocks.end(), [](const Block &a, const Block &b) {
    return std::tie(a.is_late, a.key, a.is_level, a.first) <
           std::tie(b.is_late, b.key, b.is_level, b.first);
  });
  structure.positions.resize(structure.size);
  Id position = 0;
  for (const Block &block : blocks) {
    for (Id i = 0; i < block.size; ++i) structure.positions[block.first + i] = ++position;
  }
}

void SparseSystem::write_indices(const Stage &stage, const Entries &entries) const {
  const auto number = [&](Id unknown) { return layout_.global_number(unknown) - stage.begin + 1; };
  Id *rows = entries.rows.data();
  Id *columns = entries.columns.data();
  for (const MatrixPart &part : stage.parts) {
    part.pattern.write_indices(number, rows, columns);
    const Index size = part.pattern.size();
    rows += size;
    columns += size;
    if (!stage.unsymmetric) continue;
    std::copy_n(columns - size, size, rows);
    std::copy_n(rows - size, size, columns);
    rows += size;
    columns += size;
  }
  // A stage with the Schur complement begins at the border.
  if (stage.schur_entries == 0) return;
  for (Id i = 1; i <= border_size(); columns += i++) {
    rows = std::fill_n(rows, i, i);
    std::iota(columns, columns + i, 1);
  }
}

void SparseSystem::analyse(std::span<const double> block_keys, const FactorOptions &options) {
  if (layout_.global_size() == 0) return;
  for (Stage &stage : stages_) {
    SparseStructure structure;
    structure.size = is_split() ? stage.end - stage.begin : layout_.global_size();
    structure.entry_count = stage.entry_count();
    structure.schur_size = &stage == &stages_.back() ? 0 : border_size();
    order(stage, block_keys, structure);
    stage.mumps = Mumps::create(communicator_, options);
    stage.mumps->analyse(std::move(structure),
                         [&](const Entries &entries) { write_indices(stage, entries); });
  }
}

void SparseSystem::take_schur(Stage &stage) const {
  stages_[0].mumps->copy_schur(stage.schur.data());
  const double *scale = &stages_[0].scale[border_begin()];
  double *entry = stage.schur.data();
  for (Id i = 0; i < border_size(); ++i) {
    for (Id j = 0; j <= i; ++j) *entry++ /= scale[i] * scale[j];
  }
}

void SparseSystem::find_scale(Stage &stage) const {
  std::vector<double> &diagonal = stage.scale;
  diagonal.assign(layout_.size(), 0);
  for (const MatrixPart &part : stage.parts) {
    for (Id i = stage.begin; i < stage.end; ++i) {
      if (const Index at = part.pattern.diagonal(i); at != none)
        diagonal[i] += std::abs(part.values[at]);
    }
  }
  if (!stage.schur.empty()) {
    for (Id i = 0; i < border_size(); ++i)
      diagonal[border_begin() + i] += std::abs(stage.schur[Index{i} * (i + 3) / 2]);
  }
  layout_.sharing.reduce(diagonal, 1, Reduction::sum);

  // Over a tight bed, the pivot of an interface velocity is what the elimination of the bed's
  // pressures leaves, and so is a level's: about the sum of a^2 / d. Scaled by that, the bed's own
  // pivots pass the test for size, and are not delayed.
  const Id border_end = border_begin() + border_size();
  std::vector<double> &left = stage.work;
  const auto add_left = [&](Id first_block, const auto &is_target, const auto &is_source) {
    left.assign(layout_.size(), 0);
    for_each_run(stage, first_block, [&](const double *values, Id row, Id column, Id count) {
      const Id end = row < border_end ? column + count : std::min(column + count, border_end);
      for (Id j = column; j < end; ++j) {
        const double square = values[j - column] * values[j - column];
        if (is_target(row) && is_source(j) && diagonal[j] > 0) left[row] += square / diagonal[j];
        if (is_target(j) && is_source(row) && diagonal[row] > 0) left[j] += square / diagonal[row];
      }
    });
    layout_.sharing.reduce(left, 1, Reduction::sum);
    for (Id i = border_begin(); i < border_end; ++i) diagonal[i] += left[i];
  };
  const auto is_level = [&](Id i) { return layout_.is_level(i); };
  add_left(
      layout_.border_end, [&](Id i) { return i < border_end && !is_level(i); },
      [&](Id i) { return i >= border_end; });
  add_left(layout_.levels_begin, is_level, [&](Id i) { return !is_level(i); });
  for (double &entry : diagonal) entry = scale_for(entry);
}

void SparseSystem::write_entries(Stage &stage, const FactorRequest &request,
                                 const Entries &entries) {
  write_indices(stage, entries);
  stage.place(entries.values);
  for (MatrixPart &part : stage.parts) {
    std::ranges::fill(part.values, 0.0);
    std::ranges::fill(part.mirrored, 0.0);
    request.assemble(static_cast<int>(&part - parts_.data()), part);
    if (!request.pivot_all) continue;
    for (Id i = stage.begin; i < stage.end; ++i) {
      if (const Index at = part.pattern.diagonal(i); at != none)
        part.values[at] *= 1 + round_off::stiffening;
    }
  }
  if (!stage.schur.empty()) take_schur(stage);
  find_scale(stage);
  const auto rescale = [scale = stage.scale.data()](double *values, Id row, Id column, Id count) {
    for (Id j = 0; j < count; ++j) values[j] *= scale[row] * scale[column + j];
  };
  for_each_run(stage, 0, rescale);
  if (!stage.unsymmetric) return;
  for (MatrixPart &part : stage.parts) {
    part.pattern.for_each_run(0, [&](Index position, Id row, Id column, Id count) {
      rescale(&part.mirrored[position], row, column, count);
    });
  }
}

bool SparseSystem::factor(Stage &stage, const FactorRequest &request, bool pivoting) {
  // The slight threshold catches lost pivots, and lets those of flat cells pass.
  const double threshold = request.pivot_all ? 0.01 : (pivoting ? 1e-5 : 0);
  const auto write = [&](const Entries &entries) { write_entries(stage, request, entries); };
  const bool regular = stage.mumps->factor(write, threshold, request.threads);
  last_flops_ += stage.mumps->cost().flops;
  return regular;
}

bool SparseSystem::factor(const FactorRequest &request) {
  last_flops_ = 0;
  if (layout_.global_size() == 0) return true;
  if (!is_split()) return factor(stages_[0], request, request.pivot_interface);
  if (request.stokes_changed && !factor(stages_[0], request, false)) return false;
  // MUMPS may reorder the border's one front, and a level has no pivot before the velocities there.
  return factor(stages_[1], request, true);
}

void SparseSystem::solve(std::span<double> x, int count) {
  if (layout_.global_size() == 0) return;
  // Right-hand sides near 1 stay within the range of single precision.
  magnitudes_.assign(count, 0);
  for (int c = 0; c < count; ++c) {
    const auto column = row(x, c, layout_.size());
    for (const Stage &stage : stages_) {
      const Id end = &stage == &stages_.back() ? stage.end : border_begin();
      for (Id i = stage.begin; i < end; ++i) {
        magnitudes_[c] = std::max(magnitudes_[c], std::abs(column[i]) * stage.scale[i]);
      }
    }
  }
  communicator_.reduce(magnitudes_, Reduction::max);
  for (double &magnitude : magnitudes_) {
    magnitude = std::isnormal(magnitude) ? std::ldexp(1.0, std::ilogb(magnitude)) : 1;
  }
  is_split() ? solve_split(x, count) : solve_whole(x, count);
}

void SparseSystem::solve_whole(std::span<double> x, int count) {
  Stage &stage = stages_[0];
  stage.work.clear();
  for (int c = 0; c < count; ++c) {
    const auto column = row(x, c, layout_.size());
    for (Id i = 0; i < layout_.size(); ++i) {
      if (layout_.sharing.owns(i))
        stage.work.push_back(column[i] * stage.scale[i] / magnitudes_[c]);
    }
  }
  stage.mumps->solve(stage.work, count, layout_.rank_first);
  const double *solved = stage.work.data();
  for (int c = 0; c < count; ++c) {
    const auto column = row(x, c, layout_.size());
    for (Id i = 0; i < layout_.size(); ++i) {
      column[i] = layout_.sharing.owns(i) ? *solved++ * stage.scale[i] * magnitudes_[c] : 0;
    }
    layout_.sharing.reduce(column, 1, Reduction::sum);
  }
}

void SparseSystem::solve_split(std::span<double> x, int count) {
  Stage &inner = stages_[0];
  Stage &outer = stages_[1];
  const Id begin = border_begin();
  const Id size = layout_.size();
  inner.work.assign(Index{count} * inner.end, 0);
  outer.work.resize(Index{count} * (size - begin));
  border_.resize(Index{count} * border_size());
  const auto for_each_column = [&](const auto &visit) {
    for (int c = 0; c < count; ++c) {
      visit(row(x, c, size), row(inner.work, c, inner.end), row(border_, c, border_size()),
            row(outer.work, c, size - begin), magnitudes_[c]);
    }
  };

  for_each_column([&](auto given, auto stokes, auto /*border*/, auto darcy, double magnitude) {
    for (Id i = 0; i < begin; ++i) stokes[i] = given[i] * inner.scale[i] / magnitude;
    for (Id i = begin; i < size; ++i) darcy[i - begin] = given[i] * outer.scale[i] / magnitude;
  });
  inner.mumps->condense(inner.work, count, border_);
  for_each_column(
      [&](auto /*given*/, auto /*stokes*/, auto border, auto darcy, double /*magnitude*/) {
        for (Id i = 0; i < border_size(); ++i)
          darcy[i] += border[i] * outer.scale[begin + i] / inner.scale[begin + i];
      });
  outer.mumps->solve(outer.work, count, {});
  for_each_column(
      [&](auto /*given*/, auto /*stokes*/, auto border, auto darcy, double /*magnitude*/) {
        for (Id i = 0; i < border_size(); ++i)
          border[i] = darcy[i] * outer.scale[begin + i] / inner.scale[begin + i];
      });
  inner.mumps->expand(inner.work, count, border_);
  for_each_column([&](auto solved, auto stokes, auto /*border*/, auto darcy, double magnitude) {
    for (Id i = 0; i < begin; ++i) solved[i] = stokes[i] * inner.scale[i] * magnitude;
    for (Id i = begin; i < size; ++i) solved[i] = darcy[i - begin] * outer.scale[i] * magnitude;
  });
}

void SparseSystem::find_units(std::vector<double> &units) const {
  units.assign(layout_.size(), 1);
  if (layout_.global_size() == 0) return;
  for (const Stage &stage : stages_) {
    for (Id i = stage.begin; i < stage.end; ++i) units[i] = stage.scale[i];
  }
}

FactorCost SparseSystem::cost() const {
  FactorCost total;
  for (const Stage &stage : stages_) {
    if (!stage.mumps) continue;
    const FactorCost part = stage.mumps->cost();
    // The first stage gives the Schur complement as a full square.
    const double square = 2.0 * sizeof(double) * static_cast<double>(stage.schur_entries);
    total = {total.flops + part.flops, total.entries + part.entries,
             total.bytes + part.bytes + square};
  }
  return total;
}

}  // namespace sdhdg
