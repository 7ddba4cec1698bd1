// Lists of any lengths, one after another in one array.
#pragma once

#include "core/memory.hpp"
#include "core/types.hpp"

namespace sdhdg {

template <class T>
class Lists {
 public:
  [[nodiscard]] Id size() const { return count_of(offsets_) - 1; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  std::span<const T> operator[](Index i) const {
    return {values_.data() + offsets_[i], values_.data() + offsets_[i + 1]};
  }
  std::span<T> operator[](Index i) {
    return {values_.data() + offsets_[i], values_.data() + offsets_[i + 1]};
  }
  /// The position in flat() of a list's first value.
  [[nodiscard]] Index offset(Index i) const { return offsets_[i]; }
  [[nodiscard]] std::span<const T> flat() const { return values_; }
  [[nodiscard]] std::span<T> flat() { return values_; }

  void reserve(Index lists, Index values) {
    offsets_.reserve(lists + 1);
    values_.reserve(values);
  }
  void clear() {
    offsets_.resize(1);
    values_.clear();
  }
  /// Appends a list.
  void add(std::span<const T> list = {}) {
    values_.insert(values_.end(), list.begin(), list.end());
    offsets_.push_back(std::ssize(values_));
  }
  /// Appends a value to the last list.
  void extend(const T &value) {
    values_.push_back(value);
    ++offsets_.back();
  }

 private:
  std::vector<Index> offsets_{0};  // [list + 1]
  LargeVector<T> values_;
};

}  // namespace sdhdg
