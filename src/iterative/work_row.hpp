// The row of tiles that an incomplete factorization is working on, and its pivot.
#pragma once

#include "iterative/quad.hpp"

namespace sdhdg {

SDHDG_BEGIN_KERNEL_HELPERS

/// Its tiles lie in the order in which they arose, so that they stay in the nearest cache.
/// `sides` is 1 for a symmetric matrix; with 2, the second is the row of the transposed matrix.
template <int sides>
class WorkRow {
 public:
  using Tiles = std::array<TileRows, sides>;

  explicit WorkRow(Id group_count) : slot_of_(group_count, none) {}

  [[nodiscard]] Id size() const { return size_; }
  [[nodiscard]] Id column(Id slot) const { return columns_[slot]; }
  [[nodiscard]] Tiles &tiles(Id slot) { return tiles_[slot]; }

  /// Calls change(i, the tiles in column columns[i]) for each i.
  template <class Change>
  void change(const Id *columns, Id count, const Change &change) {
    if (size_ + count >= count_of(columns_)) {
      columns_.resize(2 * (Index{size_} + count) + 1);
      tiles_.resize(columns_.size());
    }
    Id *const slot_of = slot_of_.data();
    Id *const own_columns = columns_.data();
    Tiles *const tiles = tiles_.data();
    Id size = size_;
    // No branch could foresee which tiles are new.
    for (Id i = 0; i < count; ++i) {
      const Id column = columns[i];
      const Id old = slot_of[column];
      const Id is_new = old >> 31;  // all bits, or none
      const Id slot = old + (is_new & (size + 1));
      slot_of[column] = slot;
      own_columns[size] = column;
      size -= is_new;
      change(i, tiles[slot]);
    }
    size_ = size;
  }

  void clear() {
    for (Id slot = 0; slot < size_; ++slot) slot_of_[columns_[slot]] = none;
    std::memset(static_cast<void *>(tiles_.data()), 0, size_ * sizeof(Tiles));
    size_ = 0;
  }

 private:
  std::vector<Id> slot_of_;  // [group]
  std::vector<Id> columns_;  // [slot]
  std::vector<Tiles> tiles_;
  Id size_ = 0;
};

/// For a pivot D = sign L U, where L and U have the same diagonal: the inverses of L and of U^T.
/// An unknown that is left out has zeros in both.
struct InverseTriangle {
  double aa, ba, bb, ca, cb, cc;

  [[nodiscard]] Quad times(const Quad &x) const {
    return Quad::of(aa * x[0], ba * x[0] + bb * x[1], ca * x[0] + cb * x[1] + cc * x[2]);
  }
  [[nodiscard]] Quad transposed_times(const Quad::Vector &x) const {
    return Quad::of(aa * x[0] + ba * x[1] + ca * x[2], bb * x[1] + cb * x[2], cc * x[2]);
  }
  [[nodiscard]] TileRows times(const TileRows &x) const {
    return {{aa * x.a.v}, {ba * x.a.v + bb * x.b.v}, {x.transposed_times(ca, cb, cc)}};
  }
};

/// invert_root(i, pivot) gives 1 / sqrt(pivot) of unknown i, or what stands in for it.
template <class InvertRoot>
std::array<InverseTriangle, 2> invert_pivot(const TileRows &d, double sign,
                                            const InvertRoot &invert_root) {
  const double aa = invert_root(0, sign * d.a[0]);
  const std::array ba = {sign * d.b[0] * aa, sign * d.a[1] * aa};
  const std::array ca = {sign * d.c[0] * aa, sign * d.a[2] * aa};
  const double bb = invert_root(1, sign * d.b[1] - ba[0] * ba[1]);
  const std::array cb = {(sign * d.c[1] - ca[0] * ba[1]) * bb,
                         (sign * d.b[2] - ca[1] * ba[0]) * bb};
  const double cc = invert_root(2, sign * d.c[2] - ca[0] * ca[1] - cb[0] * cb[1]);
  const auto inverse = [&](int side) {
    const double below = -ba[side] * aa * bb;
    return InverseTriangle{
        aa, below, bb, -(ca[side] * aa + cb[side] * below) * cc, -cb[side] * bb * cc, cc};
  };
  return {inverse(0), inverse(1)};
}

SDHDG_END_KERNEL_HELPERS

}  // namespace sdhdg
