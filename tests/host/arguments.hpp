// Random arguments for the C API: mostly right, so that sequences get far, and often wrong.
#pragma once

#include <algorithm>
#include <cstring>
#include <limits>
#include <list>

#include "support/meshes.hpp"

namespace support {

class Arguments {
 public:
  explicit Arguments(unsigned seed) : random_(seed) {}

  bool one_in(std::size_t n) { return random_.below(n) == 0; }
  std::size_t below(std::size_t n) { return random_.below(n); }

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  template <class T>
  T *or_null(T *pointer) {
    return one_in(25) ? nullptr : pointer;
  }

  int integer(int right) {
    using Limits = std::numeric_limits<int>;
    return one_in(12) ? pick({-2, -1, 0, 1, 3, 99, Limits::min(), Limits::max()}) : right;
  }

  const char *text(const char *right) {
    return or_null(one_in(8) ? pick({"", "-1", "1e999", "nan", "2x", "%s%n"}) : right);
  }

  /// The length of a row. Arrays are as long as their counts say, so it is never huge.
  int width(int right) { return one_in(12) ? pick({-1, 0, 1, 2, 3, 4, 9}) : right; }

  sdhdg_index count(sdhdg_index right) {
    using Limits = std::numeric_limits<sdhdg_index>;
    if (!one_in(8)) return right;
    return pick<sdhdg_index>({-1, 0, 1, right - 1, right + 1, Limits::min(), Limits::max()});
  }

  double real(bool wild) {
    using Limits = std::numeric_limits<double>;
    if (!wild) return random_.between(0.05, 0.95);
    return pick({0.0, -1.0, 0.5, 1e-300, 1e300, Limits::denorm_min(), Limits::max(),
                 Limits::infinity(), Limits::quiet_NaN()});
  }
  double real() { return real(one_in(6)); }

  /// A heap array of exactly [rows][width], so that the sanitizers see any step past it. It begins
  /// as `values`, and lasts until clear().
  template <class T>
  T *array(sdhdg_index rows, sdhdg_index width = 1, std::vector<T> values = {}) {
    values.resize(length(rows, width), T{7});
    const auto *bytes = reinterpret_cast<const char *>(values.data());
    const std::vector<char> copy(bytes, bytes + values.size() * sizeof(T));
    return or_null(reinterpret_cast<T *>(arrays_.emplace_back(copy, copy).first.data()));
  }

  double *reals(sdhdg_index rows = 1, sdhdg_index width = 1) {
    std::vector<double> values(length(rows, width));
    for (double &value : values) value = real(false);
    return spoiled(rows, width, values);
  }

  double *spoiled(sdhdg_index rows, sdhdg_index width, std::vector<double> values) {
    if (!values.empty() && one_in(8)) values[below(values.size())] = real(true);
    return array(rows, width, values);
  }

  template <class Integer>
  Integer *spoiled(sdhdg_index rows, sdhdg_index width, std::vector<Integer> values) {
    using Limits = std::numeric_limits<Integer>;
    if (!values.empty() && one_in(8)) {
      values[below(values.size())] = pick<Integer>({-1, 0, 2, 99, Limits::min(), Limits::max()});
    }
    return array(rows, width, values);
  }

  [[nodiscard]] bool arrays_untouched() const {
    return std::all_of(arrays_.begin(), arrays_.end(),
                       [](const auto &array) { return array.first == array.second; });
  }
  void clear() { arrays_.clear(); }

 private:
  // A count that is negative or past every limit must be refused before its array is touched.
  static std::size_t length(sdhdg_index rows, sdhdg_index width) {
    return rows < 0 || width < 0 || rows > 1'000'000 ? 0 : rows * width;
  }

  Random random_;
  std::list<std::pair<std::vector<char>, std::vector<char>>> arrays_;  // now, and as it began
};

}  // namespace support
