#include "iterative/tiled_system.hpp"

namespace sdhdg {
namespace {

/// Adds the rows from `begin` to `end` of the upper triangle, and their mirror images.
template <bool symmetric>
void multiply_rows(const TileMatrix &matrix, Id begin, Id end, Id late_begin, const Quad *x,
                   Quad *y, Quad *late) {
  run_kernel([=, starts = matrix.starts.data(), columns = matrix.columns.data(),
              upper = matrix.upper.data(), lower = matrix.lower.data()] {
    for (Id row = begin; row < end; ++row) {
      const Quad own = x[row];
      TileRows terms{};
      terms.add_terms(TileRows::load(upper + tile_size * starts[row]), own);
      for (Index at = starts[row] + 1, last = starts[row + 1]; at < last; ++at) {
        const Id column = columns[at];
        const TileRows tile = TileRows::load(upper + tile_size * at);
        terms.add_terms(tile, x[column]);
        Quad &target = column < late_begin ? y[column] : late[column - late_begin];
        target.v +=
            (symmetric ? tile : TileRows::load(lower + tile_size * at)).transposed_times(own);
      }
      y[row] = without_spare(y[row].v + terms.row_sums());
    }
  });
}

void scale_rows(const TileMatrix &matrix, Id begin, Id end, const Quad *scale, double *values) {
  run_kernel([&] {
    for (Id row = begin; row < end; ++row) {
      for (Index at = matrix.starts[row]; at < matrix.starts[row + 1]; ++at) {
        const Quad column_scale = scale[matrix.columns[at]];
        double *entry = values + tile_size * at;
        for (int i = 0; i < tile_width; ++i) {
          for (int j = 0; j < tile_width; ++j) *entry++ *= scale[row][i] * column_scale[j];
        }
      }
    }
  });
}

}  // namespace

TiledSystem::TiledSystem(const Communicator &ranks, const BlockLayout &blocks,
                         std::vector<Role> block_roles, const Cliques &cliques, bool unsymmetric,
                         ThreadPool &threads)
    : communicator(ranks),
      layout(blocks),
      pool(threads),
      roles(std::move(block_roles)),
      order(order_tiles(layout, roles, cliques, pool, matrix)),
      unsymmetric_(unsymmetric) {
  std::vector<Attached<EntityKey>> shared;
  for (Id group = order.tail_begin; group < size(); ++group) {
    shared.push_back(
        {group - order.tail_begin, {layout.global_number(first_unknown(group)), none, none}});
  }
  tail_sharing_ = Sharing(communicator, size() - order.tail_begin, shared);
}

double TiledSystem::bytes() const {
  const double tile_bytes = (unsymmetric_ ? 2 : 1) * tile_size * sizeof(double) + sizeof(Id);
  return tile_bytes * static_cast<double>(matrix.columns.size()) + 3.0 * sizeof(Quad) * size();
}

void TiledSystem::assemble(const FactorRequest &request) {
  const std::size_t count = tile_size * matrix.columns.size();
  const bool is_used = values_.data() != nullptr;
  // The spare number is for TileRows::load.
  const std::span<double> values = values_.array<double>((unsymmetric_ ? 2 : 1) * count + 1);
  matrix.upper = values.first(count);
  matrix.lower = values.subspan(count, unsymmetric_ ? count : 0);
  // New pages are zero, but several threads fetch them faster than the one that assembles.
  if (is_used || order.part_count() > 1) {
    for_each_run([&](Id begin, Id end, int /*run*/) {
      for (const std::span<double> half : {matrix.upper, matrix.lower}) {
        if (half.empty()) continue;
        std::fill(half.begin() + tile_size * matrix.starts[begin],
                  half.begin() + tile_size * matrix.starts[end], 0.0);
      }
    });
  }
  matrix.pins.clear();
  MatrixPart part;
  part.tiles = &matrix;
  for (const Region region : regions) request.assemble(region, part);
  find_scale();
  for_each_run([&](Id begin, Id end, int /*thread*/) {
    scale_rows(matrix, begin, end, scale.data(), matrix.upper.data());
    if (unsymmetric_) scale_rows(matrix, begin, end, scale.data(), matrix.lower.data());
  });
}

void TiledSystem::find_scale() {
  diagonal.resize(size());
  scale.assign(size(), Quad{});
  for_each_group([this](Id group) {
    const double *tile = &matrix.upper[tile_size * matrix.starts[group]];
    diagonal[group] = Quad::of(tile[0], tile[tile_width + 1], tile[tile_size - 1]);
  });
  add_shares(diagonal);
  // Until the scales are found, they mark the pins of any rank.
  for (const Id pin : matrix.pins) {
    const Index block = std::ranges::upper_bound(layout.first, pin) - layout.first.begin() - 1;
    const Id offset = pin - layout.first[block];
    scale[matrix.block_group[block] + offset / tile_width][offset % tile_width] = 1;
  }
  add_shares(scale);
  for_each_group([this](Id group) {
    for (int i = 0; i < width_of(group); ++i) {
      double &own = scale[group][i];
      own = own == 0 ? scale_for(std::abs(diagonal[group][i])) : 0;
      diagonal[group][i] *= own * own;
    }
  });
}

void TiledSystem::multiply(ConstQuads x, Quads y) {
  const auto rows = unsymmetric_ ? multiply_rows<false> : multiply_rows<true>;
  const Id late_begin = order.separator_begin();
  std::fill(y.begin() + late_begin, y.end(), Quad{});
  for_each_part(y, [&](Id begin, Id end, Quad *late) {
    std::fill(y.begin() + begin, y.begin() + end, Quad{});
    rows(matrix, begin, end, late_begin, x.data(), y.data(), late);
  });
  rows(matrix, late_begin, size(), size(), x.data(), y.data(), nullptr);
}

void TiledSystem::add_shares(Quads x) const {
  const Quads tail = x.subspan(order.tail_begin);
  tail_sharing_.reduce({reinterpret_cast<double *>(tail.data()), 4 * tail.size()}, 4,
                       Reduction::sum);
}

void TiledSystem::keep_share(Quads x) const {
  for (Id group = order.tail_begin; group < size(); ++group) {
    if (!tail_sharing_.owns(group - order.tail_begin)) x[group] = Quad{};
  }
}

void TiledSystem::for_each_part(Quads y, FunctionRef<void(Id, Id, Quad *)> body) {
  const Quads late = y.subspan(order.separator_begin());
  late_.assign(order.part_count(), std::ssize(late));
  pool.for_each(order.part_count(), [&](Id part, int /*thread*/) {
    body(order.part_starts[part], order.part_starts[part + 1], late_[part]);
  });
  for (int part = 0; part < order.part_count(); ++part) {
    for (Id i = 0; i < count_of(late); ++i) late[i].v += late_[part][i].v;
  }
}

void TiledSystem::for_each_run(FunctionRef<void(Id, Id, int)> body) const {
  const int runs = order.part_count();
  pool.for_each(runs, [&](Id run, int /*thread*/) {
    body(static_cast<Id>(Index{size()} * run / runs),
         static_cast<Id>(Index{size()} * (run + 1) / runs), run);
  });
}

}  // namespace sdhdg
