#include "iterative/coarse_problem.hpp"

#include <numeric>

#include "linear/dissection.hpp"

namespace sdhdg {
namespace {

using Weight = CoarseSpace::Weight;

/// What a slope hat's diagonal is raised by, so that their sum has a pivot.
constexpr double slope_shift = 1e-13;

/// Sums by index, which remember what they have touched.
template <class Value>
class SparseSums {
 public:
  explicit SparseSums(Id size) : slot_of_(size, none) {}

  Value &operator[](Id index) {
    if (slot_of_[index] == none) {
      slot_of_[index] = count_of(indices_);
      indices_.push_back(index);
      values_.emplace_back();
    }
    return values_[slot_of_[index]];
  }
  /// Calls take(index, value) for each, and forgets them.
  template <class Take>
  void drain(const Take &take) {
    for (Id slot = 0; slot < count_of(indices_); ++slot) {
      take(indices_[slot], values_[slot]);
      slot_of_[indices_[slot]] = none;
    }
    indices_.clear();
    values_.clear();
  }

 private:
  std::vector<Id> slot_of_;
  std::vector<Id> indices_;
  std::vector<Value> values_;
};

double dot(const Vec3 &a, const Quad &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

}  // namespace

CoarseProblem::CoarseProblem(const Spaces &spaces, const TiledSystem &system,
                             std::span<const char> has_own_mean)
    : system_(system), space_(spaces, system, has_own_mean) {
  for (Id block = 0; block < space_.layout.block_count(); ++block)
    block_of_.resize(space_.layout.first[block + 1], block);
}

void CoarseProblem::scale_weights() {
  of_group_ = space_.of_group;
  for (Id group = 0; group < system_.size(); ++group) {
    const Quad &scale = system_.scale[group];
    for (Weight &weight : of_group_[group]) {
      for (int i = 0; i < tile_width; ++i)
        weight.values[i] = scale[i] == 0 ? 0 : weight.values[i] / scale[i];
    }
  }
}

void CoarseProblem::multiply_half(std::span<const double> values,
                                  std::vector<LargeVector<Entry>> &runs) const {
  const Id size = space_.layout.size();
  const TileMatrix &matrix = system_.matrix;
  std::vector<Index> starts(size + 2);
  for (const Weight &weight : of_group_.flat()) ++starts[weight.index + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  LargeVector<Weight> of_unknown(of_group_.flat().size());
  for (Id group = 0; group < system_.size(); ++group) {
    for (const Weight &weight : of_group_[group])
      of_unknown[starts[weight.index + 1]++] = {group, weight.values};
  }

  const int run_count = system_.order.part_count();
  runs.assign(run_count, {});
  system_.pool.for_each(run_count, [&](Id run, int /*thread*/) {
    SparseSums<Quad> fine_row(system_.size());
    SparseSums<double> coarse_row(size);
    const auto multiply_row = [&](Id row) {
      for (Index i = starts[row]; i < starts[row + 1]; ++i) {
        const auto &[group, weight] = of_unknown[i];
        for (Index at = matrix.starts[group]; at < matrix.starts[group + 1]; ++at) {
          const double share = at == matrix.starts[group] ? 0.5 : 1;
          fine_row[matrix.columns[at]].v +=
              share * TileRows::load(&values[tile_size * at])
                          .transposed_times(weight[0], weight[1], weight[2]);
        }
      }
      fine_row.drain([&](Id group, const Quad &sum) {
        for (const Weight &weight : of_group_[group])
          coarse_row[weight.index] += dot(weight.values, sum);
      });
      coarse_row.drain([&](Id column, double value) { runs[run].push_back({row, column, value}); });
    };
    // Stretches are dealt out in turn, since the bed's rows are the shorter.
    constexpr Id stretch = 256;
    for (Id first = run * stretch; first < size; first += run_count * stretch) {
      run_kernel([&] {
        for (Id row = first; row < std::min(first + stretch, size); ++row) multiply_row(row);
      });
    }
  });
}

/// The blocks that are coupled, and each block by itself.
Cliques CoarseProblem::find_pairs() const {
  Cliques pairs;
  for (Id block = 0; block < space_.layout.block_count(); ++block) pairs.add(std::array{block});
  std::vector<Id> seen_from(space_.layout.block_count(), none);
  for (const LargeVector<Entry> &run : halves_[0]) {
    for (const Entry &entry : run) {
      const std::array pair = {block_of_[entry.row], block_of_[entry.column]};
      if (pair[0] != pair[1] && std::exchange(seen_from[pair[1]], pair[0]) != pair[0])
        pairs.add(pair);
    }
  }
  return pairs;
}

/// A nested dissection, in which a velocity waits for the bed's pressures and the levels come last.
std::vector<double> CoarseProblem::find_keys(const Cliques &pairs) const {
  const BlockLayout &layout = space_.layout;
  const std::vector<Role> &roles = space_.roles;
  std::vector<Id> weights(layout.block_count());
  for (Id block = 0; block < layout.block_count(); ++block)
    weights[block] = roles[block] == Role::level ? 0 : layout.block_size(block);
  std::vector<Edge> edges;
  for (Id i = layout.block_count(); i < pairs.size(); ++i) {
    if (weights[pairs[i][0]] > 0 && weights[pairs[i][1]] > 0)
      edges.push_back({pairs[i][0], pairs[i][1]});
  }
  std::vector<double> keys = dissect_blocks(system_.communicator, layout, weights, edges, 1);
  for (const Edge &edge : edges) {
    for (const auto [velocity, bed] : {edge, Edge{edge[1], edge[0]}}) {
      if (roles[velocity] == Role::velocity && is_darcy(roles[bed]))
        keys[velocity] = std::max(keys[velocity], keys[bed] + 0.5);
    }
  }
  std::fill(keys.begin() + layout.levels_begin, keys.begin() + layout.border_end,
            layout.global_size());
  layout.block_sharing.reduce(keys, 1, Reduction::max);
  return keys;
}

void CoarseProblem::form() {
  scale_weights();
  multiply_half(system_.matrix.upper, halves_[0]);
  if (!system_.is_symmetric()) multiply_half(system_.matrix.lower, halves_[1]);
  if (matrix_) return;
  const Cliques pairs = find_pairs();
  auto matrix = std::make_unique<SparseSystem>(system_.communicator, space_.layout, pairs,
                                               Cliques{}, false, !system_.is_symmetric());
  matrix->analyse(find_keys(pairs), {});
  matrix_ = std::move(matrix);
}

void CoarseProblem::assemble(MatrixPart &part) const {
  const auto place = [&](Id row, Id column) {
    const Id later = std::max(row, column);
    const Id earlier = std::min(row, column);
    const Index at = part.pattern.position(block_of_[later], later, block_of_[earlier], earlier);
    return row < column && !part.mirrored.empty() ? &part.mirrored[at] : &part.values[at];
  };
  for (const LargeVector<Entry> &run : halves_[0]) {
    for (const auto &[row, column, value] : run)
      *place(row, column) += row == column && system_.is_symmetric() ? 2 * value : value;
  }
  for (const LargeVector<Entry> &run : halves_[1]) {
    for (const auto &[row, column, value] : run) *place(column, row) += value;
  }
  for (const Id hat : space_.slope_hats) *place(hat, hat) *= 1 + slope_shift;
  std::vector<char> is_free(space_.layout.size());
  for (const Weight &weight : of_group_.flat()) {
    if (weight.values != Vec3{}) is_free[weight.index] = 1;
  }
  for (Id unknown = 0; unknown < count_of(is_free); ++unknown) {
    if (is_free[unknown] == 0) part.pin(unknown);
  }
}

bool CoarseProblem::factor(int threads) {
  const auto fill = [this](int index, MatrixPart &part) {
    if (index == 0) assemble(part);
  };
  const bool regular = matrix_->factor({fill, true, false, true, threads}) ||
                       matrix_->factor({fill, true, true, true, threads});
  halves_ = {};
  return regular;
}

void CoarseProblem::correct(ConstQuads r, Quads x, FunctionRef<void()> meanwhile) {
  const Id size = space_.layout.size();
  sums_.assign(system_.order.part_count(), size);
  system_.for_each_run([&](Id begin, Id end, int run) {
    double *sums = sums_[run];
    for (Id group = begin; group < end; ++group) {
      for (const Weight &weight : of_group_[group])
        sums[weight.index] += dot(weight.values, r[group]);
    }
  });
  const std::span<double> coarse(sums_[0], size);
  for (Id run = 1; run < sums_.rows(); ++run) {
    for (Id i = 0; i < size; ++i) coarse[i] += sums_[run][i];
  }
  space_.layout.sharing.reduce(coarse, 1, Reduction::sum);
  system_.pool.run_beside([&] { matrix_->solve(coarse, 1); }, system_.pool.size() > 1 ? 1 : 0,
                          [&](int /*task*/) { meanwhile(); });
  system_.for_each_run([&](Id begin, Id end, int /*run*/) {
    for (Id group = begin; group < end; ++group) {
      Vec3 sum{};
      for (const Weight &weight : of_group_[group])
        sum = sum + coarse[weight.index] * weight.values;
      for (int i = 0; i < tile_width; ++i) x[group][i] += sum[i];
    }
  });
}

}  // namespace sdhdg
