#include "core/error.hpp"

#include <charconv>

namespace sdhdg {

std::string number_text(double value) {
  std::array<char, 32> digits{};
  const auto result = std::to_chars(digits.data(), digits.data() + digits.size(), value,
                                    std::chars_format::general, 9);
  return {digits.data(), result.ptr};
}

std::string point_text(const Vec3 &point, int dim) {
  return dim == 2 ? text("(", point[0], ", ", point[1], ")")
                  : text("(", point[0], ", ", point[1], ", ", point[2], ")");
}

}  // namespace sdhdg
