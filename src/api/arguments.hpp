// Checks of the C API's arguments, each of which names the argument that fails it.
#pragma once

#include "core/error.hpp"

namespace sdhdg::api {

/// The most entries that any count may have, so that local indices fit in 32 bits.
inline constexpr Index max_count = 500'000'000;

template <class T>
T &required(T *pointer, const char *name) {
  if (pointer == nullptr) fail(SDHDG_ERROR_ARGUMENT, name, " is null");
  return *pointer;
}

inline std::string_view required_text(const char *string, const char *name) {
  return &required(string, name);
}

inline void check_count(Index count, const char *name) {
  if (count < 0) fail(SDHDG_ERROR_ARGUMENT, name, " is ", count, "; it must not be negative");
  if (count > max_count) {
    fail(SDHDG_ERROR_LIMIT, name, " is ", count, "; the limit is ", max_count);
  }
}

/// `what` completes "count is 3, but there are 4 ...".
inline void check_length(Index count, Index expected, std::string_view what) {
  if (count != expected) {
    fail(SDHDG_ERROR_ARGUMENT, "count is ", count, ", but there are ", expected, " ", what);
  }
}

/// A [count][width] array that may be null only if it is empty.
template <class T>
std::span<T> required_array(T *data, Index count, Index width, const char *name) {
  if (count > 0) required(data, name);
  return {data, static_cast<std::size_t>(count * width)};
}

/// A [count][width] output that the host may leave out; it is then empty.
template <class T>
std::span<T> optional_array(T *data, Index count, Index width) {
  return {data, data == nullptr ? 0 : static_cast<std::size_t>(count * width)};
}

inline void check_finite(std::span<const double> values, const char *name) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) {
      fail(SDHDG_ERROR_DATA, name, " holds ", values[i], " at offset ", i, "; it must be finite");
    }
  }
}

inline void check_region(int region) {
  if (region != SDHDG_STOKES && region != SDHDG_DARCY && region != SDHDG_ALL) {
    fail(SDHDG_ERROR_ARGUMENT, "region is ", region,
         "; it must be SDHDG_STOKES, SDHDG_DARCY or SDHDG_ALL");
  }
}

}  // namespace sdhdg::api
