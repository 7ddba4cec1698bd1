// A row-major two-dimensional array.
#pragma once

#include <algorithm>

#include "core/memory.hpp"
#include "core/types.hpp"

namespace sdhdg {

template <class T>
class Table {
 public:
  Table() = default;
  Table(Index rows, Index columns, const T &value = T{}) { assign(rows, columns, value); }

  /// Reuses the memory where it can.
  void assign(Index rows, Index columns, const T &value = T{}) {
    values_.assign(static_cast<std::size_t>(rows * columns), value);
    rows_ = rows;
    columns_ = columns;
  }
  void fill(const T &value) { std::fill(values_.begin(), values_.end(), value); }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] bool empty() const { return values_.empty(); }
  T *operator[](Index i) { return values_.data() + i * columns_; }
  const T *operator[](Index i) const { return values_.data() + i * columns_; }
  [[nodiscard]] std::span<T> flat() { return values_; }
  [[nodiscard]] std::span<const T> flat() const { return values_; }

 private:
  LargeVector<T> values_;
  Index rows_ = 0;
  Index columns_ = 0;
};

}  // namespace sdhdg
