#include "linear/sparse_system.hpp"

#include <tuple>

namespace sdhdg {
namespace {

/// A power of two near 1 / sqrt(diagonal).
double scale_for(double diagonal) {
  return diagonal > 0 ? std::ldexp(1.0, -(std::ilogb(diagonal) >> 1)) : 1;
}

}  // namespace

SparseSystem::SparseSystem(const Communicator &communicator, const BlockLayout &layout,
                           const Cliques &stokes, const Cliques &darcy, bool split)
    : communicator_(communicator),
      layout_(layout),
      split_(split),
      parts_{{{{layout.first, stokes}, {}}, {{layout.first, darcy}, {}}}},
      stages_(split ? 2 : 1) {
  const Index stokes_size = parts_[0].pattern.size();
  const Index darcy_size = parts_[1].pattern.size();
  const Index schur_size = split ? Index{border_size()} * (border_size() + 1) / 2 : 0;
  values_ = value_memory_.array<double>(stokes_size + darcy_size + schur_size);
  parts_[0].values = values_.first(stokes_size);
  parts_[1].values = values_.subspan(stokes_size, darcy_size);
  schur_ = values_.last(schur_size);

  const std::span<MatrixPart> parts(parts_);
  if (split) {
    const Id border_end = border_begin() + border_size();
    stages_[0] = {{}, 0, border_end, parts.first(1), 0, stokes_size, false, {}, {}};
    stages_[1] = {{},          border_begin(),          layout.size(), parts.last(1),
                  stokes_size, darcy_size + schur_size, true,          {},
                  {}};
  } else {
    stages_[0] = {{}, 0, layout.size(), parts, 0, stokes_size + darcy_size, false, {}, {}};
  }
}

/// Calls visit(values, row, first column, count) for each run of a stage's entries.
template <class Visit>
void SparseSystem::for_each_run(const Stage &stage, const Visit &visit) const {
  for (const MatrixPart &part : stage.parts) {
    part.pattern.for_each_run([&](Index position, Id row, Id column, Id count) {
      visit(part.values.data() + position, row, column, count);
    });
  }
  for (Id i = 0; stage.takes_schur && i < border_size(); ++i) {
    visit(schur_.data() + Index{i} * (i + 1) / 2, border_begin() + i, border_begin(), i + 1);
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
    const bool is_late = split_ && b >= layout_.border_begin && b < layout_.border_end;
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

void SparseSystem::analyse(std::span<const double> block_keys, const FactorOptions &options) {
  if (layout_.global_size() == 0) return;
  const std::span<Id> indices = index_memory_.array<Id>(2 * values_.size());
  for (Stage &stage : stages_) {
    SparseStructure structure;
    structure.size = split_ ? stage.end - stage.begin : layout_.global_size();
    structure.rows = indices.subspan(stage.first_entry, stage.entry_count);
    structure.columns = indices.subspan(values_.size() + stage.first_entry, stage.entry_count);
    structure.schur_size = split_ && !stage.takes_schur ? border_size() : 0;
    Index entry = 0;
    for_each_run(stage, [&](const double * /*values*/, Id row, Id column, Id count) {
      // A run lies in one block, or there is one rank: its global numbers are consecutive.
      const Id first_column = layout_.global_number(column) - stage.begin + 1;
      const Id global_row = layout_.global_number(row) - stage.begin + 1;
      for (Id j = 0; j < count; ++j, ++entry) {
        structure.rows[entry] = global_row;
        structure.columns[entry] = first_column + j;
      }
    });
    order(stage, block_keys, structure);
    stage.mumps = Mumps::create(communicator_, options);
    stage.mumps->analyse(std::move(structure));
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
  for (Id i = 0; stage.takes_schur && i < border_size(); ++i) {
    diagonal[border_begin() + i] += std::abs(schur_[Index{i} * (i + 3) / 2]);
  }
  layout_.sharing.reduce(diagonal, 1, Reduction::sum);

  // A level's pivot is what the elimination of its neighbours leaves: about the sum of a^2 / d.
  const Id levels = layout_.first[layout_.levels_begin];
  std::vector<double> &left = stage.work;
  left.assign(layout_.border_end - layout_.levels_begin, 0);
  if (!left.empty()) {
    for_each_run(stage, [&](const double *values, Id row, Id column, Id count) {
      if (layout_.is_level(row)) {
        for (Id j = 0; j < count && !layout_.is_level(column + j); ++j) {
          if (diagonal[column + j] > 0)
            left[row - levels] += values[j] * values[j] / diagonal[column + j];
        }
      } else if (layout_.is_level(column) && diagonal[row] > 0) {
        left[column - levels] += values[0] * values[0] / diagonal[row];
      }
    });
  }
  communicator_.reduce(left, Reduction::sum);
  for (Id i = 0; i < count_of(left); ++i) diagonal[levels + i] += left[i];
  for (double &entry : diagonal) entry = scale_for(entry);
}

void SparseSystem::apply_scale(const Stage &stage, bool undo) const {
  const double *scale = stage.scale.data();
  for_each_run(stage, [&](double *values, Id row, Id column, Id count) {
    if (undo) {
      for (Id j = 0; j < count; ++j) values[j] /= scale[row] * scale[column + j];
    } else {
      for (Id j = 0; j < count; ++j) values[j] *= scale[row] * scale[column + j];
    }
  });
}

bool SparseSystem::factor(Stage &stage, bool pivoting, int threads) {
  find_scale(stage);
  // Scaling by powers of two is exact, so a part that does not change need not be assembled again.
  apply_scale(stage, false);
  bool regular = false;
  try {
    regular = stage.mumps->factor(values_.subspan(stage.first_entry, stage.entry_count), pivoting,
                                  threads);
  } catch (...) {
    apply_scale(stage, true);
    throw;
  }
  apply_scale(stage, true);
  last_flops_ += stage.mumps->cost().flops;
  return regular;
}

bool SparseSystem::factor(const FactorRequest &request) {
  last_flops_ = 0;
  if (layout_.global_size() == 0) return true;
  if (split_ && request.stokes_changed) {
    if (!factor(stages_[0], request.pivot_stokes, request.threads)) return false;
    stages_[0].mumps->copy_schur(schur_.data());
    const double *scale = &stages_[0].scale[border_begin()];
    double *entry = schur_.data();
    for (Id i = 0; i < border_size(); ++i) {
      for (Id j = 0; j <= i; ++j) *entry++ /= scale[i] * scale[j];
    }
  }
  // MUMPS may reorder the border's one front, and a level has no pivot before the velocities there.
  return factor(stages_.back(), split_ || request.pivot_stokes || request.pivot_interface,
                request.threads);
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
  split_ ? solve_split(x, count) : solve_whole(x, count);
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

FactorCost SparseSystem::cost() const {
  FactorCost total{
      0, 0, 16.0 * static_cast<double>(values_.size()) + 16.0 * static_cast<double>(schur_.size())};
  for (const Stage &stage : stages_) {
    if (!stage.mumps) continue;
    const FactorCost part = stage.mumps->cost();
    total = {total.flops + part.flops, total.entries + part.entries, total.bytes + part.bytes};
  }
  return total;
}

}  // namespace sdhdg
