// The one exception type, which the C API turns into a status and a message.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

#include "core/types.hpp"
#include "sdhdg.h"

namespace sdhdg {

class Error : public std::runtime_error {
 public:
  Error(int status, const std::string &message) : std::runtime_error(message), status_(status) {}
  [[nodiscard]] int status() const { return status_; }

 private:
  int status_;
};

/// Nine significant digits, in no locale.
std::string number_text(double value);
/// "(x, y)" or "(x, y, z)".
std::string point_text(const Vec3 &point, int dim);

/// Joins strings and numbers.
template <class... Parts>
std::string text(const Parts &...parts) {
  std::string joined;
  const auto append = [&joined]<class Part>(const Part &part) {
    if constexpr (std::is_floating_point_v<Part>) {
      joined += number_text(part);
    } else if constexpr (std::is_integral_v<Part>) {
      joined += std::to_string(part);
    } else {
      joined += std::string_view(part);
    }
  };
  (append(parts), ...);
  return joined;
}

template <class... Parts>
[[noreturn]] void fail(int status, const Parts &...parts) {
  throw Error(status, text(parts...));
}

}  // namespace sdhdg
